"""Markdown tables, printed a row at a time, since rows can be minutes apart."""

from collections.abc import Iterable
from fractions import Fraction
from statistics import fmean


def mean(values: Iterable[Fraction | float]) -> float | None:
    known = list(values)
    return fmean(known) if known else None


def cell(value: object) -> str:
    """A measurement gets three significant digits; an exact number keeps its own."""
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
    if isinstance(value, Fraction):
        return f"{float(value):.15g}"
    return "-" if value is None else str(value)


class Table:
    def __init__(self, caption: str, *headings: str, first_width: int = 0) -> None:
        self.widths = [max(len(heading), 8) for heading in headings]
        self.widths[0] = max(self.widths[0], first_width)
        print(f"\n{caption}\n")
        self.row(*headings)
        self.row(*("-" * width for width in self.widths))

    def row(self, *values: object) -> None:
        cells = (cell(value).ljust(width) for value, width in zip(values, self.widths, strict=True))
        print("|", " | ".join(cells), "|", flush=True)
