#!/usr/bin/env python3
"""Races gcdo against other solvers, one run after another, and verifies each of gcdo's plans.

gcdo is timed as a whole process, the peers by their solving time alone. Flags that this script does not
know go to gcdo; write them as --flag=value. Exits with 1 on a wrong answer.
"""

import argparse
import math
from collections.abc import Iterator
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from harness import instances, peers, runs, setup, standings
from harness.standings import OURS, Row

PACKAGES = {"OR-Tools": "ortools", "PyJobShop": "pyjobshop", "Z3": "z3-solver"}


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
    add("--bounds", type=Path, metavar="TSV", help="records to check against: file, lower, upper")
    add("--recorded", action="store_true", help="only the problems that --bounds has")
    add("--peers", nargs="+", choices=peers.NAMES, help="in place of those that suit each problem")
    add("--limit", type=float, default=10, help="seconds for each run")
    add("--threads", type=setup.positive, default=1, help="for gcdo and CP-SAT; Z3's optimiser has one")
    add(
        "--peer-threads",
        type=setup.positive,
        help="for CP-SAT, if not as many; 8 turn on its whole portfolio",
    )
    add(
        "--sizes", type=setup.positive, nargs="+", help="in place of each generated suite's or backbone's own"
    )
    add("--seeds", type=setup.positive, default=5, help="problems of each size")
    add("--first-seed", type=int, default=1, help="the seed of the first")
    add("--save", type=Path, metavar="ROWS", help="write each row to this JSON Lines file as it comes")
    add("--load", type=Path, nargs="+", metavar="ROWS", help="run nothing, and report on saved rows")
    add("--plot", type=Path, metavar="SVG", help="draw problems proved against time")
    options, flags = parser.parse_known_args()
    for suite in set(options.suites) - instances.SUITES.keys():
        parser.error(f"no suite `{suite}`; choose from {', '.join(instances.SUITES)}")
    if options.recorded and not options.bounds:
        parser.error("--recorded needs --bounds")
    return options, flags


def race(options: argparse.Namespace, flags: list[str]) -> Iterator[Row]:
    binary = setup.binary(options.binary)
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    field: list[instances.Instance] = []
    for suite in options.suites or ([] if options.instances else ["paper", "congested", "dtp"]):
        field += instances.generated(suite, options.sizes or instances.SUITES[suite], seeds)
    for folder in options.instances:
        field += instances.in_folder(
            folder, options.match, binary, options.sizes or instances.BACKBONE_SIZES, seeds
        )
    published = instances.published_bounds(options.bounds) if options.bounds else {}
    if options.recorded and not (field := [instance for instance in field if instance.name in published]):
        raise RuntimeError(f"{options.bounds} has none of these problems")
    limit, threads, workers = options.limit, options.threads, options.peer_threads or options.threads
    versions = (f"{name} {version(package)}" for name, package in PACKAGES.items())
    setting = "; ".join([f"threads: {threads}, for CP-SAT {workers}", *versions, setup.hardware(), *flags])
    with closing(peers.Referee()) as referee:
        for instance in field:
            ours, faults = runs.ours(binary, instance.script, limit, threads, flags)
            theirs = {
                peer: referee.run(peer, instance, limit, workers) for peer in options.peers or instance.peers
            }
            known = published.get(instance.name)
            faults += runs.contradictions(ours, list(theirs.values()), known)
            record = known[1] if known and math.isfinite(known[1]) else None
            yield Row(instance.suite, instance.name, limit, setting, {OURS: ours, **theirs}, faults, record)


def main() -> bool:
    options, flags = parse_flags()
    setup.require(
        *(["matplotlib"] if options.plot else []), *([] if options.load else ["ortools", "pyjobshop", "z3"])
    )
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
