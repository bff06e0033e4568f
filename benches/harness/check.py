"""Verifies a returned plan against the definitions. It says nothing about optimality."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from .model import Body, Condition, Flow, Gap, Link, Place, Problem, Span, Use, exceeds, is_moment, named
from .product import Result

# A cost is printed with nine decimals at most.
ROUNDING = Fraction(1, 10**9)
Loads = dict[Place, list[tuple[range, Fraction]]]


class Plan:
    """One result, read against its problem. Stage k follows the event at position k of the order."""

    def __init__(self, problem: Problem, result: Result) -> None:
        self.problem, self.result = problem, result
        self.times: dict[str, Fraction] = result["times"]
        self.position = {event: index for index, event in enumerate(result["order"])}
        self.relaxed, chosen = set(result["relaxed"]), result.get("chosen", {})
        self.in_force = [
            (c, c.bodies[chosen.get(c.name, 0)])
            for c in problem.constraints
            if c.name not in self.relaxed and all(map(self.is_picked, c.guard))
        ]
        self.bodies = [body for _, body in self.in_force]
        self.absent = {event for body in problem.bodies() for event in body.events}
        self.absent -= {event for body in self.bodies for event in body.events}
        self.events = [event for event in problem.events if event not in self.absent]
        self.makespan = max((self.times[event] for event in self.events), default=Fraction(0))
        self.uses = [use for body in self.bodies for use in body.uses if use.start not in self.absent]
        self.closures: dict[Place, list[range]] = defaultdict(list)
        for closure in (c for body in self.bodies for c in body.closures if c.start not in self.absent):
            self.closures[closure.place].append(self.stages(closure))

    def is_picked(self, condition: Condition) -> bool:
        option: str = self.result["choices"][condition.choice]
        return (option == condition.option) == condition.equal

    def stages(self, span: Span | Use | Flow) -> range:
        first = self.position[span.start] if span.start else -1
        return range(first, self.position[span.end] if span.end else len(self.position))

    def miss(self, gap: Gap) -> Fraction:
        value = self.times[gap.to] - (self.times[gap.since] if gap.since else 0)
        below, above = 0 if gap.low is None else gap.low - value, 0 if gap.high is None else value - gap.high
        return Fraction(max(0, below, above))

    def total_miss(self, body: Body) -> Fraction:
        """How far the body's time clauses and horizons are from holding."""
        clauses = [min(map(self.miss, gaps)) for gaps in body.times if self.absent.isdisjoint(named(gaps))]
        return sum(clauses + [self.makespan - h for h in body.horizons if h < self.makespan], Fraction(0))

    def offer(self, place: Place, stage: int) -> Link | None:
        if any(stage in stages for stages in self.closures[place]):
            return None
        return next((w.offer for w in self.problem.windows[place] if stage in self.stages(w)), None)


def order_faults(plan: Plan) -> Iterator[str]:
    order, moments = plan.result["order"], plan.problem.moments()
    if len(order) != len(plan.position) or sorted(itertools.filterfalse(is_moment, order)) != sorted(
        plan.events
    ):
        yield "the order is not a permutation of the events that exist"
    elif any(name not in plan.position or plan.times[name] != time for name, time in moments.items()):
        yield "a moment is missing, or not at its time"
    elif (stamps := [Fraction(0), *(plan.times[event] for event in order)]) != sorted(stamps):
        yield "times are negative or decrease along the order"
    elif any(plan.result["choices"][name] not in options for name, options in plan.problem.choices.items()):
        yield "a choice has no valid option"


def cost_faults(plan: Plan) -> Iterator[str]:
    problem, result = plan.problem, plan.result
    weights = {c.name: c.weight for c in problem.constraints if c.weight}
    missed = [
        (c.name, c.rate, miss) for c, body in plan.in_force if c.rate and (miss := plan.total_miss(body))
    ]
    paid = sum(weights.get(name, 0) for name in plan.relaxed) + sum(rate * miss for _, rate, miss in missed)
    if not plan.relaxed <= weights.keys():
        yield f"relaxed, but not soft: {plan.relaxed - weights.keys()}"
    elif abs(paid - result["cost"]) >= ROUNDING:
        yield "the cost is not the plan's"
    if result.get("missed", {}) != {name: miss for name, _, miss in missed}:
        yield "the amounts missed are not the plan's"
    bound, cost = result["lower_bound"], result["cost"]
    if bound > cost or (result["status"] == "optimal" and bound != cost):
        yield "the lower bound disagrees with the cost"
    if problem.goal not in ("check", "cost"):
        objective = plan.makespan if problem.goal == "makespan" else plan.times[problem.goal]
        if result["objective"] != objective:
            yield "the objective is not the plan's"
        if (result.get("objective_bound", objective) - objective) * (-1 if problem.maximize else 1) > 0:
            yield "the objective is better than its bound"


