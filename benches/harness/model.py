"""A problem as plain data."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

Hop = tuple[str, str]
Route = tuple[Hop, ...]


@dataclass(frozen=True)
class Gap:
    """low <= time(to) - time(since) <= high; None is time zero, or no bound."""

    to: str
    since: str | None
    low: Fraction | None
    high: Fraction | None


@dataclass(frozen=True)
class Link:
    source: str
    target: str
    bandwidth: Fraction
    delay: Fraction
    loss: Fraction


@dataclass(frozen=True)
class Flow:
    name: str
    part: int  # its place among its constraint's flows
    source: str
    target: str
    start: str
    end: str
    throughput: Fraction
    delay: Fraction | None
    loss: Fraction | None


@dataclass(frozen=True)
class Use:
    resource: str
    start: str
    end: str
    amount: Fraction


@dataclass
class Constraint:
    """What is kept or relaxed as a whole. A weight of None is hard."""

    name: str
    weight: Fraction | None = None
    precs: list[list[tuple[str, str]]] = field(default_factory=list)  # disjunctions
    times: list[list[Gap]] = field(default_factory=list)  # disjunctions
    horizons: list[Fraction] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)


@dataclass
class Problem:
    events: list[str] = field(default_factory=list)
    tasks: dict[str, tuple[str, str]] = field(default_factory=dict)
    links: dict[Hop, Link] = field(default_factory=dict)
    resources: dict[str, Fraction] = field(default_factory=dict)
    constraints: list[Constraint] = field(default_factory=list)
    goal: str = "cost"  # "check", "cost", "makespan" or an event

    def snapshot(self) -> "Problem":
        """A copy that later statements leave alone. Constraints never change, so they are shared."""
        return replace(
            self,
            events=list(self.events),
            tasks=dict(self.tasks),
            links=dict(self.links),
            resources=dict(self.resources),
            constraints=list(self.constraints),
        )

    def paths(self, flow: Flow) -> list[Route]:
        """Every loop-free path that could carry the flow on an empty network."""
        found: list[Route] = []

        def extend(path: list[str], delay: Fraction, loss: Fraction) -> None:
            if exceeds(delay, flow.delay) or exceeds(loss, flow.loss):
                return
            if path[-1] == flow.target:
                found.append(tuple(zip(path, path[1:])))
                return
            for (source, target), link in self.links.items():
                if source == path[-1] and target not in path and link.bandwidth >= flow.throughput:
                    extend(path + [target], delay + link.delay, loss + link.loss)

        extend([flow.source], Fraction(0), Fraction(0))
        return found


def exceeds(value: Fraction, limit: Fraction | None) -> bool:
    return limit is not None and value > limit
