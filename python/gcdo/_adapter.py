"""Between a `Theory` and the extension module, which deals in tuples and names."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeAlias

from . import quantities, theory
from .bodies import Part, atoms_of
from .errors import TheoryError
from .model import Arrow, Event, Task
from .statements import tagged
from .theory import Candidate, Conflict, Kind, Owner, Theory
from .theory.replies import Precedence

Wire: TypeAlias = tuple[Any, ...]

_OPTIONAL = ("requirements", "needs_times", "post", "propagate", "rivals", "explain", "verify", "warnings")


def describe(make: Callable[[], Theory]) -> Wire:
    sample = make()
    if not isinstance(sample, Theory):
        raise TypeError(f"expected a subclass of Theory, not {type(sample).__name__}")
    methods = [name for name in _OPTIONAL if getattr(type(sample), name) is not getattr(Theory, name)]
    name = getattr(sample, "name", type(sample).__name__)
    return name, [_spec(spec) for spec in sample.statements], methods, lambda: Adapter(make())


def _spec(spec: theory.Spec) -> Wire:
    roles = ("item", spec.items), ("key", spec.keys), ("optional", spec.optional)
    fields = [(role, name, _kind(kind)) for role, kinds in roles for name, kind in kinds.items()]
    return spec.keyword, spec.summary, spec.declaration, spec.never_loosens, spec.example, fields


def _kind(kind: Kind) -> Part:
    return kind._tag, _kind(kind._detail) if isinstance(kind._detail, Kind) else kind._detail


_VALUES: dict[str, Callable[[Any], object]] = {
    "quantity": quantities.exact,
    "name": str,
    "event": Event,
    "task": lambda names: Task(names[0], Event(names[1]), Event(names[2])),
    "arrow": lambda arrow: Arrow(*arrow),
    "list": lambda items: [_VALUES[tag](content) for tag, content in items],
    "unlimited": lambda _: Decimal("inf"),
}


def _pairs(precedences: Iterable[Precedence]) -> list[tuple[str, str]]:
    return [(before.name, after.name) for before, after in precedences]


def _indices(owners: Iterable[Owner]) -> list[int]:
    return [owner._index for owner in owners]


def _conflict(conflict: Conflict) -> Wire:
    cost = None if conflict.cost is None else quantities.number(conflict.cost)
    return _pairs(conflict.precedences), _indices(conflict.owners), cost


def _requirement(requirement: theory.Requirement) -> Wire:
    gaps = atoms_of(requirement.gap, "time", "one bound on times as a requirement's gap")
    if len(gaps) > 1:
        raise TheoryError("a requirement has one gap")
    return gaps[0], _indices(requirement.if_kept), _pairs(requirement.if_ordered)


def _remarks(remarks: Iterable[theory.Remark]) -> list[Wire]:
    return [(remark.message, _indices(remark.owners)) for remark in remarks]


def _cell(value: object) -> Part:
    if isinstance(value, Owner):
        return "owner", value._index
    if isinstance(value, list | tuple):
        return "list", [_cell(item) for item in value]
    tag, content = tagged(value)  # type: ignore[arg-type]
    if tag in ("arrow", "unlimited"):
        raise TheoryError(f"a table cannot hold {value!r}")
    return tag, content


def _demand(owner: Owner, task: Task, amount: quantities.Number) -> Wire:
    return owner._index, task.start.name, task.end.name, quantities.number(amount)


def _fact(fact: theory.Fact) -> Part:
    number = quantities.number
    if isinstance(fact, Conflict):
        return "bound", _conflict(fact)
    if isinstance(fact, theory.Capacity):
        return "capacity", (number(fact.limit), [_demand(*demand) for demand in fact.demands])
    if isinstance(fact, theory.Booking):
        return "booking", (fact.number, _demand(fact.owner, fact.task, fact.amount))
    gives = [(event.name, number(amount)) for event, amount in fact.gives]
    takes = [(owner._index, event and event.name, number(amount)) for owner, event, amount in fact.takes]
    return "level", (number(fact.initial), gives, takes)


# The local search asks about the same few times again and again.
_time = lru_cache(maxsize=4096)(quantities.exact)


class Adapter:
    def __init__(self, plugin: Theory) -> None:
        self.plugin = plugin
        self.reserved: set[int] = set()

    def read(self, keyword: str, fields: list[tuple[str, Part]], owner: int | None) -> Wire | None:
        values = {name: _VALUES[tag](content) for name, (tag, content) in fields}
        try:
            self.plugin.read(keyword, values, None if owner is None else Owner(owner))
        except theory.StatementError as refusal:
            return refusal.field, str(refusal)
        return None

    def check(self, names: list[str], times: list[int] | None) -> Part:
        match self.plugin.check(Candidate(names, times)):
            case theory.Consistent(key, records):
                rows = [[(column, _cell(value)) for column, value in row.items()] for row in records]
                return "consistent", (key, rows)
            case theory.Inconsistent(conflicts):
                return "inconsistent", [_conflict(conflict) for conflict in conflicts]
            case theory.Mistimed(requirements):
                return "mistimed", [_requirement(requirement) for requirement in requirements]
            case theory.Stopped():
                return "stopped", None
            case other:
                raise TheoryError(
                    f"`check` of {type(self.plugin).__name__} returned {other!r}, not a verdict"
                )

    def requirements(self) -> list[Wire]:
        return [_requirement(requirement) for requirement in self.plugin.requirements()]

    def needs_times(self) -> bool:
        return self.plugin.needs_times()

    def post(self) -> list[Part]:
        return [_fact(fact) for fact in self.plugin.post()]

    def propagate(self, names: list[str], owners: list[int]) -> list[Wire]:
        partial = theory.PartialOrder(list(map(Event, names)), list(map(Owner, owners)))
        return [_conflict(conflict) for conflict in self.plugin.propagate(partial)]

    def reserve(self, booking: int, start: int, end: int) -> bool:
        self.release(booking)
        fits = bool(self.plugin.reserve(booking, _time(start), _time(end)))
        if fits:
            self.reserved.add(booking)
        return fits

    def release(self, booking: int) -> None:
        if booking in self.reserved:
            self.reserved.remove(booking)
            self.plugin.release(booking)

    def quote(self, booking: int, first: int, step: int, count: int, length: int, wants_all: bool) -> Wire:
        """The starts at which it fits, as bits, and how many were tried."""
        starts = 0
        for index in range(count):
            start = first + index * step
            if self.reserve(booking, start, start + length):
                self.release(booking)
                starts |= 1 << index
                if not wants_all:
                    return starts, index + 1
        return starts, count

    def rivals(self, booking: int, start: int, end: int) -> list[int]:
        return list(self.plugin.rivals(booking, _time(start), _time(end)))

    def explain(self, bound: Wire, shown: Wire) -> str | None:
        pairs, owners, cost = bound
        precedences = [(Event(before), Event(after)) for before, after in pairs]
        conflict = Conflict(precedences, list(map(Owner, owners)), cost and quantities.exact(cost))
        return self.plugin.explain(conflict, Candidate(*shown))

    def verify(self, names: list[str], times: list[int]) -> list[Wire]:
        return _remarks(self.plugin.verify(Candidate(names, times)))

    def warnings(self) -> list[Wire]:
        return _remarks(self.plugin.warnings())
