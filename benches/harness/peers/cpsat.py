"""Runs CP-SAT."""

import threading
import time
from fractions import Fraction

from ortools.sat.python import cp_model

from ..model import Problem
from ..runs import Run
from .cpsat_flows import Network
from .cpsat_model import Model


def search(model: cp_model.CpModel, limit: float, workers: int, worth: Fraction, by_processor: bool) -> Run:
    """With `by_processor`, the limit and the time are processor seconds."""
    solver, done, began = cp_model.CpSolver(), threading.Event(), time.process_time()
    solver.parameters.num_workers = workers

    def watch() -> None:
        while not done.wait(0.02):
            if time.process_time() - began > limit:
                solver.stop_search()

    if by_processor:
        threading.Thread(target=watch, daemon=True).start()
    else:
        solver.parameters.max_time_in_seconds = limit
    status = solver.status_name(solver.solve(model)).lower()
    done.set()
    seconds = time.process_time() - began if by_processor else solver.wall_time
    if status == "model_invalid":
        raise RuntimeError(f"CP-SAT refuses its model: {model.validate()}")
    if status not in ("optimal", "feasible"):
        return Run(status, None, seconds)
    best, bound = (
        float(round(value) * worth) for value in (solver.objective_value, solver.best_objective_bound)
    )
    return Run(status, best, seconds, bound)


def solve(
    problem: Problem, limit: float, workers: int, pinned: bool = False, by_processor: bool = False
) -> Run:
    built = Model(problem)
    built.add_clauses()
    built.add_resources()
    built.add_stocks()
    Network(built).add(pinned)
    run = search(built.model, limit, workers, built.add_goal(), by_processor)
    return Run("unknown" if run.best is None else "feasible", run.best, run.seconds) if pinned else run
