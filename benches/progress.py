#!/usr/bin/env python3
"""The best plan and the bound against time, for flows on a network and for a job shop.

Seconds count from the start of the process, reading included. Flags that this script does not know go to
gcdo; write them as --flag=value. Exits with 1 on a wrong answer.
"""

from dataclasses import dataclass
from pathlib import Path

from harness import families, public, setup, shops, trace
from harness.table import Table

FIRST_SECOND = 0.01


@dataclass(frozen=True)
class Panel:
    title: str
    measure: str
    traced: trace.Traced


def standing(steps: trace.Steps, seconds: float) -> str | None:
    return next((f"{value:.15g}" for at, value in reversed(steps) if at <= seconds), None)


def plot(panels: list[Panel], limit: float, path: Path) -> None:
    from harness import figures  # Matplotlib may be installed only once the script has started.

    figure, legend = figures.blank(4.4 * len(panels), 3.4), {}
    for index, panel in enumerate(panels, 1):
        axes, traced = figures.over_time(figure, (1, len(panels), index), FIRST_SECOND, limit), panel.traced
        axes.set(title=panel.title, ylabel=panel.measure)
        lines = (
            ("best plan", traced.plans, traced.run.best, "#0072B2", "-"),
            ("lower bound", traced.bounds, traced.run.bound, "#D55E00", "--"),
        )
        for name, steps, last, colour, dashes in lines:
            if last is not None:
                end = min(traced.run.seconds, limit), last
                times, values = zip(*(step for step in steps if step[0] < end[0]), end)
                (legend[name],) = axes.step(times, values, where="post", color=colour, linestyle=dashes)
                axes.annotate(
                    f"{last:.15g}", end, (4, 0), textcoords="offset points", va="center", color=colour
                )
    figures.save(figure, legend, path, "The best plan and the bound against time")


def main() -> bool:
    parser = setup.parser(__doc__)
    add = parser.add_argument
    add("--backbone", type=Path, metavar="GRAPH", help="a REPETITA topology, in place of a generated mesh")
    add("--flows", type=setup.positive, default=400, help="on the network")
    add("--shop", type=Path, metavar="FILE", help="a job shop, in place of a random one of 30 jobs by 20")
    add("--seed", type=int, default=1, help="of the generated problems")
    add("--limit", type=float, default=10, help="seconds for each run")
    add("--plot", type=Path, metavar="SVG", help="where to draw them")
    options, flags = parser.parse_known_args()
    setup.require(*(["matplotlib"] if options.plot else []))
    binary, limit, count, seed = setup.binary(options.binary), options.limit, options.flows, options.seed
    if options.backbone:
        place, network = options.backbone.stem, families.backbone(options.backbone, count, seed)
    else:
        place, network = "a congested mesh", families.generate("congested", count, seed)
    jobs = public.jobs(options.shop.read_text()) if options.shop else shops.random_jobs(30, 20, seed)
    shop = f"{options.shop.stem if options.shop else 'a random shop'}, {sum(map(len, jobs))} operations"
    panels = [
        Panel(f"{count} flows on {place}", "cost", trace.follow(binary, network, limit, flags)),
        Panel(shop, "makespan", trace.follow(binary, shops.job_shop(jobs), limit, flags)),
    ]
    marks = limit / 100, limit / 10
    headings = "first plan", *(f"at {mark:g} s".ljust(14) for mark in marks), "at the end".ljust(34)
    table = Table(f"{setup.hardware()}. The best plan and its bound.", "problem", *headings, first_width=30)
    for panel in panels:
        plans, bounds = panel.traced.plans, panel.traced.bounds
        cells = [(best := standing(plans, at)) and f"{best} >= {standing(bounds, at) or 0}" for at in marks]
        table.row(panel.title, plans[0][0] if plans else None, *cells, panel.traced.run)
    if options.plot:
        plot(panels, limit, options.plot)
    return setup.report(
        [f"WRONG: {panel.title}: {fault}" for panel in panels for fault in panel.traced.faults]
    )


if __name__ == "__main__":
    setup.run(main)
