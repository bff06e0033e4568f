"""NumPy's times, read exactly and without importing NumPy: whoever has such a value has imported it."""

import operator
import sys
from fractions import Fraction
from typing import Any, Protocol

from .errors import InputError

BILLION = 10**9

_SECONDS: dict[str, int | Fraction] = {
    "W": 604_800,
    "D": 86_400,
    "h": 3600,
    "m": 60,
    "s": 1,
    **{unit: Fraction(1, 1000**power) for power, unit in enumerate(("ms", "us", "ns", "ps", "fs", "as"), 1)},
}


class NumpyTime(Protocol):
    """A `timedelta64` or a `datetime64`."""

    @property
    def dtype(self) -> Any: ...


def is_span(value: object) -> bool:
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, numpy.timedelta64)


def is_date(value: object) -> bool:
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, numpy.datetime64)


_REFLECTED = {"less_equal": operator.ge, "greater_equal": operator.le, "add": operator.add}


def apply(own: Any, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
    """An `__array_ufunc__` that keeps a scalar's unit. NumPy would pass nanoseconds on as a plain number."""
    if method == "__call__" and ufunc.__name__ in _REFLECTED and getattr(inputs[0], "ndim", None) == 0:
        return _REFLECTED[ufunc.__name__](own, inputs[0][()])
    if any(getattr(each, "dtype", None) is not None and each.dtype.kind in "mM" for each in inputs):
        return NotImplemented
    boxed = (
        sys.modules["numpy"].array(each, dtype=object) if type(each) is type(own) else each for each in inputs
    )
    return getattr(ufunc, method)(*boxed, **options)


def refuse_missing(value: object) -> None:
    if value != value:
        raise InputError("the time is missing: it is NaT")


def unit_of(value: Any) -> str:
    return str(sys.modules["numpy"].datetime_data(value.dtype)[0])


def nanoseconds(value: Any) -> int:
    """The length of a `timedelta64`, or the time from 1970 to a `datetime64`."""
    refuse_missing(value)
    unit, multiple = sys.modules["numpy"].datetime_data(value.dtype)
    if unit not in _SECONDS:
        cause = "has no unit" if unit == "generic" else "counts months or years, which differ in length"
        raise InputError(f"{value!r} {cause}: give it in days or a shorter unit")
    count = Fraction(int(value.astype("int64")) * multiple * BILLION) * _SECONDS[unit]
    if count.denominator != 1:
        raise InputError(f"{value!r} is finer than a nanosecond: round it")
    return count.numerator
