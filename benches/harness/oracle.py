"""A query's true answer, from a literal Z3 encoding. For small scripts."""

import itertools
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeVar

import z3

from .model import Condition, Flow, Gap, Hop, Link, Place, Problem, Span, Use, named

Option = TypeVar("Option")
Term = tuple[z3.BoolRef, Fraction]


def real(value: Fraction | int) -> z3.ArithRef:
    return z3.RealVal(str(value))


def total(terms: Iterable[Term]) -> z3.ArithRef:
    return z3.Sum([real(0)] + [z3.If(condition, real(value), real(0)) for condition, value in terms])


def excess(terms: Iterable[z3.ArithRef]) -> z3.ArithRef:
    """The largest of the terms and 0."""
    result = real(0)
    for term in terms:
        result = z3.If(term > result, term, result)
    return result


class Encoding:
    """What every plan satisfies. Events that do not exist get a rank and a time, which nothing constrains."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.moments = problem, problem.moments()
        self.facts: list[z3.BoolRef] = []
        self.rank = {e: z3.Real(f"rank {e}") for e in [*problem.events, *self.moments]}
        self.time = {e: z3.Real(f"time {e}") for e in problem.events}
        self.time |= {moment: real(time) for moment, time in self.moments.items()}
        self.makespan = z3.Real("makespan")
        self.options = {name: self.one_of(options) for name, options in problem.choices.items()}
        self.costs, self.bodies = [real(0)], []
        for c in problem.constraints:
            kept, chosen = z3.FreshBool() if c.weight else z3.BoolVal(True), self.one_of(range(len(c.bodies)))
            self.costs += [total([(z3.Not(kept), c.weight)])] if c.weight else []
            applies = z3.And(kept, *map(self.is_picked, c.guard))
            self.bodies += [(c, body, z3.And(applies, chosen[i])) for i, body in enumerate(c.bodies)]
        self.exists = {event: force for _, body, force in self.bodies for event in body.events}
        self.closures = [(s, self.binds(force, [s.start])) for _, b, force in self.bodies for s in b.closures]
        for add in self.add_order, self.add_clauses, self.add_resources, self.add_network, self.add_stocks:
            add()

    def one_of(self, options: Sequence[Option]) -> dict[Option, z3.BoolRef]:
        flags = {option: z3.FreshBool() if len(options) > 1 else z3.BoolVal(True) for option in options}
        self.facts.append(z3.PbEq([(flag, 1) for flag in flags.values()], 1))
        return flags

    def require(self, condition: z3.BoolRef, fact: z3.BoolRef) -> None:
        self.facts.append(z3.Implies(condition, fact))

    def is_picked(self, condition: Condition) -> z3.BoolRef:
        return self.options[condition.choice][condition.option] == condition.equal

    def binds(self, force: z3.BoolRef, events: Iterable[str | None]) -> z3.BoolRef:
        return z3.And(force, *(self.exists[event] for event in events if event in self.exists))

    def covers(self, span: Span | Use | Flow, event: str) -> z3.BoolRef:
        """Whether the stage after the event lies in the span."""
        began = span.start is None or self.rank[span.start] <= self.rank[event]
        return z3.And(began, span.end is None or self.rank[event] < self.rank[span.end])

    def offers(self, place: Place, event: str) -> list[tuple[z3.BoolRef, Link]]:
        closed = z3.Or(
            [z3.And(binds, self.covers(s, event)) for s, binds in self.closures if s.place == place]
        )
        return [(z3.And(self.covers(w, event), z3.Not(closed)), w.offer) for w in self.problem.windows[place]]

    def openers(self, starts: Iterable[str]) -> list[str]:
        """Room shrinks only where a load or a closure starts, or at a moment."""
        return sorted({*starts, *self.moments, *(span.start for span, _ in self.closures if span.start)})

    def overshoots(self, gap: Gap) -> list[z3.ArithRef]:
        value = self.time[gap.to] - (self.time[gap.since] if gap.since else 0)
        sides = (-1, gap.low), (1, gap.high)
        return [sign * (value - real(limit)) for sign, limit in sides if limit is not None]

    def add_order(self) -> None:
        rank, time = self.rank, self.time
        self.facts += [self.makespan >= 0, *(time[event] >= 0 for event in self.problem.events)]
        for event in self.problem.events:
            self.require(self.binds(z3.BoolVal(True), [event]), self.makespan >= time[event])
        for pair in itertools.combinations(rank, 2):
            ways = [z3.And(rank[a] < rank[b], time[a] <= time[b]) for a, b in (pair, pair[::-1])]
            self.facts.append(z3.Or(ways))

    def add_clauses(self) -> None:
        for constraint, body, force in self.bodies:
            for precs in body.precs:
                ordered = z3.Or([self.rank[a] < self.rank[b] for a, b in precs])
                self.require(self.binds(force, itertools.chain(*precs)), ordered)
            for picks in body.picks:
                self.require(force, z3.Or(list(map(self.is_picked, picks))))
            clauses = [
                (self.binds(force, named(gaps)), list(map(self.overshoots, gaps))) for gaps in body.times
            ]
            clauses += [(force, [[self.makespan - real(horizon)]]) for horizon in body.horizons]
            for binds, atoms in clauses:
                if constraint.rate:
                    self.costs.append(z3.If(binds, real(constraint.rate) * excess(atoms[0]), real(0)))
                else:
                    self.require(binds, z3.Or([z3.And([over <= 0 for over in atom]) for atom in atoms]))

    def add_resources(self) -> None:
        uses = [(use, self.binds(force, [use.start])) for _, body, force in self.bodies for use in body.uses]
        for event in self.openers(use.start for use, _ in uses):
            for resource in self.problem.resources:
                own = [(use, binds) for use, binds in uses if use.resource == resource]
                load = total((z3.And(binds, self.covers(use, event)), use.amount) for use, binds in own)
                self.facts.append(
                    load <= total((there, o.capacity) for there, o in self.offers(resource, event))
                )
        for setup, force in ((setup, force) for _, body, force in self.bodies for setup in body.setups):
            for (a, first), (b, second) in itertools.permutations(uses, 2):
                if setup.separates(a, b):
                    follows = z3.And(force, first, second, self.rank[a.end] <= self.rank[b.start])
                    self.require(follows, self.time[b.start] - self.time[a.end] >= real(setup.time))

    def add_network(self) -> None:
        flows = [
            (flow, self.binds(force, [flow.start])) for _, body, force in self.bodies for flow in body.flows
        ]
        options = [self.problem.paths(flow) for flow, _ in flows]
        pins = [self.one_of([*paths, None]) for paths in options]
        for event in self.openers(flow.start for flow, _ in flows) if flows else ():
            links = {hop: self.offers(hop, event) for hop in self.problem.links}
            loads: dict[Hop, list[Term]] = {hop: [] for hop in links}
            for (flow, binds), paths, pinned in zip(flows, options, pins):
                taken = {path: z3.FreshBool() for path in paths}
                self.require(z3.And(binds, self.covers(flow, event)), z3.Or(list(taken.values())))
                for path, chosen in taken.items():
                    offers = [offer for hop in path for offer in links[hop]]
                    if flow.delay is not None:
                        self.require(
                            chosen, total((there, o.delay) for there, o in offers) <= real(flow.delay)
                        )
                    if flow.loss is not None:
                        self.require(chosen, total((there, o.loss) for there, o in offers) <= real(flow.loss))
                    if flow.fixed:
                        self.require(chosen, pinned[path])
                    for hop in path:
                        loads[hop].append((chosen, flow.throughput))
            for hop, load in loads.items():
                self.facts.append(total(load) <= total((there, o.capacity) for there, o in links[hop]))

    def add_stocks(self) -> None:
        changes = [
            (t, self.binds(force, [t.at]), -t.amount) for _, body, force in self.bodies for t in body.takes
        ]
        checked = dict.fromkeys((take.stock, take.at) for take, _, _ in changes)
        changes += [(give, z3.BoolVal(True), give.amount) for give in self.problem.gives]
        for stock, event in checked:
            so_far = (
                (
                    z3.And(binds, not event or (bool(t.at) and self.rank[t.at or ""] <= self.rank[event])),
                    amount,
                )
                for t, binds, amount in changes
                if t.stock == stock
            )
            self.facts.append(real(self.problem.stocks[stock]) + total(so_far) >= 0)


def least(facts: list[z3.BoolRef], term: z3.ArithRef) -> Fraction | None:
    """The term's least value, if the facts can hold. Only a plain `unsat` is trusted to end the descent."""
    solver, best, steps = z3.Solver(), None, 0
    solver.add(facts)
    while (verdict := solver.check()) == z3.sat:
        solution, steps = solver.model(), steps + 1
        # Over the reals a descent can go on for ever, so the optimiser suggests a leap now and then.
        if steps % 4 == 0:
            optimizer = z3.Optimize()
            optimizer.add(solver.assertions())
            optimizer.minimize(term)
            if optimizer.check() == z3.sat and z3.is_true(
                optimizer.model().eval(z3.And(solver.assertions()), True)
            ):
                solution = optimizer.model()
        best = Fraction(solution.eval(term, model_completion=True).as_fraction())
        solver.add(term < real(best))
    if verdict != z3.unsat:
        raise RuntimeError(f"Z3 gave up: {solver.reason_unknown()}")
    return best


def answer(problem: Problem) -> tuple[Fraction, Fraction | None] | None:
    """None where the hard constraints conflict, else (least cost, best objective or None)."""
    encoding = Encoding(problem)
    paid = z3.Sum(encoding.costs)
    if (cost := least(encoding.facts, paid)) is None:
        return None
    if problem.goal in ("check", "cost"):
        return cost, None
    sign = -1 if problem.maximize else 1
    term = encoding.makespan if problem.goal == "makespan" else encoding.time[problem.goal]
    value = least([*encoding.facts, paid == real(cost)], sign * term)
    return cost, value and sign * value
