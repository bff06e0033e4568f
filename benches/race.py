#!/usr/bin/env python3
"""Races gcdo against CP-SAT and Z3, one run after another, and verifies each of gcdo's plans.

gcdo is timed as a whole process, the peers by their solving time alone. Flags that this script does not
know go to gcdo; write them as --flag=value. Exits with 1 on a wrong answer.
"""

import argparse
from collections.abc import Iterator
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from harness import instances, peers, runs, setup, standings
from harness.standings import OURS, Row


def parse_flags() -> tuple[argparse.Namespace, list[str]]:
    parser = setup.parser(__doc__)
    add = parser.add_argument
    add(
        "suites",
        nargs="*",
        metavar="SUITE",
        help=f"of {', '.join(instances.SUITES)}; the first three if neither a suite nor a folder is named",
    )
    instances.add_folder_flags(parser)
    add("--bounds", type=Path, metavar="TSV", help="published makespans to check against: file, lower, upper")
    add(
        "--peers",
        nargs="+",
        choices=peers.NAMES,
        help="in place of cpsat and z3 (cpsat-pinned on large suites)",
    )
    add("--limit", type=float, default=10, help="seconds for each run")
    add("--threads", type=setup.positive, default=1, help="for gcdo and CP-SAT; Z3's optimiser has one")
    add("--sizes", type=setup.positive, nargs="+", help="in place of each generated suite's own")
    add("--seeds", type=setup.positive, default=5, help="problems of each size")
    add("--first-seed", type=int, default=1, help="the seed of the first")
    add("--save", type=Path, metavar="ROWS", help="write each row to this JSON Lines file as it comes")
    add("--load", type=Path, nargs="+", metavar="ROWS", help="run nothing, and report on saved rows")
    add("--plot", type=Path, metavar="SVG", help="draw problems proved against time")
    options, flags = parser.parse_known_args()
    for suite in set(options.suites) - instances.SUITES.keys():
        parser.error(f"no suite `{suite}`; choose from {', '.join(instances.SUITES)}")
    return options, flags


def race(options: argparse.Namespace, flags: list[str]) -> Iterator[Row]:
    binary = setup.binary(options.binary)
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    field = []
    for suite in options.suites or ([] if options.instances else ["paper", "congested", "dtp"]):
        field += instances.generated(suite, options.sizes or instances.SUITES[suite], seeds)
    for folder in options.instances:
        field += instances.in_folder(folder, options.match, binary)
    published = instances.published_bounds(options.bounds) if options.bounds else {}
    limit, threads = options.limit, options.threads
    setting = (
        f"threads: {threads}; OR-Tools {version('ortools')}; Z3 {version('z3-solver')}; "
        f"{setup.hardware()}{''.join(f'; {flag}' for flag in flags)}"
    )
    with closing(peers.Referee()) as referee:
        for instance in field:
            rivals = options.peers or [
                "cpsat",
                "cpsat-pinned" if instance.suite == "congested-large" else "z3",
            ]
            ours, faults = runs.ours(binary, instance.script, limit, threads, flags)
            theirs = {peer: referee.run(peer, instance.script, limit, threads) for peer in rivals}
            faults += runs.contradictions(ours, list(theirs.values()), published.get(instance.name))
            yield Row(instance.suite, instance.name, limit, setting, {OURS: ours, **theirs}, faults)


def main() -> bool:
    options, flags = parse_flags()
    setup.require(*(["matplotlib"] if options.plot else []), *([] if options.load else ["ortools", "z3"]))
    rows = [row for path in options.load or [] for row in standings.load(path)]
    for row in [] if options.load else race(options, flags):
        cells = (f"{solver} {run}" for solver, run in row.runs.items())
        print(f"{row.name:18}", " | ".join(cells), *(f"WRONG: {fault}" for fault in row.faults), flush=True)
        rows.append(row)
        if options.save:
            options.save.write_text("".join(f"{row.to_json()}\n" for row in rows))
    standings.summarise(rows)
    if options.plot:
        standings.plot(rows, options.plot)
    return any(row.faults for row in rows)


if __name__ == "__main__":
    setup.run(main)
