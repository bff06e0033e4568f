"""The rows of a race: saved, loaded, summed up and drawn."""

import json
import math
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import fmean, geometric_mean

from . import peers
from .runs import Run
from .table import Table

OURS = "gcdo"
# Okabe and Ito's colours for colour-blind readers, and a dash pattern each.
STYLES = {OURS: ("#0072B2", "-"), "cpsat": ("#D55E00", "--"), "z3": ("#009E73", "-.")}
STYLES |= {"pyjobshop": ("#CC79A7", "--")}


@dataclass(frozen=True)
class Row:
    suite: str
    name: str
    limit: float
    setting: str  # the threads, the versions and the hardware
    runs: dict[str, Run]
    faults: list[str]
    record: float | None = None  # the best value known

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    def rivals(self) -> dict[str, Run]:
        return {solver: run for solver, run in self.runs.items() if solver != OURS}

    def ratio(self) -> float | None:
        """Our time over the best peer's, unless nobody proved anything."""
        if not any(run.proved for run in self.runs.values()):
            return None
        return self.runs[OURS].charged(self.limit) / min(
            run.charged(self.limit) for run in self.rivals().values()
        )

    def defeat(self) -> tuple[str, str] | None:
        """The best peer and how it wins, if it does."""
        ours = self.runs[OURS]
        peer, best = min(
            self.rivals().items(), key=lambda rival: (rival[1].rank, rival[1].charged(self.limit))
        )
        if best.rank < ours.rank and best.status != "infeasible":
            return peer, "a better plan"
        if best.proved and best.charged(self.limit) < ours.charged(self.limit):
            return peer, "sooner" if ours.proved else "a proof"
        peer, best = max(self.rivals().items(), key=lambda rival: rival[1].bound or 0)
        if not ours.proved and (best.bound or 0) > (ours.bound or 0):
            return peer, "a higher bound"
        return None

    def best_known(self) -> float:
        """The record, or where there is none the best value of any run."""
        return min(run.rank for run in self.runs.values()) if self.record is None else self.record


def load(path: Path) -> list[Row]:
    saved = map(json.loads, path.read_text().splitlines())
    return [
        Row(**row | {"runs": {solver: Run(**run) for solver, run in row["runs"].items()}}) for row in saved
    ]


def by_suite(rows: list[Row]) -> dict[str, list[Row]]:
    return {
        suite: [row for row in rows if row.suite == suite] for suite in dict.fromkeys(r.suite for r in rows)
    }


def solvers(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(solver for row in rows for solver in row.runs))


def title(solver: str) -> str:
    return peers.NAMES.get(solver, solver)


def record(rows: list[Row], solver: str) -> str | None:
    times = [
        (row.runs[solver].proved, row.runs[solver].charged(row.limit)) for row in rows if solver in row.runs
    ]
    if not times:
        return None
    return f"{sum(proved for proved, _ in times)}/{len(times)}, {geometric_mean(t for _, t in times):.3g} s"


def distances(rows: list[Row], solver: str) -> str | None:
    """How far the solver's values are above the best known, and its bounds below, as means."""
    own = [(row.runs[solver], row.best_known()) for row in rows if solver in row.runs]
    planned = [(run, best, max(best, 1)) for run, best in own if run.best is not None]
    if not planned:
        return "no plan" if own else None
    cells = [f"{fmean((run.rank - best) / scale for run, best, scale in planned):+.1%}"]
    if bounds := [(run.bound - best) / scale for run, best, scale in planned if run.bound is not None]:
        cells.append(f"{fmean(bounds):+.1%}")
    if unplanned := sum(run.best is None and not run.proved for run, _ in own):
        cells.append(f"{unplanned} without a plan")
    return ", ".join(cells)


def summarise(rows: list[Row]) -> None:
    for limit, setting in dict.fromkeys((row.limit, row.setting) for row in rows):
        print(f"\nLimit {limit:g} s; {setting}.")
    caption = (
        "Problems proved and geometric mean time; a run that proves nothing counts as twice the limit.\n"
        "The ratio is gcdo's time over the best peer's, on the problems that any solver proved."
    )
    names = [title(solver).ljust(17) for solver in solvers(rows)]
    table = Table(caption, "suite", *names, "ratio", "wrong", first_width=16)
    for suite, own in by_suite(rows).items():
        ratios = [ratio for row in own if (ratio := row.ratio())]
        records = (record(own, solver) for solver in solvers(rows))
        table.row(
            suite, *records, geometric_mean(ratios) if ratios else None, sum(bool(r.faults) for r in own)
        )
    caption = (
        "Plans and bounds against the record, or where there is none against the best plan of the race.\n"
        "Each is a mean over the problems on which that solver has a plan."
    )
    table = Table(caption, "suite", *names, first_width=16)
    for suite, own in by_suite(rows).items():
        table.row(suite, *(distances(own, solver) for solver in solvers(rows)))
    defeats = [(row, *defeat) for row in rows if (defeat := row.defeat())]
    if not defeats:
        print("\nNo peer wins on any problem.")
        return
    headings = "problem", "peer", "wins by".ljust(14), "the peer's run".ljust(34), "gcdo's run".ljust(34)
    table = Table("Where a peer wins.", *headings, first_width=16)
    for row, peer, how in defeats:
        table.row(row.name, title(peer), how, row.runs[peer], row.runs[OURS])


def plot(rows: list[Row], path: Path) -> None:
    """Problems proved against time, a panel for each suite in which any were."""
    from matplotlib import ticker

    from . import figures

    suites = {suite: own for suite, own in by_suite(rows).items() if any(map(Row.ratio, own))} or by_suite(
        rows
    )
    columns = min(len(suites), 3)
    lines = math.ceil(len(suites) / columns)
    figure = figures.blank(max(3.3 * columns, 4.5), 2.7 * lines + 0.5)
    legend = {}
    for index, (suite, own) in enumerate(suites.items(), 1):
        limit = max(row.limit for row in own)
        axes = figures.over_time(figure, (lines, columns, index), 1e-3, limit)
        for solver in (solver for solver in solvers(own) if solver in STYLES):
            runs = (row.runs[solver] for row in own if solver in row.runs)
            times = sorted(min(run.charged(limit), limit) for run in runs if run.proved)
            counts, (colour, dashes) = [*range(len(times) + 1), len(times)], STYLES[solver]
            steps = axes.step([1e-3, *times, limit], counts, where="post", color=colour, linestyle=dashes)
            legend[title(solver)] = steps[0]
        axes.set(title=f"{suite} ({len(own)})", ylabel="problems proved")
        axes.set(ylim=(-0.03 * len(own), 1.05 * len(own)))
        axes.yaxis.set_major_locator(ticker.MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    figures.save(figure, legend, path, "Problems proved against time")
