"""Tables and values for a script, as the texts that a spreadsheet's cells would have."""

import numbers
import os
import sys
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

from . import _numpy, quantities
from ._dates import Dated
from .errors import InputError


class Frame(Protocol):
    """A DataFrame of pandas or Polars."""

    @property
    def columns(self) -> object: ...


Table: TypeAlias = (
    Frame | Iterable[Mapping[Any, object]] | Mapping[Any, Iterable[object]] | str | os.PathLike[str]
)
"""A DataFrame, a dict for each row, a dict of columns, or the path of a file."""

WireInputs: TypeAlias = tuple[
    list[tuple[str, list[str], list[list[str]]]],
    list[tuple[str, str]],
    list[tuple[str, str]],
    list[tuple[str, list[str]]],
]
"""Tables by their headings and rows, tables by their files, single values, and lists. Each starts with its name."""

_UNITS = (("h", 3600), ("min", 60))


def wire(tables: Mapping[str, Table] | None, values: Mapping[str, object] | None) -> WireInputs:
    inputs: WireInputs = ([], [], [], [])
    grids, files, singles, lists = inputs
    for name, table in (tables or {}).items():
        if isinstance(table, str | os.PathLike):
            files.append((name, os.fspath(table)))
        else:
            headings, rows = _grid(name, table)
            texts = [
                [_cell(value, name, heading) for heading, value in zip(headings, row, strict=True)]
                for row in rows
            ]
            grids.append((name, [_cell(heading, name, heading) for heading in headings], texts))
    for name, value in (values or {}).items():
        if _is_list(value):
            lists.append((name, [_cell(item, name) for item in value]))  # type: ignore[attr-defined]
        else:
            singles.append((name, _cell(value, name)))
    return inputs


def _grid(name: str, table: Any) -> tuple[list[Any], Iterable[Iterable[object]]]:
    if hasattr(table, "itertuples"):
        # An index that has a name or holds texts is data: the ids, or the row names of a matrix.
        if any(level is not None for level in table.index.names) or table.index.dtype.kind == "O":
            table = table.reset_index(allow_duplicates=True)
        return list(table.columns), table.itertuples(index=False, name=None)
    if hasattr(table, "iter_rows"):
        return list(table.columns), table.iter_rows()
    if isinstance(table, Mapping) and all(map(_is_list, table.values())):
        columns = [list(column) for column in table.values()]
        if len({len(column) for column in columns}) > 1:
            raise InputError(f"the columns of table `{name}` differ in length")
        return list(table), zip(*columns, strict=True)
    rows = list(table) if isinstance(table, Iterable) else [table]
    if not all(isinstance(row, Mapping) for row in rows):
        raise TypeError(
            f"table `{name}` must be a DataFrame, a dict for each row, a dict of columns or a path"
        )
    # A table without rows still needs a heading.
    headings = list(dict.fromkeys(heading for row in rows for heading in row)) or [name]
    return headings, ([row.get(heading) for heading in headings] for row in rows)


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _cell(value: Any, name: str, heading: object = None) -> str:
    if isinstance(value, str):
        return value
    if _is_list(value):
        return ";".join(_cell(item, name, heading) for item in value)
    if value is None or value is getattr(sys.modules.get("pandas"), "NA", None) or value != value:
        return ""
    if isinstance(value, bool) or getattr(getattr(value, "dtype", None), "kind", None) == "b":
        return "true" if value else "false"
    if isinstance(value, timedelta) or _numpy.is_span(value):
        return _length(quantities.billionths(quantities.duration(value)))
    if isinstance(value, time) or (isinstance(value, date) and not isinstance(value, datetime)):
        return value.isoformat()
    if quantities.is_date(value):
        return str(Dated.of(value))
    if isinstance(value, numbers.Integral | Decimal):
        return str(value)
    if isinstance(value, Fraction):
        return str(Decimal(value.numerator) / value.denominator)
    if isinstance(value, numbers.Real):
        # As in a spreadsheet, what follows 15 digits is the noise of binary fractions.
        return f"{float(str(value)):.15g}"
    place = f"`{name}`" if heading is None else f"column `{heading}` of table `{name}`"
    raise TypeError(f"{place} holds a {type(value).__name__}, which is no text, number, time or date")


def _length(billionths: int) -> str:
    for unit, seconds in _UNITS:
        count, rest = divmod(billionths, seconds * quantities.BILLION)
        if rest == 0:
            return f"{count}{unit}"
    return f"{quantities.exact(billionths):f}s"
