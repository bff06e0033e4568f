#!/usr/bin/env python3
"""The experiment of Chen, Zhang, Fang and Williams (2021), on problems from `gcdo generate`.

searches   The paper's table, for each search.
additions  What each of the additions of `tree` to `plain` buys.
auto       Whether the default search gains by giving the tree work.

Only feasible problems are trials. The default search finds them, in the order of their seeds, and each
search takes the first ones. Every plan is verified. Exits with 1 on a wrong answer.
"""

import argparse
import sys
from collections.abc import Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from harness import check, families, product, reader, runs, setup
from harness.table import Table, mean

TRIALS = {"default": 100, "tree": 100, "plain": 20, "cdito": 20, "milp": 20, "additions": 50, "auto": 20}
LIMITS = dict.fromkeys(TRIALS, 1.0) | {"additions": 0.2}
SEARCHES = ("default", "tree", "plain", "cdito", "milp")
SIZES = (5, 10, 15, 20, 25, 30)
# The paper's η of 100 trials at 30 s, with Gurobi for the MILP.
GCDO = (100, 81, 80, 77, 73, 57)
PUBLISHED = {"tree": GCDO, "plain": GCDO, "cdito": (100, 9, 3, 0, 0, 0), "milp": (100, 74, 41, 52, 47, 19)}
LEGEND = """t1, γ1: mean seconds to the first plan, and its mean cost. γ: mean cost of the best plan.
γ*: the default search's γ on the same trials. These four cover the trials with a plan.
η: percentage proved optimal. ζ: calls to g over orders visited. Slowest: seconds of a whole process."""

VARIANTS = {
    "plain": "--search=plain",
    "+ timed root": "--search=tree --tree-without=bounds,mending,proving,greedy",
    "+ capacity bounds": "--search=tree --tree-without=mending,proving,greedy",
    "+ mending restarts": "--search=tree --tree-without=proving,greedy",
    "+ greedy roots": "--search=tree --tree-without=proving",
    "+ proving restarts = tree": "--search=tree",
    "tree without bounds": "--search=tree --tree-without=bounds",
    "tree without mending": "--search=tree --tree-without=mending",
}
# `generate` is gcdo's own generator, and the others are the harness's families.
AUTO_SUITES = (
    ("generate", 4),
    ("generate", 30),
    ("generate", 60),
    ("generate", 100),
    ("congested", 20),
    ("congested", 30),
    ("dtp", 8),
    ("dtp", 15),
)
# What the default search gives the tree before all else.
SHARES = {
    "no tree": "--tree-budget=0",
    "100 steps": "--tree-budget=100",
    "1000 steps": "--tree-budget=1000",
}
RUNS = 3


@dataclass(frozen=True)
class Problem:
    name: str
    script: str


@dataclass(frozen=True)
class Trial:
    problem: Problem
    run: runs.Run
    stats: product.Result
    faults: list[str]
    handed_over: bool  # from the MILP to an exact search


def attempt(binary: Path, flags: str, limit: float, problem: Problem) -> Trial:
    (result,), seconds = product.solve(binary, problem.script, [f"--timeout={limit:g}", *flags.split()])
    stats, faults = result["stats"], check.faults(reader.read(problem.script)[-1], result)
    handed_over = flags == "--search=milp" and bool(stats["orders"] or stats.get("decisions"))
    return Trial(problem, runs.from_result(result, seconds), stats, faults, handed_over)


@dataclass
class Experiment:
    pool: Executor
    binary: Path
    first_seed: int
    counts: dict[str, int]
    limits: dict[str, float]
    faults: list[str] = field(default_factory=list)
    drawn: dict[tuple[str, int], list[Trial]] = field(default_factory=dict)

    def draw(self, family: str, size: int, seed: int) -> Problem:
        name = f"{family} {size}, seed {seed}"
        if family == "generate":
            return Problem(name, product.generate(self.binary, flows=size, seed=seed))
        return Problem(name, families.generate(family, size, seed))

    def solve(self, flags: str, limit: float, problems: Sequence[Problem]) -> list[Trial]:
        trials = list(self.pool.map(partial(attempt, self.binary, flags, limit), problems))
        self.faults += [f"{each.problem.name} {flags}: {fault}" for each in trials for fault in each.faults]
        return trials

    def references(self, family: str, size: int, count: int) -> list[Trial]:
        """The default search's first `count` trials with a plan."""
        drawn = self.drawn.setdefault((family, size), [])
        while len(kept := [trial for trial in drawn if trial.run.best is not None]) < count:
            if len(drawn) > 20 * count:
                sys.exit(f"the default search finds next to no feasible problem of {family} {size}")
            seeds = range(self.first_seed + len(drawn), self.first_seed + len(drawn) + count - len(kept))
            drawn += self.solve("", self.limits["default"], [self.draw(family, size, seed) for seed in seeds])
        return kept[:count]

    def repeat(self, flags: str, limit: float, references: Sequence[Trial]) -> list[Trial]:
        """The same problems under other flags."""
        trials = self.solve(flags, limit, [reference.problem for reference in references])
        for trial, reference in zip(trials, references):
            faults = runs.contradictions(trial.run, [reference.run])
            self.faults += [f"{trial.problem.name} {flags}: {fault}" for fault in faults]
        return trials


def percent_proved(trials: Sequence[Trial]) -> float:
    return (
        100 * sum(trial.run.status == "optimal" and not trial.handed_over for trial in trials) / len(trials)
    )


