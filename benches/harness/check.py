"""Verifies a returned plan against the definitions. It says nothing about optimality."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from .model import Constraint, Flow, Gap, Hop, Problem, exceeds
from .product import Result

Positions = dict[str, int]


def holds(gap: Gap, times: dict[str, Fraction]) -> bool:
    value = times[gap.to] - (times[gap.since] if gap.since else 0)
    return (gap.low is None or value >= gap.low) and not exceeds(value, gap.high)


def path_faults(problem: Problem, flow: Flow, path: list[str]) -> Iterator[str]:
    hops = list(zip(path, path[1:]))
    is_path = len(set(path)) == len(path) and all(hop in problem.links for hop in hops)
    if not is_path or (path[0], path[-1]) != (flow.source, flow.target):
        yield f"flow {flow.name}: {path} is not a path between its ends"
        return
    for figure in ("delay", "loss"):
        total = sum((getattr(problem.links[hop], figure) for hop in hops), Fraction(0))
        if exceeds(total, getattr(flow, figure)):
            yield f"flow {flow.name}: {path} exceeds its {figure}"


def overloads(name: object, capacity: Fraction, claims: list[tuple[range, Fraction]]) -> Iterator[str]:
    changes: dict[int, Fraction] = defaultdict(Fraction)
    for stages, amount in claims:
        changes[stages.start] += amount
        changes[max(stages.start, stages.stop)] -= amount
    load = Fraction(0)
    for stage in sorted(changes):
        load += changes[stage]
        if load > capacity:
            yield f"{name} is overloaded in stage {stage}"


def state_faults(
    problem: Problem, kept: list[Constraint], result: Result, position: Positions
) -> Iterator[str]:
    claims: dict[str | Hop, list[tuple[range, Fraction]]] = defaultdict(list)
    for use in (use for constraint in kept for use in constraint.uses):
        claims[use.resource].append((range(position[use.start], position[use.end]), use.amount))
    legs = defaultdict(list)
    for route in result.get("routes", []):
        stages = range(position[route["from"]], position[route["to"]])
        legs[route["flow"], route.get("part", 0)].append((stages, route["path"]))
    for flow in (flow for constraint in kept for flow in constraint.flows):
        own = legs[flow.name, flow.part]
        covered = sorted(stage for stages, _ in own for stage in stages)
        if covered != list(range(position[flow.start], position[flow.end])):
            yield f"flow {flow.name} does not have one route in each of its stages"
        for stages, path in own:
            yield from path_faults(problem, flow, path)
            for hop in zip(path, path[1:]):
                claims[hop].append((stages, flow.throughput))
    for resource, capacity in problem.resources.items():
        yield from overloads(f"resource {resource}", capacity, claims[resource])
    for hop, link in problem.links.items():
        yield from overloads(f"link {hop}", link.bandwidth, claims[hop])


def faults(problem: Problem, result: Result) -> Iterator[str]:
    """Everything wrong with one result's plan."""
    if result["status"] not in ("optimal", "feasible"):
        return
    order, times, relaxed = result["order"], result["times"], set(result["relaxed"])
    if sorted(order) != sorted(problem.events):
        yield "the order is not a permutation of the events"
        return
    position = {event: index for index, event in enumerate(order)}
    stamps = [0] + [times[event] for event in order]
    if stamps != sorted(stamps):
        yield "times are negative or decrease along the order"
    weights = {c.name: c.weight for c in problem.constraints if c.weight is not None}
    if not relaxed <= weights.keys():
        yield f"relaxed, but not soft: {relaxed - weights.keys()}"
    elif sum(weights[name] for name in relaxed) != result["cost"]:
        yield "the cost is not the sum of the relaxed weights"
    bound, cost = result["lower_bound"], result["cost"]
    if bound > cost or (result["status"] == "optimal" and bound != cost):
        yield "the lower bound disagrees with the cost"
    if problem.goal not in ("check", "cost"):
        if result["objective"] != (stamps[-1] if problem.goal == "makespan" else times[problem.goal]):
            yield "the objective is not the plan's"
    kept = [c for c in problem.constraints if c.name not in relaxed]
    for c in kept:
        if not (
            all(any(position[a] < position[b] for a, b in atoms) for atoms in c.precs)
            and all(any(holds(gap, times) for gap in gaps) for gaps in c.times)
            and all(stamps[-1] <= horizon for horizon in c.horizons)
        ):
            yield f"{c.name} is kept but violated"
    yield from state_faults(problem, kept, result, position)
