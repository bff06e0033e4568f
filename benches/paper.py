#!/usr/bin/env python3
"""The experiment of Chen, Zhang, Fang and Williams (2021), on problems from `gcdo generate`.

Only feasible problems are trials. The default search finds them, in the order of their seeds, and each
search takes the first ones. Every plan is verified. Exits with 1 on a wrong answer.
"""

import argparse
import sys
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from harness import check, product, reader, runs, setup
from harness.table import Table, mean

TRIALS = {"default": 100, "tree": 100, "cdito": 20, "milp": 20}
SIZES = (5, 10, 15, 20, 25, 30)
# The paper's η of 100 trials at 30 s, with Gurobi for the MILP.
PUBLISHED = {
    "tree": (100, 81, 80, 77, 73, 57),
    "cdito": (100, 9, 3, 0, 0, 0),
    "milp": (100, 74, 41, 52, 47, 19),
}
LEGEND = """t1, γ1: mean seconds to the first plan, and its mean cost. γ: mean cost of the best plan.
γ*: the default search's γ on the same trials. These four cover the trials with a plan.
η: percentage proved optimal. ζ: calls to g over orders visited. Slowest: seconds of a whole process."""


@dataclass(frozen=True)
class Trial:
    seed: int
    run: runs.Run
    stats: product.Result
    faults: list[str]
    handed_over: bool  # from the MILP to an exact search


def attempt(binary: Path, search: str, limit: float, flows: int, seed: int) -> Trial:
    script = product.generate(binary, flows=flows, seed=seed)
    flags = [f"--timeout={limit:g}", *([] if search == "default" else [f"--search={search}"])]
    (result,), seconds = product.solve(binary, script, flags)
    stats, faults = result["stats"], list(check.faults(reader.read(script)[-1], result))
    handed_over = search == "milp" and bool(stats["orders"] or stats.get("decisions"))
    return Trial(seed, runs.Run(result["status"], result.get("cost"), seconds), stats, faults, handed_over)


def feasible_trials(
    pool: Executor, binary: Path, limit: float, flows: int, count: int
) -> tuple[list[Trial], list[Trial]]:
    """The default search's first `count` trials with a plan, and those passed over on the way."""
    kept: list[Trial] = []
    passed: list[Trial] = []
    while len(kept) < count:
        if len(passed) > 20 * count:
            sys.exit(f"the default search finds next to no feasible problem of {flows} flows in {limit:g} s")
        seeds = range(len(kept) + len(passed) + 1, count + len(passed) + 1)
        for trial in pool.map(partial(attempt, binary, "default", limit, flows), seeds):
            (passed if trial.run.best is None else kept).append(trial)
    return kept, passed


def figures(search: str, flows: int, trials: list[Trial], references: list[Trial]) -> list[object]:
    planned = [(trial, other) for trial, other in zip(trials, references) if trial.run.best is not None]
    proved = sum(trial.run.status == "optimal" and not trial.handed_over for trial in trials)
    orders, evaluations = (sum(trial.stats[count] for trial in trials) for count in ("orders", "evaluations"))
    return [
        len(planned),
        mean(trial.stats["first_solution_seconds"] for trial, _ in planned),
        mean(trial.stats["first_cost"] for trial, _ in planned),
        mean(trial.run.rank for trial, _ in planned),
        mean(other.run.rank for _, other in planned),
        100 * proved / len(trials),
        dict(zip(SIZES, PUBLISHED.get(search, ()))).get(flows),
        evaluations / orders if orders and search != "milp" else None,
        max(trial.run.seconds for trial in trials),
    ]


def per_search(text: str) -> dict[str, float]:
    """`SEARCH=VALUE`, or a bare value for all searches."""
    search, _, value = text.rpartition("=")
    if search and search not in TRIALS or float(value) < 0:
        raise argparse.ArgumentTypeError(f"write NUMBER or SEARCH=NUMBER, with one of {', '.join(TRIALS)}")
    return dict.fromkeys([search] if search else TRIALS, float(value))


def main() -> bool:
    parser = setup.parser(__doc__)
    parser.add_argument("--flows", type=setup.positive, nargs="+", default=SIZES, help="the sizes")
    parser.add_argument(
        "--trials",
        type=per_search,
        nargs="+",
        default=[TRIALS],
        metavar="[SEARCH=]N",
        help="trials of each size; 0 leaves a search out",
    )
    parser.add_argument(
        "--limit",
        type=per_search,
        nargs="+",
        default=[dict.fromkeys(TRIALS, 1)],
        metavar="[SEARCH=]SECONDS",
        help="for each trial",
    )
    parser.add_argument("--jobs", type=setup.positive, default=2, help="trials that run at once")
    options = parser.parse_args()
    counts = TRIALS | {search: int(count) for given in options.trials for search, count in given.items()}
    limits = dict.fromkeys(TRIALS, 1.0) | {
        search: limit for given in options.limit for search, limit in given.items()
    }
    binary, faults = setup.binary(options.binary), []
    print(f"{setup.hardware()}; {options.jobs} trials at once.\n{LEGEND}")
    with ProcessPoolExecutor(options.jobs) as pool:
        drawn = {
            flows: feasible_trials(pool, binary, limits["default"], flows, max(counts.values()))
            for flows in options.flows
        }
        statuses = [trial.run.status for _, passed in drawn.values() for trial in passed]
        print(f"Left out: {statuses.count('infeasible')} infeasible, {statuses.count('unknown')} undecided.")
        for search, count in ((search, count) for search, count in counts.items() if count):
            caption = f"{search}: {count} trials of each size, {limits[search]:g} s each."
            table = Table(caption, "flows", "plans", "t1", "γ1", "γ", "γ*", "η", "paper's η", "ζ", "slowest")
            handed_over = 0
            for flows, (kept, _) in drawn.items():
                trials = references = kept[:count]
                if search != "default":
                    seeds = [trial.seed for trial in references]
                    trials = list(pool.map(partial(attempt, binary, search, limits[search], flows), seeds))
                table.row(flows, *figures(search, flows, trials, references))
                handed_over += sum(trial.handed_over for trial in trials)
                for trial, other in zip(trials, references):
                    for fault in [*trial.faults, *runs.contradictions(trial.run, [other.run])]:
                        faults.append(f"WRONG: {search}, --flows {flows} --seed {trial.seed}: {fault}")
            if handed_over:
                print(f"\nThe back end failed on {handed_over} trials, which do not count as proved.")
    print("", *faults, f"{len(faults)} wrong", sep="\n")
    return bool(faults)


if __name__ == "__main__":
    setup.run(main)
