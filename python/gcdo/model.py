"""The things that a problem declares. Each is only its name, so it serves any solver that has that name."""

from dataclasses import dataclass, field
from typing import NoReturn, overload

from . import _numpy, quantities
from .bodies import Body
from .errors import InputError
from .quantities import Duration, Time, WireDuration, WireTime


def _gap(to: "Event", since: "Event | None", low: WireTime | None, high: WireTime | None) -> Body:
    return Body((("time", ((to.name, since and since.name, low, high),)),))


def _refuse_none(limit: object) -> None:
    if limit is None:
        raise TypeError("a limit cannot be None; for an open side write `between(None, …)` or `math.inf`")


@dataclass(frozen=True, slots=True)
class Event:
    """An instant that a plan orders and gives a time.

    `a < b` is about the order: the two may still share a time. `a <= b`, `a <= 30`, `a + 5 <= b` and `b - a >= 5`
    are about times. `==` compares the events themselves.
    """

    name: str

    __array_ufunc__ = _numpy.apply

    def __lt__(self, other: "Event") -> Body:
        return Body((("prec", ((self.name, _strictly(other).name),)),))

    def __gt__(self, other: "Event") -> Body:
        return _strictly(other) < self

    def __le__(self, limit: "Time | Event | Shifted") -> Body:
        if isinstance(limit, Event | Shifted):
            return limit - self >= 0
        _refuse_none(limit)
        return self.between(None, limit)

    def __ge__(self, limit: "Time | Event | Shifted") -> Body:
        if isinstance(limit, Event | Shifted):
            return self - limit >= 0
        _refuse_none(limit)
        return self.between(limit, None)

    def __add__(self, length: Duration) -> "Shifted":
        return Shifted(self, quantities.duration(length))

    __radd__ = __add__

    @overload
    def __sub__(self, other: "Event | Shifted") -> "Distance": ...
    @overload
    def __sub__(self, other: Duration) -> "Shifted": ...
    def __sub__(self, other: "Event | Shifted | Duration") -> "Distance | Shifted":
        return Distance(self, other) if isinstance(other, Event) else Shifted(self, 0) - other

    def at(self, time: "Time | Event | Shifted") -> Body:
        """It happens at just this time, or at that of another event."""
        if isinstance(time, Event | Shifted):
            return self - time == 0
        exact = quantities.time(time)
        return _gap(self, None, exact, exact)

    def between(self, earliest: Time | None, latest: Time | None) -> Body:
        """It happens within these times, both included. None is an open side."""
        low = None if earliest is None else quantities.time(earliest)
        high = None if latest is None or quantities.is_unlimited(latest) else quantities.deadline(latest)
        return _gap(self, None, low, high)


def _strictly(other: Event) -> Event:
    if not isinstance(other, Event):
        _refuse_strict()
    return other


def _refuse_strict(*_: object) -> NoReturn:
    raise TypeError("< and > order two events; to bound a time, write <= or >=")


@dataclass(frozen=True, slots=True, eq=False)
class Shifted:
    """The time of an event plus a length, as in `a + 5`, to be bounded with `<=`, `>=` or `==`."""

    event: Event
    _by: WireDuration

    __array_ufunc__ = _numpy.apply
    __lt__ = __gt__ = _refuse_strict

    def __add__(self, length: Duration) -> "Shifted":
        return Shifted(self.event, quantities.plus(self._by, quantities.duration(length)))

    __radd__ = __add__

    @overload
    def __sub__(self, other: "Event | Shifted") -> "Distance": ...
    @overload
    def __sub__(self, other: Duration) -> "Shifted": ...
    def __sub__(self, other: "Event | Shifted | Duration") -> "Distance | Shifted":
        if isinstance(other, Event):
            return Distance(self.event, other, self._by)
        if isinstance(other, Shifted):
            return Distance(self.event, other.event, quantities.plus(self._by, other._by, -1))
        return Shifted(self.event, quantities.plus(self._by, quantities.duration(other), -1))

    def __le__(self, limit: "Time | Event | Shifted") -> Body:
        if isinstance(limit, Event | Shifted):
            return limit - self >= 0
        _refuse_none(limit)
        high = None if quantities.is_unlimited(limit) else self._less(quantities.deadline(limit))
        return _gap(self.event, None, None, high)

    def __ge__(self, limit: "Time | Event | Shifted") -> Body:
        if isinstance(limit, Event | Shifted):
            return self - limit >= 0
        return _gap(self.event, None, self._less(quantities.time(limit)), None)

    def __eq__(self, time: "Time | Event | Shifted") -> Body:  # type: ignore[override]
        if isinstance(time, Event | Shifted):
            return time - self == 0
        exact = self._less(quantities.time(time))
        return _gap(self.event, None, exact, exact)

    def _less(self, time: WireTime) -> WireTime:
        return quantities.earlier(time, self._by)


