#!/usr/bin/env python3
"""Problems that mix shapes.

`edits` adds a statement that changes little to a problem of one shape, and fails if that spoils the answer.
`plants` solves plants of random traits on two seeds of the solver, and with --before on another build too.
Exits with 1 on a wrong plan, or if more than one edit in twenty spoils its answer.
"""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

from harness import families, mixtures, product, runs, setup, shops
from harness.table import Table

# An edited problem's value may be this many times its base's worse one, and its bound so many times the lower.
DEAREST, WEAKEST = 1.03, 0.9


def bases(seed: int) -> dict[str, str]:
    return {
        "job shop": shops.job_shop(shops.random_jobs(30, 15, seed)),
        "factory": shops.factory(100, families.seeded("factory", 100, seed)).script(),
        "passes": "\n".join([*families.passes(400, families.seeded("passes", 400, seed)), "minimize", ""]),
    }


def edits(script: str, end: int) -> Iterator[tuple[str, str]]:
    """`end` is a time by which a good plan is over."""
    body, _, query = script.rstrip().rpartition("\n")
    tasks = re.findall(r"\btask (\w+)", body)
    first, last = tasks[0], tasks[-1]
    additions = {
        "a budget": "stock cash initial=2\ntake cash amount=1",
        "a loose lag": f"time {last}.end - {first}.start <= {2 * end}",
        "a shared tool": f"resource tool\nuse tool during={first}\nuse tool during={last}",
        "a distant due date": f"distant: soft 1 time {first}.end <= {2 * end}",
        "a horizon": f"horizon {end + end // 16}",
    }
    yield from ((name, f"{body}\n{added}\n{query}\n") for name, added in additions.items())
    measured = re.sub(r"time (\w+\.\w+) (in|[<>]=)", r"time \1 - dawn \2", body)
    yield "times from an event", f"event dawn\ntime dawn == 0\n{measured}\n{query}\n"


def try_edits(binary: Path, options: argparse.Namespace, faults: list[str]) -> bool:
    table, tried, spoilt = (
        Table(setup.hardware(), "problem", "edit".ljust(20), "base".ljust(16), "edited".ljust(34), "spoilt"),
        0,
        0,
    )
    for name, script in bases(options.first_seed).items():
        answers = [
            product.solve(binary, script, [f"--timeout={options.limit}", f"--seed={seed}"]) for seed in (0, 1)
        ]
        plain = [runs.from_result(results[0], seconds) for results, seconds in answers]
        value, bound = max(run.rank for run in plain), min(run.bound or 0 for run in plain)
        for edit, edited in edits(script, int(max(answers[0][0][0]["times"].values()))):
            run, found = runs.ours(binary, edited, options.limit, 1, [])
            is_spoilt = run.rank > DEAREST * value or (run.bound or 0) < WEAKEST * bound
            tried, spoilt = tried + 1, spoilt + is_spoilt
            faults += found
            table.row(name, edit, f"{value:g} >= {bound:g}", run, "yes" if is_spoilt else None)
    print(f"\n{spoilt} of {tried} edits spoil the answer")
    return 20 * spoilt > tried


def try_plants(binary: Path, options: argparse.Namespace, faults: list[str]) -> None:
    table = Table(setup.hardware(), "orders", "traits".ljust(62), "seed 0", "seed 1", "before")
    spreads, gains = [], []
    for orders in options.sizes:
        for seed in range(options.first_seed, options.first_seed + options.seeds):
            traits, script = mixtures.plant(orders, families.seeded("plant", orders, seed))
            answers = [runs.ours(binary, script, options.limit, 1, [f"--seed={own}"]) for own in (0, 1)]
            faults += [fault for _, found in answers for fault in found]
            values = [run.rank for run, _ in answers]
            spreads.append((max(values) + 1) / (min(values) + 1))
            before = runs.ours(options.before, script, options.limit, 1, [])[0] if options.before else None
            if before and not before.proved:
                gains.append(min(2, max(0.5, (values[0] + 1) / (before.rank + 1))))
            table.row(orders, traits, *values, before.rank if before else None)
    print(
        f"\nThe worse seed's value is {geometric_mean(spreads):.3f} of the better one's, and {max(spreads):.2f} at most."
    )
    if gains:
        print(f"Where the other build proves nothing, the values are {geometric_mean(gains):.3f} of its own.")


def main() -> bool:
    parser = setup.parser(__doc__)
    add = parser.add_argument
    add("--tables", nargs="+", choices=["edits", "plants"], default=["edits", "plants"], help="which to make")
    add("--limit", type=float, default=4, help="seconds for each run")
    add("--sizes", type=setup.positive, nargs="+", default=[15, 40, 120], help="the orders of a plant")
    add("--seeds", type=setup.positive, default=6, help="plants of each size")
    add("--first-seed", type=int, default=1, help="of the problems")
    add("--before", type=Path, help="another build of gcdo, to compare the plants' values with")
    options = parser.parse_args()
    binary = setup.binary(options.binary)
    faults: list[str] = []
    is_spoilt = "edits" in options.tables and try_edits(binary, options, faults)
    if "plants" in options.tables:
        try_plants(binary, options, faults)
    return setup.report(faults) or is_spoilt


if __name__ == "__main__":
    setup.run(main)
