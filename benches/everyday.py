#!/usr/bin/env python3
"""Lists the small everyday problems that CP-SAT proves in under a second and gcdo does not in five.

Times are processor seconds, so a busy machine gives the same list. gcdo goes first, and CP-SAT runs only on
what gcdo does not prove as soon: with one worker, then with its portfolio of eight on two cores' time.
Flags that this script does not know go to gcdo; write them as --flag=value. Exits with 1 on a wrong answer
or a stall.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path

from harness import check, everyday, product, reader, runs, setup
from harness.runs import Run
from harness.table import Table

# CP-SAT's workers, and the cores whose time they share.
PORTFOLIOS = (1, 1), (8, 2)


@dataclass(frozen=True)
class Outcome:
    ours: Run
    theirs: Run | None
    faults: list[str]

    @property
    def stalls(self) -> bool:
        return not self.ours.proved and self.theirs is not None and self.theirs.proved

    def __str__(self) -> str:
        return " | ".join(
            [f"gcdo {self.ours}", f"CP-SAT {self.theirs}", *(f"WRONG: {f}" for f in self.faults)]
        )


def compare(binary: Path, script: str, options: argparse.Namespace, flags: list[str]) -> Outcome:
    from harness.peers import cpsat  # OR-Tools may be installed only once the script has started.

    problem, faults, theirs = reader.read(script)[-1], [], None

    def attempt(limit: float) -> Run:
        result, seconds = product.solve_within(binary, script, limit, flags)
        faults.extend(check.faults(problem, result))
        return runs.from_result(result, seconds)

    ours = attempt(min(options.peer_limit, options.limit))
    for workers, cores in PORTFOLIOS if options.compare_all or not ours.proved else ():
        theirs = cpsat.solve(problem, cores * options.peer_limit, workers, by_processor=True)
        if theirs.proved or ours.proved:
            break
    if theirs and theirs.proved and not ours.proved:
        ours = attempt(options.limit)
    return Outcome(ours, theirs, [*faults, *runs.contradictions(ours, [theirs] if theirs else [])])


def main() -> bool:
    parser = setup.parser(__doc__)
    add, shapes = parser.add_argument, list(everyday.SHAPES)
    add("--shapes", nargs="+", choices=shapes, default=shapes, metavar="SHAPE", help="which to run")
    add("--seeds", type=setup.positive, default=10, help="problems of each shape")
    add("--first-seed", type=int, default=1, help="the seed of the first")
    add("--limit", type=float, default=5, help="seconds for gcdo")
    add("--peer-limit", type=float, default=1, help="seconds for CP-SAT")
    add("--compare-all", action="store_true", help="hold every answer against CP-SAT's")
    add("--keep", type=Path, metavar="FOLDER", help="save the scripts that stall or go wrong here")
    add("--verbose", action="store_true", help="also list the problems that neither proves")
    options, flags = parser.parse_known_args()
    setup.require("ortools")
    binary = setup.binary(options.binary)
    outcomes: dict[str, list[Outcome]] = {shape: [] for shape in options.shapes}
    for seed in range(options.first_seed, options.first_seed + options.seeds):
        for shape, own in outcomes.items():
            script = everyday.generate(shape, seed)
            own.append(outcome := compare(binary, script, options, flags))
            falls_short = outcome.stalls or outcome.faults
            if falls_short or (options.verbose and not outcome.ours.proved):
                print(f"{f'{shape} {seed}':16} {outcome}", flush=True)
            if falls_short and options.keep:
                setup.keep(options.keep / f"{shape}-{seed}.gco", f"# {outcome}\n{script}")
    caption = f"{setup.hardware()}. Open problems are those that neither proves in {options.peer_limit:g} s."
    table = Table(caption, "shape", "problems", "proved", "stalls", "open", "wrong", first_width=12)
    every = [outcome for own in outcomes.values() for outcome in own]
    for shape, own in (outcomes | {"all": every}).items():
        proved, stalls = sum(o.ours.proved for o in own), sum(o.stalls for o in own)
        table.row(
            shape, len(own), proved, stalls, len(own) - proved - stalls, sum(bool(o.faults) for o in own)
        )
    return any(outcome.stalls or outcome.faults for outcome in every)


if __name__ == "__main__":
    setup.run(main)
