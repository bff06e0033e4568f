"""The Z3 model, on its optimiser. It covers times, resources and flows."""

import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

import z3

from ..model import Flow, Gap, Hop, Problem, Use
from ..runs import Run
from .analysis import may_run_at_start, rivals, whole

Times = dict[str, z3.ArithRef]
Kept = dict[str, z3.BoolRef]


def within(gap: Gap, at: Times) -> z3.BoolRef:
    value = at[gap.to] - at[gap.since] if gap.since else at[gap.to]
    return z3.And(gap.low is None or value >= whole(gap.low), gap.high is None or value <= whole(gap.high))


def running(part: Flow | Use, opener: Flow | Use, at: Times) -> z3.BoolRef:
    return z3.And(at[part.start] <= at[opener.start], at[opener.start] < at[part.end])


def resource_facts(problem: Problem, at: Times, keep: Kept) -> Iterator[z3.BoolRef]:
    for resource, capacity in problem.resources.items():
        uses = [
            (u, keep[c.name]) for c in problem.constraints for u in c.bodies[0].uses if u.resource == resource
        ]
        for opener, _ in uses:
            load = [(z3.And(kept, running(use, opener, at)), whole(use.amount)) for use, kept in uses]
            yield z3.PbLe(load, whole(capacity))


def network_facts(problem: Problem, at: Times, keep: Kept) -> Iterator[z3.BoolRef]:
    paths, groups = rivals(problem)
    possible = may_run_at_start(problem)
    for group in groups:
        for opener in group:
            load: dict[Hop, list[tuple[z3.BoolRef, int]]] = defaultdict(list)
            for flow in (flow for flow in group if possible(flow, opener)):
                picks = [z3.FreshBool() for _ in paths[flow]]
                is_active = z3.And(keep[flow.name], keep[opener.name], running(flow, opener, at))
                yield z3.Implies(is_active, z3.Or(picks))
                for path, pick in zip(paths[flow], picks):
                    for hop in path:
                        load[hop].append((pick, whole(flow.throughput)))
            yield from (z3.PbLe(terms, whole(problem.links[hop].capacity)) for hop, terms in load.items())


def is_plain(problem: Problem) -> bool:
    extended = any(c.rate or c.bodies[1:] for c in problem.constraints)
    extended |= any(body.events or body.closures or body.setups for body in problem.bodies())
    return not (extended or problem.choices or problem.stocks or problem.moments())


def solve(problem: Problem, limit: float) -> Run:
    if not is_plain(problem):
        raise ValueError("the Z3 model takes no choices, rates, calendars, changeovers or stocks")
    solver = z3.Optimize()
    at = {event: z3.Int(event) for event in problem.events}
    keep = {c.name: z3.Bool(f"keep {c.name}") if c.weight else z3.BoolVal(True) for c in problem.constraints}
    solver.add([stamp >= 0 for stamp in at.values()])
    for c in problem.constraints:
        parts = [z3.Or([within(gap, at) for gap in gaps]) for gaps in c.bodies[0].times]
        parts += [stamp <= whole(horizon) for horizon in c.bodies[0].horizons for stamp in at.values()]
        solver.add(z3.Implies(keep[c.name], z3.And(parts)))
        if c.weight:
            solver.add_soft(keep[c.name], whole(c.weight))
    solver.add([*resource_facts(problem, at, keep), *network_facts(problem, at, keep)])
    costs = [z3.If(keep[c.name], 0, whole(c.weight)) for c in problem.constraints if c.weight]
    value = z3.Sum([z3.IntVal(0), *costs])
    if problem.goal == "makespan":
        value = z3.Int("makespan")
        solver.add([value >= stamp for stamp in at.values()])
        solver.minimize(value)
    seen: list[int] = []

    # A time limit that strikes during the callback is raised there, and again by `check`.
    def record(found: z3.ModelRef) -> None:
        with suppress(z3.Z3Exception):
            seen.append(found.eval(value, model_completion=True).as_long())

    solver.set_on_model(record)
    solver.set(timeout=int(limit * 1000))
    began = time.perf_counter()
    try:
        verdict = solver.check()
    except z3.Z3Exception as error:
        if "canceled" not in str(error):
            raise
        verdict = z3.unknown
    seconds = time.perf_counter() - began
    if verdict == z3.sat:
        return Run("optimal", solver.model().eval(value, model_completion=True).as_long(), seconds)
    status = "infeasible" if verdict == z3.unsat else "feasible" if seen else "unknown"
    return Run(status, min(seen, default=None), seconds)
