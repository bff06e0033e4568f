"""Numbers, lengths of time and dates, on their way to the solver's exact billionths and back."""

import math
import numbers
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from .errors import InputError

Number: TypeAlias = int | float | Decimal | Fraction
"""A float is rounded to nine decimals. Any other number must have no more."""
Duration: TypeAlias = Number | timedelta
"""Seconds, or whatever unit all the problem's times have."""
Time: TypeAlias = Duration | date
"""A duration since time 0, or a `datetime` or `date` where the solver has an origin."""

WireTime: TypeAlias = int | tuple[int] | str
"""Billionths; those of a `timedelta` in a tuple; or a date in ISO form."""

BILLION = 10**9
_LARGEST = 10**15
_MICROSECOND = timedelta(microseconds=1)


def number(value: Number) -> int:
    if type(value) is int and abs(value) <= _LARGEST:
        return value * BILLION
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"expected a number, not {type(value).__name__}")
    if value != value or not -_LARGEST <= value <= _LARGEST:
        raise InputError("a number must lie between -10^15 and 10^15, and cannot be NaN")
    if not isinstance(value, numbers.Rational | Decimal):
        return round(Fraction(str(value)) * BILLION)
    # A Decimal's exponent may be too small to write out as a fraction.
    is_tiny = 0 < abs(float(value)) < 1e-10 or (value != 0 and float(value) == 0)
    if is_tiny or BILLION % (exact := Fraction(value)).denominator:
        raise InputError(f"{value} has more than 9 decimals")
    return int(exact.numerator) * (BILLION // int(exact.denominator))


def duration(value: Duration) -> WireTime:
    if isinstance(value, timedelta):
        return (value // _MICROSECOND * 1000,)
    if isinstance(value, date):
        raise TypeError("expected a length of time, not a date")
    return number(value)


def time(value: Time) -> WireTime:
    return value.isoformat() if isinstance(value, date) else duration(value)


def is_unlimited(value: object) -> bool:
    return value is None or (isinstance(value, float | Decimal) and value == math.inf)


def upper(value: Duration | None) -> WireTime | None:
    return None if value is None or is_unlimited(value) else duration(value)


def exact(billionths: int) -> Decimal:
    whole, fraction = divmod(abs(billionths), BILLION)
    return Decimal(f"{'-' * (billionths < 0)}{whole}.{fraction:09}".rstrip("0"))