def clause_faults(plan: Plan) -> Iterator[str]:
    for constraint, body in plan.in_force:
        precs = [atoms for atoms in body.precs if plan.absent.isdisjoint(itertools.chain(*atoms))]
        if not (
            all(any(plan.position[a] < plan.position[b] for a, b in atoms) for atoms in precs)
            and all(any(map(plan.is_picked, atoms)) for atoms in body.picks)
            and (constraint.rate or not plan.total_miss(body))
        ):
            yield f"{constraint.name} is kept but violated"


def path_faults(plan: Plan, flow: Flow, path: list[str], stages: list[int]) -> Iterator[str]:
    hops = list(zip(path, path[1:]))
    is_path = len(set(path)) == len(path) and all(hop in plan.problem.links for hop in hops)
    if not is_path or (path[0], path[-1]) != (flow.source, flow.target):
        yield f"flow {flow.name}: {path} is not a path between its ends"
        return
    for stage in stages:
        links = [link for hop in hops if (link := plan.offer(hop, stage))]
        if exceeds(sum(link.delay for link in links), flow.delay):
            yield f"flow {flow.name}: {path} exceeds its delay"
        if exceeds(sum(link.loss for link in links), flow.loss):
            yield f"flow {flow.name}: {path} exceeds its loss"


def route_faults(plan: Plan, loads: Loads) -> Iterator[str]:
    """Also adds the routes to `loads`."""
    legs, moments = defaultdict(list), [plan.position[name] for name in plan.problem.moments()]
    for route in plan.result.get("routes", []):
        stages = range(plan.position[route["from"]], plan.position[route["to"]])
        legs[route["flow"], route.get("part", 0)].append((stages, route["path"]))
    for flow in (flow for body in plan.bodies for flow in body.flows if flow.start not in plan.absent):
        own, whole = sorted(legs[flow.name, flow.part], key=lambda leg: leg[0].start), plan.stages(flow)
        starts, stops = [stages.start for stages, _ in own], [stages.stop for stages, _ in own]
        if [*starts, whole.stop] != [whole.start, *stops] or not all(stages for stages, _ in own):
            yield f"flow {flow.name} does not have one route in each of its stages"
        if flow.fixed and len({tuple(path) for _, path in own}) > 1:
            yield f"flow {flow.name} changes its fixed route"
        for stages, path in own:
            # A link's figures change only at a moment.
            yield from path_faults(plan, flow, path, [stages.start, *(m for m in moments if m in stages)])
            for hop in filter(plan.problem.links.__contains__, zip(path, path[1:])):
                loads[hop].append((stages, flow.throughput))


def load_faults(plan: Plan) -> Iterator[str]:
    loads: Loads = defaultdict(list)
    for use in plan.uses:
        loads[use.resource].append((plan.stages(use), use.amount))
    yield from route_faults(plan, loads)
    for place, claims in loads.items():
        calendar = [*plan.closures[place], *map(plan.stages, plan.problem.windows[place])]
        changes: dict[int, Fraction] = defaultdict(Fraction)
        for stages, amount in claims + [(stages, Fraction(0)) for stages in calendar]:
            changes[stages.start] += amount
            changes[max(stages.start, stages.stop)] -= amount
        load = Fraction(0)
        for stage in sorted(changes):
            load += changes[stage]
            offer = plan.offer(place, stage)
            if load > (offer.capacity if offer else 0):
                yield f"{place} is overloaded in stage {stage}"


def setup_faults(plan: Plan) -> Iterator[str]:
    setups = defaultdict(list)
    for setup in (setup for body in plan.bodies for setup in body.setups):
        setups[setup.resource, setup.kinds].append(setup)
    for resource in {resource for resource, _ in setups}:
        for a, b in itertools.permutations((use for use in plan.uses if use.resource == resource), 2):
            if plan.position[a.end] <= plan.position[b.start] and any(
                setup.separates(a, b) and plan.times[b.start] - plan.times[a.end] < setup.time
                for setup in setups[resource, None] + setups[resource, (a.kind, b.kind)]
            ):
                yield f"no time to set {resource} up between {a.end} and {b.start}"


def stock_faults(plan: Plan) -> Iterator[str]:
    changes = [(give, give.amount) for give in plan.problem.gives]
    changes += [
        (take, -take.amount) for body in plan.bodies for take in body.takes if take.at not in plan.absent
    ]
    # The sort is stable, so at one event what is given comes first.
    changes.sort(key=lambda change: plan.position[change[0].at] if change[0].at else math.inf)
    levels = dict(plan.problem.stocks)
    for transfer, amount in changes:
        levels[transfer.stock] += amount
        if levels[transfer.stock] < 0:
            yield f"{transfer.stock} runs out at {transfer.at or 'the end'}"


def faults(problem: Problem, result: Result) -> list[str]:
    """Everything wrong with one result's plan."""
    if result["status"] not in ("optimal", "feasible"):
        return []
    try:
        plan, finders = (
            Plan(problem, result),
            (cost_faults, clause_faults, load_faults, setup_faults, stock_faults),
        )
        return list(order_faults(plan)) or [fault for find in finders for fault in find(plan)]
    except (KeyError, IndexError) as missing:
        return [f"the result lacks {missing}"]