def figures(search: str, flows: int, trials: list[Trial], references: list[Trial]) -> list[object]:
    planned = [(trial, other) for trial, other in zip(trials, references) if trial.run.best is not None]
    orders, evaluations = (sum(trial.stats[count] for trial in trials) for count in ("orders", "evaluations"))
    return [
        len(planned),
        mean(trial.stats["first_solution_seconds"] for trial, _ in planned),
        mean(trial.stats["first_cost"] for trial, _ in planned),
        mean(trial.run.rank for trial, _ in planned),
        mean(other.run.rank for _, other in planned),
        percent_proved(trials),
        dict(zip(SIZES, PUBLISHED.get(search, ()))).get(flows),
        evaluations / orders if orders and search != "milp" else None,
        max(trial.run.seconds for trial in trials),
    ]


def compare_searches(experiment: Experiment, sizes: Sequence[int]) -> None:
    print(f"\n{LEGEND}")
    for search in (search for search in SEARCHES if experiment.counts[search]):
        count, limit, handed_over = experiment.counts[search], experiment.limits[search], 0
        caption = f"{search}: {count} trials of each size, {limit:g} s each."
        table = Table(caption, "flows", "plans", "t1", "γ1", "γ", "γ*", "η", "paper's η", "ζ", "slowest")
        for flows in sizes:
            trials = references = experiment.references("generate", flows, count)
            if search != "default":
                trials = experiment.repeat(f"--search={search}", limit, references)
            table.row(flows, *figures(search, flows, trials, references))
            handed_over += sum(trial.handed_over for trial in trials)
        if handed_over:
            print(f"\nThe back end failed on {handed_over} trials, which do not count as proved.")


def compare_additions(experiment: Experiment, sizes: Sequence[int]) -> None:
    count, limit = experiment.counts["additions"], experiment.limits["additions"]
    caption = (
        f"{count} trials of each size, {limit:g} s each: percent with a plan / an optimal one / a proof."
    )
    table = Table(caption, "search", *(f"{flows} flows".ljust(15) for flows in sizes), first_width=25)

    def cell(flags: str, flows: int) -> str:
        references = experiment.references("generate", flows, count)
        trials = experiment.repeat(flags, limit, references)
        planned = sum(trial.run.best is not None for trial in trials)
        best = sum(trial.run.rank <= reference.run.rank for trial, reference in zip(trials, references))
        return f"{100 * planned / count:.0f} / {100 * best / count:.0f} / {percent_proved(trials):.0f}"

    for name, flags in VARIANTS.items():
        table.row(name, *(cell(flags, flows) for flows in sizes))


def compare_shares(experiment: Experiment) -> None:
    count, limit = experiment.counts["auto"], experiment.limits["auto"]
    caption = (
        f"The default search with so much work for the tree, on {count} trials of {limit:g} s: the geometric\n"
        f"mean of its milliseconds, each the best of {RUNS} runs. No proof counts as twice the limit."
    )
    table = Table(caption, "problems", *SHARES, "unproved", first_width=12)
    for family, size in AUTO_SUITES:
        references = experiment.references(family, size, count)
        best = {share: [2 * limit] * count for share in SHARES}
        for share in [*SHARES] * RUNS:
            for index, trial in enumerate(experiment.repeat(SHARES[share], limit, references)):
                if trial.run.proved:
                    best[share][index] = min(best[share][index], max(float(trial.stats["seconds"]), 1e-6))
        unproved = sum(times.count(2 * limit) for times in best.values())
        table.row(f"{family} {size}", *(1000 * geometric_mean(times) for times in best.values()), unproved)


def per_search(text: str) -> dict[str, float]:
    """`NAME=VALUE`, or a bare value for all."""
    name, _, value = text.rpartition("=")
    if name and name not in TRIALS or float(value) < 0:
        raise argparse.ArgumentTypeError(f"write NUMBER or NAME=NUMBER, with one of {', '.join(TRIALS)}")
    return dict.fromkeys([name] if name else TRIALS, float(value))


def main() -> bool:
    parser = setup.parser(__doc__)
    tables = ("searches", "additions", "auto")
    parser.add_argument("--tables", choices=tables, nargs="+", default=tables, help="what to measure")
    parser.add_argument("--flows", type=setup.positive, nargs="+", help="the sizes, if not 5 to 30")
    for flag, default, unit, meaning in (
        ("--trials", TRIALS, "N", "trials of each size, for a search or a table; 0 leaves it out"),
        ("--limit", LIMITS, "SECONDS", "for each trial"),
    ):
        parser.add_argument(
            flag, type=per_search, nargs="+", default=[default], metavar=f"[NAME=]{unit}", help=meaning
        )
    parser.add_argument("--first-seed", type=int, default=1001, help="the tree was tuned on seeds below 1000")
    parser.add_argument("--jobs", type=setup.positive, default=2, help="trials that run at once")
    options = parser.parse_args()
    counts = TRIALS | {name: int(count) for given in options.trials for name, count in given.items()}
    limits = LIMITS | {name: limit for given in options.limit for name, limit in given.items()}
    binary = setup.binary(options.binary)
    print(f"{setup.hardware()}; {options.jobs} trials at once.")
    with ProcessPoolExecutor(options.jobs) as pool:
        experiment = Experiment(pool, binary, options.first_seed, counts, limits)
        if "searches" in options.tables:
            compare_searches(experiment, options.flows or SIZES)
        if "additions" in options.tables and counts["additions"]:
            compare_additions(experiment, options.flows or SIZES[1::2])
        if "auto" in options.tables and counts["auto"]:
            compare_shares(experiment)
    statuses = [trial.run.status for drawn in experiment.drawn.values() for trial in drawn]
    print(f"\nLeft out: {statuses.count('infeasible')} infeasible, {statuses.count('unknown')} undecided.")
    print(*(f"WRONG: {fault}" for fault in experiment.faults), f"{len(experiment.faults)} wrong", sep="\n")
    return bool(experiment.faults)


if __name__ == "__main__":
    setup.run(main)
