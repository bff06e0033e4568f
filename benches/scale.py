#!/usr/bin/env python3
"""Time and memory on large problems, and on a tiny one.

Memory is the peak that Linux reports. Every plan is verified. Flags that this script does
not know go to gcdo; write them as --flag=value. Exits with 1 on a wrong answer.
"""

import random
from pathlib import Path
from statistics import median

from harness import check, families, product, reader, setup, shops, trace
from harness.bench import Parts
from harness.table import Table

# Sparse, with limits so loose that a flow has far too many paths to list.
MESH = {"nodes": 50, "links_per_node": 4, "throughput": "100..500", "delay": "5..10", "loss": "5..10"}
MACHINES = 20
ARRANGEMENTS = ("declared", "reversed", "shuffled")


class Bench(Parts):
    def solve(self, name: str, script: str, limit: float, repeats: int) -> tuple[product.Result, float]:
        """As `median`, and verified."""
        result, seconds = self.median(script, limit, repeats)
        self.faults += [f"WRONG: {name}: {fault}" for fault in check.faults(reader.read(script)[-1], result)]
        return result, seconds

    def mesh(self) -> None:
        flows, limit = self.options.mesh_flows, self.options.timeout
        caption = f"{flows} flows on {MESH['nodes']} nodes, with --timeout {limit:g}. Times are in seconds."
        table = Table(
            caption,
            "horizon",
            "status",
            "first plan",
            "its cost",
            "cost",
            "bound",
            "process",
            "over the limit",
            "peak MB",
        )
        for horizon in self.options.horizons:
            script = product.generate(
                self.binary, flows=flows, horizon=horizon, seed=self.options.seed, **MESH
            )
            result, seconds = self.solve(f"mesh, horizon {horizon}", script, limit, 1)
            first = result["stats"].get("first_solution_seconds")
            over = f"{seconds / limit - 1:+.1%}" if result["status"] in ("feasible", "unknown") else None
            table.row(
                horizon,
                result["status"],
                first and float(first),
                result["stats"].get("first_cost"),
                result.get("cost"),
                result.get("lower_bound"),
                seconds,
                over,
                self.peak(script, limit),
            )

    def chains(self) -> None:
        limit, repeats = self.options.limit, self.options.repeats
        caption = "Chains of events. Reading is a whole process that solves nothing. Times are in seconds."
        table = Table(
            caption,
            "events",
            "statements",
            "status",
            "reading",
            "solving",
            "solving/reading",
            "process",
            "peak MB",
        )
        for arrangement in ARRANGEMENTS:
            for events in self.options.events:
                problem = chain(events, arrangement, self.options.seed)
                reading = median(
                    product.solve(self.binary, f"{problem}reset\ncheck\n")[1] for _ in range(repeats)
                )
                script = f"{problem}minimize\n"
                result, seconds = self.solve(f"chain of {events}, {arrangement}", script, limit, repeats)
                solving = float(result["stats"]["seconds"])
                table.row(
                    events,
                    arrangement,
                    result["status"],
                    reading,
                    solving,
                    solving / reading,
                    seconds,
                    self.peak(script, limit),
                )

    def easy(self) -> None:
        caption = "Flows on the same mesh, with time enough to send them one by one. Times are in seconds."
        table = Table(caption, "flows", "status", "cost", "process", "peak MB", "time ratio", "memory ratio")
        first = None
        for flows in self.options.easy_flows:
            script = product.generate(
                self.binary, flows=flows, horizon=100 * flows, seed=self.options.seed, **MESH
            )
            result, seconds = self.solve(
                f"{flows} easy flows", script, self.options.limit, self.options.repeats
            )
            peak = self.peak(script, self.options.limit)
            first = first or (seconds, peak)
            table.row(
                flows,
                result["status"],
                result.get("cost"),
                seconds,
                peak,
                seconds / first[0],
                peak / first[1],
            )

    def tenfold(self) -> None:
        options, seed = self.options, self.options.seed

        def flows(count: int) -> str:
            if options.backbone:
                return families.backbone(options.backbone, count, seed)
            return product.generate(self.binary, flows=count, horizon=count // 2 + 100, seed=seed, **MESH)

        def operations(count: int) -> str:
            return shops.job_shop(shops.random_jobs(max(1, count // MACHINES), MACHINES, seed))

        caption = (
            f"Large problems beside a tenth of each, with --timeout {options.timeout:g}. Times are "
            "seconds from the start of the\nprocess, reading included. The time ratio is the first plan's."
        )
        headings = (
            "first plan",
            "peak MB",
            "time ratio",
            "memory ratio",
            "first value",
            "at the end".ljust(40),
        )
        table = Table(caption, "problem", *headings, first_width=18)
        for make, size in (flows, options.flows), (operations, options.operations):
            tenth = None
            for count in max(1, size // 10), size:
                name, script = f"{count} {make.__name__}", make(count)
                traced = trace.follow(self.binary, script, options.timeout, self.flags)
                self.faults += [f"WRONG: {name}: {fault}" for fault in traced.faults]
                if not traced.plans:
                    table.row(name, None, traced.megabytes, None, None, None, traced.run)
                    continue
                (seconds, value), peak = traced.plans[0], traced.megabytes
                tenth = tenth or (seconds, peak)
                table.row(
                    name, seconds, peak, seconds / tenth[0], peak / tenth[1], f"{value:.15g}", traced.run
                )

    def example(self) -> None:
        command = ["solve", str(self.options.example), *self.flags]
        times = [1000 * product.run(self.binary, command).seconds for _ in range(20 * self.options.repeats)]
        caption = f"{self.options.example.name} as a whole process, in milliseconds."
        Table(caption, "runs", "fastest", "median", "slowest").row(
            len(times), min(times), median(times), max(times)
        )


def chain(events: int, arrangement: str, seed: int) -> str:
    """Both the events and the constraints come in the given arrangement."""
    rng = random.Random(f"chain {events} {seed}")
    declarations = [f"event e{i}" for i in range(events)]
    gaps = [f"time e{i + 1} - e{i} in [{rng.randint(1, 5)}, {rng.randint(5, 10)}]" for i in range(events - 1)]
    for statements in declarations, gaps:
        if arrangement == "reversed":
            statements.reverse()
        elif arrangement == "shuffled":
            rng.shuffle(statements)
    return "\n".join([*declarations, *gaps, ""])


PARTS = {part.__name__: part for part in (Bench.mesh, Bench.chains, Bench.easy, Bench.tenfold, Bench.example)}


def main() -> bool:
    parser = setup.parser(__doc__)
    add, count = parser.add_argument, setup.positive
    add("--parts", nargs="+", choices=PARTS, default=list(PARTS), help="which to run")
    add("--mesh-flows", type=count, default=2000, help="mesh: its size")
    add("--horizons", type=count, nargs="+", default=[3000, 600], help="mesh: the shorter, the more crowded")
    add("--timeout", type=float, default=5, help="mesh, tenfold: the limit that is to be kept")
    add("--events", type=count, nargs="+", default=[10_000, 100_000], help="chains: their lengths")
    add("--easy-flows", type=count, nargs="+", default=[200, 2000], help="easy: the sizes to compare")
    add("--flows", type=count, default=10_000, help="tenfold: of the larger network")
    add("--backbone", type=Path, metavar="GRAPH", help="tenfold: a REPETITA topology, in place of the mesh")
    add(
        "--operations",
        type=count,
        default=100_000,
        help=f"tenfold: of the larger shop, on {MACHINES} machines",
    )
    add("--example", type=Path, default=setup.ROOT / "examples" / "mission.gco", help="example: the file")
    add("--limit", type=float, default=20, help="seconds for a chain or an easy problem")
    add("--repeats", type=count, default=3, help="runs of each of those, of which the median counts")
    add("--seed", type=int, default=1, help="of the problems")
    return Bench.run(parser, PARTS)


if __name__ == "__main__":
    setup.run(main)
