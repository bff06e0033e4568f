"""Dates and time zones. A body belongs to no solver, so a date meets its origin only when the body is added."""

from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from typing import Any

from . import _numpy
from .errors import InputError

_DAY = timedelta(days=1)
_MONTH = timedelta(days=30)


@dataclass(frozen=True, slots=True)
class Dated:
    """What a clock on the wall shows, and its offset from UTC if that is known."""

    wall: datetime
    nanosecond: int = 0
    offset: timedelta | None = None
    is_day: bool = False
    is_from_numpy: bool = False
    is_deadline: bool = False
    shift: int = 0
    """Billionths to add, as in `a + 5 <= date`."""

    @staticmethod
    def of(value: Any) -> "Dated":
        if _numpy.is_date(value):
            microseconds, nanosecond = divmod(_numpy.nanoseconds(value), 1000)
            try:
                wall = datetime(1970, 1, 1) + timedelta(microseconds=microseconds)
            except OverflowError:
                raise InputError(f"{value!r} is outside the years 1 to 9999") from None
            return Dated(wall, nanosecond, is_day=_numpy.unit_of(value) in ("D", "W"), is_from_numpy=True)
        if not isinstance(value, date):
            raise TypeError(f"expected a date, not {type(value).__name__}")
        _numpy.refuse_missing(value)
        if not 1 <= value.year <= 9999:
            raise InputError(f"{value!r} is outside the years 1 to 9999")
        day = date(value.year, value.month, value.day)
        if not isinstance(value, datetime):
            return Dated(datetime.combine(day, time()), is_day=True)
        return Dated(datetime.combine(day, value.time()), getattr(value, "nanosecond", 0), value.utcoffset())

    def as_deadline(self) -> "Dated":
        return replace(self, is_deadline=True)

    def shifted(self, billionths: int) -> "Dated":
        return replace(self, shift=self.shift + billionths)

    def __str__(self) -> str:
        return self._written(self.offset)

    def _written(self, offset: timedelta | None) -> str:
        dated = self.wall.replace(tzinfo=None if offset is None else timezone(offset))
        if not self.nanosecond:
            return dated.isoformat()
        text, end = dated.isoformat(timespec="microseconds"), len("2027-03-01T00:00:00.000000")
        return f"{text[:end]}{self.nanosecond:03}{text[end:]}"

    def under(self, origin: str, zone: tzinfo | None) -> tuple[str, int, list[str]]:
        """The date in ISO form as it is to be read after this origin, its shift, and what to warn of."""
        offset, doubts, origins_offset = self.offset, [], parse(origin).utcoffset()
        if offset is not None and origins_offset is None:
            if offset:
                raise InputError(f"{self} has a time zone and the origin has none: give both one, or neither")
            doubts.append(
                "a date has a time zone and the origin has none, so the origin is taken to be in UTC"
            )
        elif offset is None and origins_offset is not None:
            if zone is not None:
                offset = self._offset_in(zone)
            # pandas turns dates with a zone into NumPy's by way of UTC.
            if not self.is_day and (zone is not None or self.is_from_numpy and origins_offset):
                name = zone or timezone(origins_offset)
                doubts.append(f"a date has no time zone, so it is read in the origin's, {name}")
        if self.is_day and self.is_deadline:
            doubts.append(
                "a date without a time of day is an upper limit, and means the start of that day; "
                "to allow the whole day, give the next"
            )
        return self._written(offset), self.shift, doubts

    def _offset_in(self, zone: tzinfo) -> timedelta:
        """Only `astimezone` is right for every library's zones."""
        instant = min(max(self.wall, datetime.min + 3 * _DAY), datetime.max - 3 * _DAY)
        before, after = (_offset_at(instant + days * _DAY, zone) for days in (-1, 1))
        fitting = [offset for offset in {before, after} if _offset_at(instant - offset, zone) == offset]
        if len(fitting) == 1:
            return fitting[0]
        if self.is_day:
            return before
        happens = "comes twice" if fitting else "does not exist"
        raise InputError(f"{self} {happens} in {zone}, as the clocks change: give it an offset from UTC")


def _offset_at(utc: datetime, zone: tzinfo) -> timedelta:
    return utc.replace(tzinfo=timezone.utc).astimezone(zone).utcoffset() or timedelta(0)


def zone_of(origin: object) -> tzinfo | None:
    """The origin's time zone, if its offset can change."""
    zone = origin.tzinfo if isinstance(origin, datetime) else None
    return zone if zone is not None and zone.utcoffset(None) is None else None


def parse(origin: str) -> datetime:
    """The solver's form of a date, to the microsecond. Python 3.10 reads only three or six decimals."""
    text, point, rest = origin.replace("Z", "+00:00").partition(".")
    offset = rest.lstrip("0123456789")
    return datetime.fromisoformat(text + (f".{rest.removesuffix(offset):0<6.6}{offset}" if point else ""))


def clocks_change(origin: datetime, zone: tzinfo, seconds: float) -> bool:
    """Whether the zone leaves the origin's offset within so many seconds, of which a year is looked at."""
    length = timedelta(seconds=min(seconds, 366 * 86_400))
    samples = [*(months * _MONTH for months in range(1, length // _MONTH + 1)), length]
    return any((origin + later).astimezone(zone).utcoffset() != origin.utcoffset() for later in samples)
