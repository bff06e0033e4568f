#!/usr/bin/env python3
"""What a session saves over fresh solves, and whether its memory stays flat.

A round is push, one new random soft `prec`, minimize, pop. Rounds follow a first solve, and are timed from
outside, through the pipe; fresh solves are timed by gcdo's own clock, without start-up and reading.
Flags that this script does not know go to gcdo. Exits with 1 on a wrong answer.
"""

import itertools
import random
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

from harness import check, families, product, reader, runs, setup
from harness.table import Table


def congested(flows: int, seed: int) -> tuple[str, Iterator[str]]:
    """A problem without its query, and endless changes to it."""
    script = families.generate("congested", flows, seed).removesuffix("minimize\n")
    events, rng = reader.read(script)[-1].events, random.Random(f"changes {flows} {seed}")
    changes = (
        "extra: soft {} prec {} < {}".format(rng.randint(1, 9), *rng.sample(events, 2))
        for _ in itertools.count()
    )
    return script, changes


def one_round(change: str) -> str:
    return f"push\n{change}\nminimize\npop"


def as_run(result: product.Result) -> runs.Run:
    return runs.from_result(result, float(result["stats"]["seconds"]))


def compare(binary: Path, flags: list[str], flows: int, seeds: range, rounds: int) -> list[str]:
    caption = f"{rounds} rounds on congested {flows}, against as many fresh solves. Times are in seconds."
    table = Table(caption, "seed", "first solve", "rounds", "fresh", "ratio", "both proved")
    faults, ratios = [], []
    for seed in seeds:
        script, endless = congested(flows, seed)
        changes = list(itertools.islice(endless, rounds))
        with product.session(binary, flags) as session:
            first, _ = session.ask(f"{script}minimize")
            answers = [session.ask(one_round(change)) for change in changes]
        fresh_seconds, proved = 0.0, 0
        for change, (result, _) in zip(changes, answers):
            changed = f"{script}{change}\nminimize\n"
            (fresh,), _ = product.solve(binary, changed, flags)
            problem = reader.read(changed)[-1]
            found = [*check.faults(problem, result), *check.faults(problem, fresh)]
            found += runs.contradictions(as_run(result), [as_run(fresh)])
            faults += [f"WRONG: seed {seed}, `{change}`: {fault}" for fault in found]
            fresh_seconds += as_run(fresh).seconds
            proved += as_run(result).proved and as_run(fresh).proved
        round_seconds = sum(seconds for _, seconds in answers)
        ratios.append(round_seconds / fresh_seconds)
        table.row(seed, as_run(first).seconds, round_seconds, fresh_seconds, ratios[-1], f"{proved}/{rounds}")
    print(f"\nRatio: {geometric_mean(ratios):.3g} as a geometric mean, {max(ratios):.3g} at worst.")
    return faults


def watch_memory(binary: Path, flags: list[str], flows: int, rounds: int) -> None:
    table = Table(f"Resident memory over {rounds} rounds on congested {flows}.", "round", "MB")
    script, changes = congested(flows, 1)
    marks = {1, rounds // 100, rounds // 10, rounds // 4, rounds // 2, rounds}
    with product.session(binary, flags) as session:
        session.ask(f"{script}minimize")
        for done, change in zip(range(1, rounds + 1), changes):
            session.ask(one_round(change))
            if done in marks:
                table.row(done, session.megabytes("VmRSS"))


def main() -> bool:
    parser = setup.parser(__doc__)
    parser.add_argument("--flows", type=setup.positive, default=40, help="the size of the timed problem")
    parser.add_argument("--rounds", type=setup.positive, default=20, help="timed rounds for each seed")
    parser.add_argument("--seeds", type=setup.positive, default=5, help="how many problems")
    parser.add_argument("--first-seed", type=int, default=1, help="the seed of the first")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each query")
    parser.add_argument(
        "--memory-flows", type=setup.positive, default=10, help="the size of the small problem"
    )
    parser.add_argument("--memory-rounds", type=int, default=10_000, help="rounds on it; 0 for none")
    options, flags = parser.parse_known_args()
    binary, flags = setup.binary(options.binary), [f"--timeout={options.limit:g}", *flags]
    print(setup.hardware())
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    faults = compare(binary, flags, options.flows, seeds, options.rounds)
    if options.memory_rounds > 0:
        watch_memory(binary, flags, options.memory_flows, options.memory_rounds)
    return setup.report(faults)


if __name__ == "__main__":
    setup.run(main)
