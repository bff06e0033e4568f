"""The look that the plots share."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib import rcParams, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure


def blank(width: float, height: float) -> Figure:
    rcParams.update(
        {"svg.fonttype": "none", "svg.hashsalt": "gcdo", "font.size": 10, "text.parse_math": False}
    )
    return Figure(figsize=(width, height), layout="constrained")


def over_time(figure: Figure, place: tuple[int, int, int], first: float, last: float) -> Axes:
    """A panel with seconds on a logarithmic axis. Its place is the rows, the columns and its number."""
    axes = figure.add_subplot(*place, xscale="log", xlim=(first, last), xlabel="seconds")
    axes.xaxis.set_major_formatter(ticker.FormatStrFormatter("%g"))
    axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    return axes


def save(figure: Figure, legend: Mapping[str, Artist], path: Path, title: str) -> None:
    """As SVG, or as PNG if the name says so."""
    figure.legend(
        legend.values(), legend.keys(), loc="outside upper center", ncols=len(legend), frameon=False
    )
    figure.savefig(
        path, format="png" if path.suffix == ".png" else "svg", metadata={"Date": None, "Title": title}
    )
