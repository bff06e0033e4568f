"""Peers for shops: PyJobShop on CP-SAT, and a plain CP-SAT model for requests that may be turned down."""

import itertools
from fractions import Fraction

import pyjobshop
from ortools.sat.python import cp_model

from ..runs import Run
from ..shops import Shop
from . import cpsat

STATUSES = {"Optimal": "optimal", "Feasible": "feasible", "Infeasible": "infeasible"}


def solve_shop(shop: Shop, limit: float, workers: int) -> Run:
    model, tasks = pyjobshop.Model(), []
    # A machine has breaks and changeovers, and takes no amounts. Only projects have stocks.
    things = {
        name: model.add_renewable(capacity) if shop.stocks else model.add_machine(shop.closed.get(name))
        for name, capacity in shop.resources.items()
    }
    things |= {name: model.add_consumable(amount) for name, amount in shop.stocks.items()}
    for task in shop.tasks:
        job = None if task.due is None else model.add_job(weight=task.rate, due_date=task.due)
        deadline = {} if task.deadline is None else {"latest_end": task.deadline}
        tasks.append(model.add_task(job, earliest_start=task.release, **deadline))
        for mode in task.modes:
            amounts = [amount if shop.stocks else 0 for amount in mode.needs.values()]
            model.add_mode(tasks[-1], [things[name] for name in mode.needs], mode.duration, amounts)
    for made, task in zip(tasks, shop.tasks):
        for before in task.after:
            model.add_end_before_start(tasks[before], made)
    for name in dict.fromkeys(resource for resource, _, _ in shop.setups):
        users = [
            (made, t.kind) for made, t in zip(tasks, shop.tasks) if any(name in m.needs for m in t.modes)
        ]
        for (a, first), (b, second) in itertools.permutations(users, 2):
            if time := shop.setups.get((name, first, second)):
                model.add_setup_time(things[name], a, b, time)
    model.set_objective(**{"weight_makespan" if shop.goal == "makespan" else "weight_total_tardiness": 1})
    result = model.solve(time_limit=limit, display=False, num_workers=workers)
    status, ends = STATUSES.get(result.status.value, "unknown"), [done.end for done in result.best.tasks]
    if not ends:
        return Run(status, None, result.runtime)
    # Its own objective may overstate the lateness of a plan that is not proved.
    late = sum(t.rate * max(0, end - t.due) for t, end in zip(shop.tasks, ends) if t.due is not None)
    return Run(
        status, max(ends) if shop.goal == "makespan" else late, result.runtime, round(result.lower_bound)
    )


def solve_requests(shop: Shop, limit: float, workers: int) -> Run:
    model, served = cp_model.CpModel(), []
    spans = {
        name: [model.new_fixed_size_interval_var(a, b - a, "") for a, b in shop.closed.get(name, [])]
        for name in shop.resources
    }
    for task in shop.tasks:
        taken = [model.new_bool_var("") for _ in task.modes]
        model.add_at_most_one(taken)
        for mode, there in zip(task.modes, taken):
            if mode.window is None:
                raise ValueError("a request needs a window")
            start, end = model.new_int_var(*mode.window, ""), model.new_int_var(*mode.window, "")
            size = model.new_int_var(mode.duration - task.shrinks, mode.duration, "")
            served.append(given := model.new_int_var(0, task.reward, ""))
            model.add(given == task.reward - mode.duration + size).only_enforce_if(there)
            model.add(given <= task.reward * there)
            span = model.new_optional_interval_var(start, size, end, there, "")
            for name in mode.needs:
                spans[name].append(span)
    for rivals in spans.values():
        model.add_no_overlap(rivals)
    model.minimize(sum(task.reward for task in shop.tasks) - sum(served))
    return cpsat.search(model, limit, workers, Fraction(1), by_processor=False)