@dataclass(frozen=True, slots=True, eq=False)
class Distance:
    """The time from one event to another, to be bounded with `<=`, `>=`, `==` or `between`."""

    to: Event
    since: Event
    _extra: WireDuration = field(default=0, repr=False)

    __array_ufunc__ = _numpy.apply
    __lt__ = __gt__ = _refuse_strict

    def __le__(self, limit: Duration) -> Body:
        _refuse_none(limit)
        return self.between(None, limit)

    def __ge__(self, limit: Duration) -> Body:
        _refuse_none(limit)
        return self.between(limit, None)

    def __eq__(self, length: Duration) -> Body:  # type: ignore[override]
        _refuse_none(length)
        return self.between(length, length)

    def between(self, least: Duration | None, most: Duration | None) -> Body:
        """It lies within these bounds, both included. None is an open side."""
        low, high = None if least is None else quantities.duration(least), quantities.upper(most)
        if self._extra:
            low, high = (None if it is None else quantities.plus(it, self._extra, -1) for it in (low, high))
        return _gap(self.to, self.since, low, high)


@dataclass(frozen=True, slots=True)
class Task:
    """Two events and a duration."""

    name: str
    start: Event = field(repr=False)
    end: Event = field(repr=False)

    @property
    def duration(self) -> Distance:
        return Distance(self.end, self.start)

    @property
    def exists(self) -> Body:
        """Holds an optional task, which exists only while this body is in force. It is added once."""
        return Body((("task", self.name),))

    def before(self, other: "Task") -> Body:
        """It ends before the other starts."""
        if not isinstance(other, Task):
            raise TypeError(
                f"expected a task, not {type(other).__name__}; for an event write `task.end < event`"
            )
        return self.end < other.start


@dataclass(frozen=True, slots=True)
class Choice:
    """A decision with named options, of which a plan takes exactly one."""

    name: str
    options: tuple[str, ...]

    def takes(self, option: str) -> Body:
        """A body, or a condition for `when`."""
        return self._pick(option, True)

    def avoids(self, option: str) -> Body:
        """A body, or a condition for `when`."""
        return self._pick(option, False)

    def _pick(self, option: str, is_taken: bool) -> Body:
        if option not in self.options:
            raise InputError(f"choice `{self.name}` has no option `{option}`")
        return Body((("pick", ((self.name, option, is_taken),)),))


@dataclass(frozen=True, slots=True)
class Resource:
    """A capacity that tasks share."""

    name: str


@dataclass(frozen=True, slots=True)
class Stock:
    """A level that is never below 0."""

    name: str


@dataclass(frozen=True, slots=True)
class Arrow:
    """`source -> target` or `source <-> target`: a link, or a field of a theory's statement."""

    source: str
    target: str
    both_ways: bool = False


@dataclass(frozen=True, slots=True)
class Constraint:
    """What a plan keeps or relaxes. Results call it by `name`, which is made up if none was given."""

    name: str
    _ticket: int | None = field(default=None, repr=False)
