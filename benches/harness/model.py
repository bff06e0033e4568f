"""A problem as plain data."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

Hop = tuple[str, str]
Route = tuple[Hop, ...]
# A resource, or a link by its ends.
Place = str | Hop


@dataclass(frozen=True)
class Gap:
    """low <= time(to) - time(since) <= high; None is time zero, or no bound."""

    to: str
    since: str | None
    low: Fraction | None
    high: Fraction | None


@dataclass(frozen=True)
class Condition:
    choice: str
    option: str
    equal: bool


@dataclass(frozen=True)
class Link:
    capacity: Fraction
    delay: Fraction = Fraction(0)
    loss: Fraction = Fraction(0)


@dataclass(frozen=True)
class Flow:
    name: str
    part: int  # its place among its body's flows
    source: str
    target: str
    start: str
    end: str
    throughput: Fraction
    delay: Fraction | None
    loss: Fraction | None
    fixed: bool


@dataclass(frozen=True)
class Use:
    resource: str
    start: str
    end: str
    amount: Fraction
    kind: str


@dataclass(frozen=True)
class Span:
    """Some stages of a place; None is an open side."""

    place: Place
    start: str | None
    end: str | None


@dataclass(frozen=True)
class Window(Span):
    """A resource offers what a link without delay or loss would."""

    offer: Link


@dataclass(frozen=True)
class Setup:
    resource: str
    kinds: tuple[str, str] | None  # None is any two that differ
    time: Fraction

    def separates(self, first: Use, second: Use) -> bool:
        applies = (first.kind, second.kind) == self.kinds if self.kinds else first.kind != second.kind
        return applies and first.resource == second.resource == self.resource


@dataclass(frozen=True)
class Transfer:
    stock: str
    at: str | None  # None is after the last event
    amount: Fraction


@dataclass
class Body:
    """What is in force as a whole. The inner lists are disjunctions."""

    precs: list[list[tuple[str, str]]] = field(default_factory=list)
    times: list[list[Gap]] = field(default_factory=list)
    picks: list[list[Condition]] = field(default_factory=list)
    horizons: list[Fraction] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)
    closures: list[Span] = field(default_factory=list)
    setups: list[Setup] = field(default_factory=list)
    takes: list[Transfer] = field(default_factory=list)
    events: list[str] = field(default_factory=list)  # those that exist only while it is in force


@dataclass(frozen=True)
class Constraint:
    """It is hard if it has neither a weight nor a rate."""

    name: str
    bodies: list[Body]  # its alternatives
    weight: Fraction | None = None
    rate: Fraction | None = None  # for each second by which it is missed
    guard: list[Condition] = field(default_factory=list)  # a conjunction

    @property
    def always_in_force(self) -> bool:
        return not (self.weight or self.rate or self.guard) and len(self.bodies) == 1


@dataclass
class Problem:
    events: list[str] = field(default_factory=list)
    tasks: dict[str, tuple[str, str]] = field(default_factory=dict)
    links: dict[Hop, Link] = field(default_factory=dict)  # the best figures of any window
    resources: dict[str, Fraction] = field(default_factory=dict)  # likewise
    windows: dict[Place, tuple[Window, ...]] = field(default_factory=dict)
    choices: dict[str, list[str]] = field(default_factory=dict)
    stocks: dict[str, Fraction] = field(default_factory=dict)
    gives: list[Transfer] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    goal: str = "cost"  # "check", "cost", "makespan" or an event
    maximize: bool = False

    def snapshot(self) -> "Problem":
        """A copy that later statements leave alone. What the lists and maps hold never changes."""
        held = {name: value.copy() for name, value in vars(self).items() if isinstance(value, list | dict)}
        return replace(self, **held)  # type: ignore[arg-type]

    def bodies(self) -> Iterator[Body]:
        return (body for constraint in self.constraints for body in constraint.bodies)

    def moments(self) -> dict[str, Fraction]:
        spans: list[Span] = [window for windows in self.windows.values() for window in windows]
        spans += [closure for body in self.bodies() for closure in body.closures]
        edges = (edge for span in spans for edge in (span.start, span.end) if edge)
        return {edge: Fraction(edge[1:]) for edge in edges if is_moment(edge)}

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
                if source == path[-1] and target not in path and link.capacity >= flow.throughput:
                    extend([*path, target], delay + link.delay, loss + link.loss)

        extend([flow.source], Fraction(0), Fraction(0))
        return found


def is_moment(name: str) -> bool:
    return name.startswith("@")


def named(gaps: Iterable[Gap]) -> list[str]:
    return [event for gap in gaps for event in (gap.to, gap.since) if event]


def exceeds(value: Fraction | int, limit: Fraction | None) -> bool:
    return limit is not None and value > limit
