#!/usr/bin/env python3
"""Flows over a contact plan, and the same tasks under a month and under a year of shifts.

Memory is the peak of a second run, as Linux reports it. Every plan is held against its windows. Flags that this
script does not know go to gcdo; write them as --flag=value. Exits with 1 on a wrong answer.
"""

import itertools
import json
import random
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from harness import product, setup
from harness.bench import Parts
from harness.table import Table

HOUR, DAY = 3600, 86400
CONTACT = re.compile(r"link (\S+) (<?->) (\S+) bandwidth=([\d.]+)kbps.* from=([\d.]+)s to=([\d.]+)s")


@dataclass(frozen=True)
class Window:
    """An amount of a link or resource for a time: what is there, or what is taken."""

    of: tuple[str, ...]
    start: Fraction
    end: Fraction
    amount: Fraction


def overloads(supplies: list[Window], loads: list[Window]) -> Iterator[str]:
    changes: dict[tuple[str, ...], dict[Fraction, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    for sign, windows in (1, supplies), (-1, loads):
        for window in windows:
            changes[window.of][window.start] += sign * window.amount
            changes[window.of][window.end] -= sign * window.amount
    for of, by_time in changes.items():
        if min(itertools.accumulate(change for _, change in sorted(by_time.items()))) < 0:
            yield f"{' -> '.join(of)} is overloaded, or used outside its windows"


def relay_plan(rng: random.Random) -> str:
    """Two days in which three orbiters pass over two rovers and three ground stations."""
    lines = []
    for orbiter in range(3):
        for other, kbps in ("rover0", 128), ("rover1", 128), *((f"station{i}", 1024) for i in range(3)):
            for orbit in range(0, 2 * DAY, 2 * HOUR):
                start = orbit + rng.randrange(0, HOUR, 60)
                times = f"from={start}s to={start + rng.randrange(300, 1800, 60)}s"
                lines.append(f"link orbiter{orbiter} <-> {other} bandwidth={kbps}kbps {times}")
    lines += [f"link station{i} <-> base bandwidth=10000kbps from=0s to={2 * DAY}s" for i in range(3)]
    return "\n".join(lines)


def read_contacts(script: str) -> list[Window]:
    contacts = []
    for one, arrow, other, kbps, start, end in CONTACT.findall(script):
        ends = one.strip('"'), other.strip('"')
        for hop in [ends, ends[::-1]][: 1 + (arrow == "<->")]:
            contacts.append(Window(hop, Fraction(start), Fraction(end), Fraction(kbps)))
    if not contacts:
        raise RuntimeError("the plan has no contacts")
    return contacts


def draw_flow(contacts: list[Window], rng: random.Random) -> Window:
    """A path of up to three contacts that are open together, with when they are and the least bandwidth."""
    path = rng.choice(contacts)
    for _ in range(rng.randrange(3)):
        onward = [c for c in contacts if c.of[0] == path.of[-1] and c.of[1] not in path.of]
        if onward := [c for c in onward if min(c.end, path.end) - max(c.start, path.start) >= 60]:
            hop = rng.choice(onward)
            times = max(hop.start, path.start), min(hop.end, path.end)
            path = Window((*path.of, hop.of[1]), *times, min(hop.amount, path.amount))
    return path


class Bench(Parts):
    def solve(self, script: str) -> tuple[product.Result, float]:
        return self.median(script, self.options.limit, self.options.repeats)

    def contacts(self) -> None:
        plan, count = self.options.plan, self.options.flows
        if plan:
            network = f"include {json.dumps(str(plan.resolve()), ensure_ascii=False)}"
            contacts = read_contacts(product.run(self.binary, ["import", str(plan)]).output)
        else:
            contacts = read_contacts(network := relay_plan(random.Random(self.options.seed)))
        caption = f"{count} flows over {len(contacts)} contacts. Times are in seconds."
        table = Table(
            caption, "flows", "status", "first plan", "its cost", "cost", "bound", "process", first_width=24
        )
        for name, hours, prefix, suffix in [
            ("hard, at any time", 10**4, "", ""),
            ("soft, within 1 h", 1, "soft {} ", ""),
            ("soft, on fixed routes", 1, "soft {} ", " route=fixed"),
        ]:
            rng, lines, throughputs = random.Random(f"flows {self.options.seed}"), [network], {}
            for i in range(count):
                path = draw_flow(contacts, rng)
                duration = max(1, int(min(path.end - path.start, Fraction(HOUR)) * rng.randint(20, 90) / 100))
                throughputs[f"f{i}"] = kbps = Fraction(max(1, int(path.amount * rng.randint(20, 70))), 100)
                window = max(0, int(path.start) - hours * HOUR // 2), int(path.start) + hours * HOUR // 2
                flow = f'flow "{path.of[0]}" -> "{path.of[-1]}" during=t{i} throughput={float(kbps)}{suffix}'
                lines += [f"task t{i} duration={duration}", f"time t{i}.start in [{window[0]}, {window[1]}]"]
                lines.append(f"f{i}: {prefix.format(rng.randint(1, 9))}{flow}")
            result, seconds = self.solve("\n".join([*lines, "minimize", ""]))
            self.faults += [
                f"WRONG: {name}: {fault}" for fault in route_faults(result, contacts, throughputs)
            ]
            first = result["stats"].get("first_solution_seconds")
            costs = result["stats"].get("first_cost"), result.get("cost"), result.get("lower_bound")
            table.row(name, result["status"], first and float(first), *costs, seconds)

    def shifts(self) -> None:
        for count in self.options.tasks:
            self.month_and_year(count)

    def month_and_year(self, count: int) -> None:
        rng, size = random.Random(f"shifts {self.options.seed}"), 1 + count // 100
        crews = [f"crew{i}" for i in range(4)]
        uses = [rng.choice(crews) for _ in range(count)]
        tasks = [
            f"task t{i} duration={rng.randrange(30, 300, 15)}min; use {uses[i]} during=t{i}"
            for i in range(count)
        ]
        tasks += [f"prec t{i - 1}.end < t{i}.start" for i in range(count) if i % 4]
        caption = (
            f"{count} tasks on {len(crews)} crews of {size} that work from 8h to 16h. Times are in seconds."
        )
        headings = "status", "makespan", "first plan", "process", "peak MB", "time ratio", "memory ratio"
        table = Table(caption, "query", "days", *headings, first_width=17)
        for query in "check", "minimize makespan":
            month = None
            for days in 30, 365:
                hours = [
                    (Fraction(day * DAY + 8 * HOUR), Fraction(day * DAY + 16 * HOUR)) for day in range(days)
                ]
                shifts = [Window((crew,), *times, Fraction(size)) for crew in crews for times in hours]
                declared = [
                    f"resource {s.of[0]} capacity={s.amount} from={s.start / HOUR}h to={s.end / HOUR}h"
                    for s in shifts
                ]
                script = "\n".join([*declared, *tasks, query, ""])
                result, seconds = self.solve(script)
                peak = self.peak(script, self.options.limit)
                if times := result.get("times"):
                    loads = [
                        Window((uses[i],), times[f"t{i}.start"], times[f"t{i}.end"], Fraction(1))
                        for i in range(count)
                    ]
                    self.faults += [f"WRONG: {days} days: {fault}" for fault in overloads(shifts, loads)]
                month, first = month or (seconds, peak), result["stats"].get("first_solution_seconds")
                figures = first and float(first), seconds, peak, seconds / month[0], peak / month[1]
                table.row(query, days, result["status"], result.get("objective"), *figures)


def route_faults(
    result: product.Result, contacts: list[Window], throughputs: dict[str, Fraction]
) -> Iterator[str]:
    if "times" not in result:
        return
    times, loads = result["times"], []
    covered: dict[str, Fraction] = defaultdict(Fraction)
    for route in result.get("routes", []):
        start, end = times[route["from"]], times[route["to"]]
        covered[route["flow"]] += end - start
        loads += [
            Window(hop, start, end, throughputs[route["flow"]]) for hop in itertools.pairwise(route["path"])
        ]
    for flow in sorted(throughputs.keys() - result["relaxed"]):
        if covered[flow] != times[f"t{flow[1:]}.end"] - times[f"t{flow[1:]}.start"]:
            yield f"the routes of {flow} do not cover its task"
    yield from overloads(contacts, loads)


PARTS = {part.__name__: part for part in (Bench.contacts, Bench.shifts)}


def main() -> bool:
    parser = setup.parser(__doc__)
    add, count = parser.add_argument, setup.positive
    add(
        "plan",
        nargs="?",
        type=Path,
        help="contacts: an ION or HDTN contact plan, in place of a generated one",
    )
    add("--parts", nargs="+", choices=PARTS, default=list(PARTS), help="which to run")
    add("--flows", type=count, default=200, help="contacts: how many")
    add("--tasks", type=count, nargs="+", default=[200, 2000], help="shifts: how many")
    add("--limit", type=float, default=1, help="seconds for a query")
    add("--repeats", type=count, default=3, help="runs of each, of which the median counts")
    add("--seed", type=int, default=1, help="of the problems")
    return Bench.run(parser, PARTS)


if __name__ == "__main__":
    setup.run(main)
