"""Numbers, lengths of time and dates, on their way to the solver's exact billionths and back."""

import math
import numbers
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from . import _numpy
from ._dates import Dated
from ._numpy import BILLION as BILLION
from ._numpy import NumpyTime
from .errors import InputError

Number: TypeAlias = int | float | Decimal | Fraction
"""A float is rounded to nine decimals. Any other number must have no more."""
Duration: TypeAlias = Number | timedelta | NumpyTime
"""Seconds, or whatever unit all the problem's times have."""
Time: TypeAlias = Duration | date
"""A duration since time 0, or a `datetime` or `date` where the solver has an origin."""

WireDuration: TypeAlias = int | tuple[int]
"""Billionths, which stand in a tuple if they came with a unit."""
WireTime: TypeAlias = WireDuration | Dated

_LARGEST = 10**15
_MICROSECOND = timedelta(microseconds=1)


def _is_number(value: object) -> bool:
    # NumPy counts its `timedelta64` among the integers.
    return isinstance(value, numbers.Real | Decimal) and not (
        isinstance(value, bool) or _numpy.is_span(value)
    )


def number(value: Number) -> int:
    return _billionths(value, "a number")


def _billionths(value: Any, wanted: str) -> int:
    if type(value) is int and abs(value) <= _LARGEST:
        return value * BILLION
    if not _is_number(value):
        raise TypeError(f"expected {wanted}, not {'None' if value is None else type(value).__name__}")
    if value != value or not -_LARGEST <= value <= _LARGEST:
        raise InputError("a number must lie between -10^15 and 10^15, and cannot be NaN")
    if not isinstance(value, numbers.Rational | Decimal):
        return round(Fraction(str(value)) * BILLION)
    # A Decimal's exponent may be too small to write out as a fraction.
    is_tiny = 0 < abs(float(value)) < 1e-10 or (value != 0 and float(value) == 0)
    if is_tiny or BILLION % (exact := Fraction(value)).denominator:
        raise InputError(f"{value} has more than 9 decimals")
    return int(exact.numerator) * (BILLION // int(exact.denominator))


def is_date(value: object) -> bool:
    return isinstance(value, date) or _numpy.is_date(value)


def duration(value: Duration) -> WireDuration:
    if type(value) is int:
        return number(value)
    if isinstance(value, timedelta):
        # pandas has nanoseconds, which `timedelta`'s own arithmetic would cut.
        if not hasattr(value, "to_timedelta64"):
            return (value // _MICROSECOND * 1000,)
        value = value.to_timedelta64()
    if _numpy.is_span(value):
        if abs(nanoseconds := _numpy.nanoseconds(value)) > _LARGEST * BILLION:
            raise InputError("a length of time must lie between -10^15 and 10^15 seconds")
        return (nanoseconds,)
    if is_date(value):
        _numpy.refuse_missing(value)
        raise TypeError("expected a length of time, not a date")
    return _billionths(value, "a number or a time")


def time(value: Time) -> WireTime:
    return Dated.of(value) if type(value) is not int and is_date(value) else duration(value)  # type: ignore[arg-type]


def deadline(value: Time) -> WireTime:
    """A time that is an upper limit, where a day alone is a likely slip."""
    wire = time(value)
    return wire.as_deadline() if isinstance(wire, Dated) else wire


def billionths(length: WireDuration) -> int:
    return length if isinstance(length, int) else length[0]


def plus(length: WireDuration, other: WireDuration, sign: int = 1) -> WireDuration:
    total = billionths(length) + sign * billionths(other)
    return total if isinstance(length, int) and isinstance(other, int) else (total,)


def earlier(time: WireTime, by: WireDuration) -> WireTime:
    return time.shifted(-billionths(by)) if isinstance(time, Dated) else plus(time, by, -1)


def is_unlimited(value: object) -> bool:
    return value is None or (isinstance(value, float | Decimal) and value == math.inf)


def upper(value: Duration | None) -> WireDuration | None:
    return None if value is None or is_unlimited(value) else duration(value)


def exact(billionths: int) -> Decimal:
    whole, fraction = divmod(abs(billionths), BILLION)
    return Decimal(f"{'-' * (billionths < 0)}{whole}.{fraction:09}".rstrip("0"))
