"""The things that a problem declares. Each is only its name, so it serves any solver that has that name."""

from dataclasses import dataclass, field

from . import quantities
from .bodies import Body
from .errors import InputError
from .quantities import Duration, Time, WireTime


def _gap(to: "Event", since: "Event | None", low: WireTime | None, high: WireTime | None) -> Body:
    return Body((("time", ((to.name, since and since.name, low, high),)),))


@dataclass(frozen=True, slots=True)
class Event:
    """An instant that a plan orders and gives a time.

    `a < b` is about the order: the two may still share a time. `a <= b`, `a <= 30` and `b - a >= 5` are about
    times. `==` compares the events themselves.
    """

    name: str

    def __lt__(self, other: "Event") -> Body:
        return Body((("prec", ((self.name, _strictly(other).name),)),))

    def __gt__(self, other: "Event") -> Body:
        return _strictly(other) < self

    def __le__(self, limit: "Time | Event") -> Body:
        return limit - self >= 0 if isinstance(limit, Event) else self.between(None, limit)

    def __ge__(self, limit: "Time | Event") -> Body:
        return self - limit >= 0 if isinstance(limit, Event) else self.between(limit, None)

    def __sub__(self, since: "Event") -> "Distance":
        if not isinstance(since, Event):
            raise TypeError("only an event can be taken from an event: write `b - a >= 5`")
        return Distance(self, since)

    def at(self, time: Time) -> Body:
        """It happens at just this time."""
        return self.between(time, time)

    def between(self, earliest: Time | None, latest: Time | None) -> Body:
        """It happens within these times, both included. None is an open side."""
        low = None if earliest is None else quantities.time(earliest)
        high = None if latest is None or quantities.is_unlimited(latest) else quantities.time(latest)
        return _gap(self, None, low, high)


def _strictly(other: Event) -> Event:
    if not isinstance(other, Event):
        raise TypeError("< and > order two events; to bound a time, write <= or >=")
    return other


@dataclass(frozen=True, slots=True, eq=False)
class Distance:
    """The time from one event to another, to be bounded with `<=`, `>=`, `==` or `between`."""

    to: Event
    since: Event

    def __le__(self, limit: Duration) -> Body:
        return self.between(None, limit)

    def __ge__(self, limit: Duration) -> Body:
        return self.between(limit, None)

    def __eq__(self, length: Duration) -> Body:  # type: ignore[override]
        return self.between(length, length)

    def between(self, least: Duration | None, most: Duration | None) -> Body:
        """It lies within these bounds, both included. None is an open side."""
        low = None if least is None else quantities.duration(least)
        return _gap(self.to, self.since, low, quantities.upper(most))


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
