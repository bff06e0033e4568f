"""The CP-SAT model, but for flows.

It counts time in the largest unit that keeps every figure whole, as its user would.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExprT, LiteralT

from ..model import Body, Condition, Constraint, Gap, Problem, Use, is_moment, named
from .analysis import whole

Load = tuple[IntervalVar, Fraction]


def unit_and_reach(problem: Problem) -> tuple[Fraction, Fraction]:
    """A time that divides all the problem's, and one by which some best plan is over."""
    clauses = [gaps for body in problem.bodies() for gaps in body.times]
    figures = [[abs(end or Fraction(0)) for gap in gaps for end in (gap.low, gap.high)] for gaps in clauses]
    figures.append(
        [Fraction(0), *problem.moments().values(), *(h for b in problem.bodies() for h in b.horizons)]
    )
    setups = [setup.time for body in problem.bodies() for setup in body.setups]
    every = [*itertools.chain(*figures), *setups]
    unit = Fraction(math.gcd(*(f.numerator for f in every)) or 1, math.lcm(*(f.denominator for f in every)))
    return unit, sum(map(max, figures), len(problem.tasks) * max(setups, default=Fraction(0)))


class Model:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.model = problem, cp_model.CpModel()
        self.unit, reach = unit_and_reach(problem)
        self.top, self.true = self.ticks(reach), self.model.new_constant(1)
        self.at = {event: self.model.new_int_var(0, self.top, event) for event in problem.events}
        self.options = {name: dict(zip(o, self.one_of(len(o)))) for name, o in problem.choices.items()}
        self.costs: list[tuple[Fraction, LinearExprT]] = []
        self.bodies = [(c, body, force) for c in problem.constraints for body, force in self.forces(c)]
        self.exists = {event: force for _, body, force in self.bodies for event in body.events}
        self.durations = {(g.since, g.to): g for b in problem.bodies() for g, *_ in b.times if b.precs}
        self.lengths: dict[tuple[str, str], int | IntVar] = {}

    def ticks(self, time: Fraction) -> int:
        return whole(time / self.unit)

    def one_of(self, count: int, condition: LiteralT | None = None) -> list[LiteralT]:
        """Literals of which exactly one holds, or none where the condition fails."""
        condition = self.true if condition is None else condition
        if count == 1:
            return [condition]
        flags: list[LiteralT] = [self.model.new_bool_var("") for _ in range(count)]
        self.model.add_exactly_one([*flags, ~condition])
        return flags

    def all_of(self, literals: Iterable[LiteralT]) -> LiteralT:
        needed = list({id(each): each for each in literals if each is not self.true}.values())
        if len(needed) < 2:
            return needed[0] if needed else self.true
        result = self.model.new_bool_var("")
        self.model.add_bool_and(needed).only_enforce_if(result)
        self.model.add_bool_or([result, *(~each for each in needed)])
        return result

    def is_picked(self, condition: Condition) -> LiteralT:
        flag = self.options[condition.choice][condition.option]
        return flag if condition.equal else ~flag

    def forces(self, constraint: Constraint) -> Iterable[tuple[Body, LiteralT]]:
        kept = self.model.new_bool_var(constraint.name) if constraint.weight else self.true
        self.costs += [(constraint.weight, 1 - kept)] if constraint.weight else []
        applies = self.all_of([kept, *map(self.is_picked, constraint.guard)])
        return zip(constraint.bodies, self.one_of(len(constraint.bodies), applies))

    def binds(self, force: LiteralT, events: Iterable[str | None]) -> LiteralT:
        return self.all_of([force, *(self.exists[event] for event in events if event in self.exists)])

    def ends(self, gap: Gap) -> tuple[int, int]:
        low, high = gap.low, gap.high
        return -self.top if low is None else self.ticks(low), self.top if high is None else self.ticks(high)

    def interval(self, start: str, end: str, present: LiteralT, body: Body) -> IntervalVar:
        """Of a task, at the length that the body gives it, if it does."""
        if (start, end) not in self.lengths:
            low, high = self.ends(self.durations[start, end])
            self.lengths[start, end] = low if low == high else self.model.new_int_var(low, high, "")
        own = (self.ends(g) for g, *others in body.times if not others and (g.since, g.to) == (start, end))
        length = next((low for low, high in own if low == high), self.lengths[start, end])
        return self.model.new_optional_interval_var(self.at[start], length, self.at[end], present, "")

    def edges(self, start: str | None, end: str | None) -> tuple[int, int]:
        """Of the stages between two moments."""
        return self.ticks(Fraction(start[1:])) if start else 0, self.ticks(
            Fraction(end[1:])
        ) if end else self.top

    def between(self, start: str | None, end: str | None, present: LiteralT) -> IntervalVar:
        first, last = self.edges(start, end)
        return self.model.new_optional_fixed_size_interval_var(first, last - first, present, "")

    def add_clauses(self) -> None:
        model, at = self.model, self.at
        for constraint, body, force in self.bodies:
            miss: IntVar | int = 0
            if constraint.rate:
                miss = model.new_int_var(0, self.top, "")
                self.costs.append((constraint.rate * self.unit, miss))
            for conditions in body.picks:
                model.add_bool_or([~force, *map(self.is_picked, conditions)])
            for gaps in body.times:
                binds = self.binds(force, named(gaps))
                picks = [binds] if len(gaps) == 1 else [model.new_bool_var("") for _ in gaps]
                model.add_bool_or([*picks, ~binds])
                for gap, pick in zip(gaps, picks):
                    (low, high), distance = self.ends(gap), at[gap.to] - (at[gap.since] if gap.since else 0)
                    if constraint.rate:
                        model.add(distance + miss >= low).only_enforce_if(pick)
                        model.add(distance - miss <= high).only_enforce_if(pick)
                    else:
                        model.add_linear_constraint(distance, low, high).only_enforce_if(pick)
            for horizon, event in itertools.product(body.horizons, at):
                model.add(at[event] - miss <= self.ticks(horizon)).only_enforce_if(self.binds(force, [event]))

    def cumulative(self, loads: Sequence[Load], capacity: Fraction | int) -> None:
        spans = [span for span, _ in loads]
        if all(capacity / 2 < amount <= capacity for _, amount in loads):
            self.model.add_no_overlap(spans)
        else:
            self.model.add_cumulative(spans, [whole(amount) for _, amount in loads], whole(capacity))

    def shortfalls(self, resource: str) -> list[Load]:
        """Loads that take up what the resource lacks of its greatest capacity, window by window."""
        capacity, loads, since = self.problem.resources[resource], [], None
        for window in sorted(self.problem.windows[resource], key=lambda w: self.edges(w.start, w.end)):
            if window.start not in (since, "@0"):
                loads.append((self.between(since, window.start, self.true), capacity))
            if lack := capacity - window.offer.capacity:
                loads.append((self.between(window.start, window.end, self.true), lack))
            since = window.end
        return [*loads, (self.between(since, None, self.true), capacity)] if since else loads

    def add_resources(self) -> None:
        uses, setups = defaultdict(list), defaultdict(list)
        closures, edges = defaultdict(list), defaultdict(list)
        for _, body, force in self.bodies:
            for use in body.uses:
                binds = self.binds(force, [use.start])
                uses[use.resource].append((use, binds, self.interval(use.start, use.end, binds, body)))
            for span in body.closures:
                if span.start and span.end and not is_moment(span.start):
                    closed = self.interval(span.start, span.end, self.binds(force, [span.start]), body)
                else:
                    closed = self.between(span.start, span.end, force)
                    edges[span.place].append(self.edges(span.start, span.end))
                closures[span.place].append(closed)
            for setup in body.setups:
                setups[setup.resource].append((setup, force))
        for resource, capacity in self.problem.resources.items():
            loads = [(span, use.amount) for use, _, span in uses[resource]]
            # Closures may overlap one another, so only those known to lie apart share a constraint.
            blocked, fixed = self.shortfalls(resource), sorted(edges[resource])
            are_apart = not blocked and len(fixed) == len(closures[resource])
            are_apart &= all(end <= start for (_, end), (start, _) in itertools.pairwise(fixed))
            shut = [(closed, capacity) for closed in closures[resource]]
            for extra in [shut] if are_apart else [blocked, *([one] for one in shut)]:
                self.cumulative(loads + extra, capacity)
            for (a, first, _), (b, second, _) in itertools.combinations(
                uses[resource] * bool(setups[resource]), 2
            ):
                is_earlier = self.model.new_bool_var("")
                for before, after, order in (a, b, is_earlier), (b, a, ~is_earlier):
                    self.separate(before, after, Fraction(0), [first, second, order])
                    for setup, force in (
                        pair for pair in setups[resource] if pair[0].separates(before, after)
                    ):
                        self.separate(before, after, setup.time, [first, second, order, force])

    def separate(self, before: Use, after: Use, time: Fraction, conditions: list[LiteralT]) -> None:
        self.model.add(self.at[after.start] - self.at[before.end] >= self.ticks(time)).only_enforce_if(
            conditions
        )

    def add_stocks(self) -> None:
        changes = [
            (t, -t.amount, self.binds(force, [t.at])) for _, body, force in self.bodies for t in body.takes
        ]
        changes += [(give, give.amount, self.true) for give in self.problem.gives]
        for stock, initial in self.problem.stocks.items():
            own = [(t.at, whole(amount), binds) for t, amount, binds in changes if t.stock == stock]
            amounts, actives = [amount for _, amount, _ in own], [binds for *_, binds in own]
            self.model.add(cp_model.LinearExpr.weighted_sum(actives, amounts) >= -whole(initial))
            if any(event for event, _, _ in own):
                times = [self.at[event] if event else self.top for event, _, _ in own]
                levels = -whole(initial), sum(map(abs, amounts))
                self.model.add_reservoir_constraint_with_active(times, amounts, actives, *levels)

    def add_goal(self) -> Fraction:
        """Returns what one unit of CP-SAT's objective is worth."""
        if self.problem.goal in ("check", "cost"):
            scale = math.lcm(*(price.denominator for price, _ in self.costs))
            self.model.minimize(sum(whole(price * scale) * term for price, term in self.costs))
            return Fraction(1, scale)
        if self.problem.goal != "makespan" or self.costs:
            raise ValueError("the peer models minimise either the cost or the makespan")
        makespan = self.model.new_int_var(0, self.top, "makespan")
        for event, stamp in self.at.items():
            self.model.add(makespan >= stamp).only_enforce_if(self.binds(self.true, [event]))
        self.model.minimize(makespan)
        return self.unit
