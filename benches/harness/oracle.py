"""A query's true answer, from a literal Z3 encoding. For small scripts."""

import itertools
from collections.abc import Iterable
from fractions import Fraction

import z3

from .model import Flow, Gap, Hop, Problem, Use

Term = tuple[z3.BoolRef, Fraction]
Times = dict[str, z3.ArithRef]


def real(value: Fraction | int) -> z3.ArithRef:
    return z3.RealVal(str(value))


def within(gap: Gap, time: Times) -> z3.BoolRef:
    value = time[gap.to] - (time[gap.since] if gap.since else 0)
    return z3.And(
        value >= real(gap.low) if gap.low is not None else True,
        value <= real(gap.high) if gap.high is not None else True,
    )


def total(terms: Iterable[Term]) -> z3.ArithRef:
    return z3.Sum([real(0)] + [z3.If(condition, real(value), real(0)) for condition, value in terms])


def encode(problem: Problem) -> tuple[list[z3.BoolRef], z3.ArithRef, Times]:
    """What every plan satisfies, its cost and its times."""
    rank = {e: z3.Real(f"rank {e}") for e in problem.events}
    time = {e: z3.Real(f"time {e}") for e in problem.events}
    keep = [z3.BoolVal(True) if c.weight is None else z3.FreshBool() for c in problem.constraints]
    facts = [t >= 0 for t in time.values()]
    for a, b in itertools.combinations(problem.events, 2):
        facts.append(
            z3.Or(
                z3.And(rank[a] < rank[b], time[a] <= time[b]), z3.And(rank[b] < rank[a], time[b] <= time[a])
            )
        )
    for c, kept in zip(problem.constraints, keep):
        parts = [z3.Or([rank[a] < rank[b] for a, b in atoms]) for atoms in c.precs]
        parts += [z3.Or([within(gap, time) for gap in gaps]) for gaps in c.times]
        parts += [t <= real(horizon) for horizon in c.horizons for t in time.values()]
        facts.append(z3.Implies(kept, z3.And(parts)))
    uses = [(use, kept) for c, kept in zip(problem.constraints, keep) for use in c.uses]
    flows = [(flow, kept) for c, kept in zip(problem.constraints, keep) for flow in c.flows]
    # Load only rises at a start, so the stages that follow a start are the ones to check.
    for event in sorted({part.start for part, _ in uses + flows}):

        def active(part: Use | Flow, kept: z3.BoolRef, event: str = event) -> z3.BoolRef:
            return z3.And(kept, rank[part.start] <= rank[event], rank[event] < rank[part.end])

        for resource, capacity in problem.resources.items():
            facts.append(
                total((active(use, kept), use.amount) for use, kept in uses if use.resource == resource)
                <= real(capacity)
            )
        load: dict[Hop, list[Term]] = {hop: [] for hop in problem.links}
        for flow, kept in flows:
            choices = {path: z3.FreshBool() for path in problem.paths(flow)}
            facts.append(z3.Implies(active(flow, kept), z3.Or(list(choices.values()))))
            for path, chosen in choices.items():
                for hop in path:
                    load[hop].append((chosen, flow.throughput))
        facts += [total(terms) <= real(problem.links[hop].bandwidth) for hop, terms in load.items()]
    cost = total((z3.Not(kept), c.weight) for c, kept in zip(problem.constraints, keep) if c.weight)
    return facts, cost, time


def value_of(solution: z3.ModelRef, term: z3.ArithRef) -> Fraction:
    return Fraction(solution.eval(term, model_completion=True).as_fraction())


def answer(problem: Problem) -> tuple[Fraction, Fraction | None] | None:
    """None where the hard constraints conflict, else (least cost, least objective or None)."""
    facts, cost, time = encode(problem)
    solver, best = z3.Solver(), None
    solver.add(facts)
    while solver.check() == z3.sat:
        best = value_of(solver.model(), cost)
        solver.add(cost < real(best))
    if best is None:
        return None
    if problem.goal in ("check", "cost"):
        return best, None
    optimizer, objective = z3.Optimize(), z3.Real("objective")
    bounded = time.values() if problem.goal == "makespan" else [time[problem.goal]]
    optimizer.add(facts + [cost == real(best), objective >= 0] + [objective >= t for t in bounded])
    optimizer.minimize(objective)
    optimizer.check()
    least = value_of(optimizer.model(), objective)
    solver = z3.Solver()
    solver.add(facts + [cost == real(best), real(least) > 0] + [t < real(least) for t in bounded])
    if solver.check() != z3.unsat:
        raise RuntimeError("Z3's optimum did not survive a plain satisfiability check")
    return best, least
