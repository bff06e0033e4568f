#!/usr/bin/env python3
"""Large, easy problems must get a good plan in time and in little memory.

Each must have the verdict that is plain from its making, and a shop's makespan must be within a stated
share of its busiest machine's load or its longest job. Flags that this script does not know go to gcdo;
write them as --flag=value. Exits with 1 if a problem falls short.
"""

import argparse
import itertools
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from harness import check, product, public, reader, runs, setup, shops
from harness.table import Table

GRACE_SECONDS = 0.5


@dataclass(frozen=True)
class Case:
    script: str
    has_plan: bool = True
    makespan: float | None = None  # the longest that will do


def shop(jobs: list[shops.Job], share: float) -> Case:
    return Case(shops.job_shop(jobs), makespan=share * shops.plain_bound(jobs))


def random_shop(jobs: int, machines: int, share: float) -> Case:
    return shop(shops.random_jobs(jobs, machines, seed=1), share)


def relative_windows(size: int) -> Case:
    """Windows that hang on an event, and not on time 0."""
    rng, lines = random.Random(1), ["event begin", "resource m0", "resource m1", "resource m2"]
    for i in range(size):
        lines += [f"task t{i} duration={rng.randint(1, 20)}", f"use m{i % 3} during=t{i}"]
        lines.append(f"time t{i}.start - begin in [0, {5 * size}]")
    return Case("\n".join([*lines, "check", ""]))


def crowd(size: int, capacity: int) -> str:
    tasks = (f"task t{i} duration=10\nuse r during=t{i}\n" for i in range(size))
    return f"resource r capacity={capacity}\n{''.join(tasks)}"


def one_too_many(size: int) -> Case:
    windows = "".join(f"time t{i}.start <= 5\n" for i in range(size))
    return Case(f"{crowd(size, size - 1)}{windows}check\n", has_plan=False)


def one_more_use(size: int) -> Case:
    """The second query starts from a plan that no longer fits."""
    return Case(f"{crowd(size, size)}check\nuse r during=t0\ncheck\n")


def with_horizon(share: float, query: str) -> Case:
    """A shop of 2,000 operations whose horizon is this many times its plain bound."""
    jobs = shops.random_jobs(100, 20, seed=1)
    body = shops.job_shop(jobs).rstrip().rpartition("\n")[0]
    first = body.partition("task ")[2].split()[0]
    return Case(f"{body}\nhorizon {int(share * shops.plain_bound(jobs))}\n{query.format(first)}\n")


def hot_transfers(orders: int) -> Case:
    """Each order passes four machines, and may wait two seconds between them."""
    rng, lines = random.Random(1), [f"resource m{machine}" for machine in range(4)]
    for order, step in itertools.product(range(orders), range(4)):
        lines += [
            f"task t{order}_{step} duration={rng.randint(1, 20)}",
            f"use m{step} during=t{order}_{step}",
        ]
        if step:
            lines.append(f"time t{order}_{step}.start - t{order}_{step - 1}.end in [0, 2]")
    return Case("\n".join([*lines, "minimize makespan", ""]), makespan=25 * orders)


def years_of_shifts(size: int) -> Case:
    """Optional tasks choose between two of four machines, which work by day."""
    rng, days = random.Random(1), range(size // 12)
    lines = [f"resource m{m} from={24 * day + 6}h to={24 * day + 14}h" for m in range(4) for day in days]
    for i in range(size):
        lines.append(f"soft {rng.randint(1, 9)} task t{i} duration={rng.randint(20, 360)}min")
        lines.append(f"on{i}: " + " or ".join(f"{{ use m{m} during=t{i} }}" for m in rng.sample(range(4), 2)))
    return Case("\n".join([*lines, "minimize", ""]))


CASES: dict[str, Callable[[], Case]] = {
    "shop-900x2": partial(random_shop, 900, 2, 1.01),
    "shop-1100x2": partial(random_shop, 1100, 2, 1.01),
    "shop-200x50": partial(random_shop, 200, 50, 1.08),
    "shop-1000x20": partial(random_shop, 1000, 20, 1.02),
    "shop-100x100": partial(random_shop, 100, 100, 1.6),
    "relative-windows": partial(relative_windows, 1200),
    "one-too-many": partial(one_too_many, 10_000),
    "one-more-use": partial(one_more_use, 10_000),
    "tight-horizon": partial(with_horizon, 1.02, "minimize makespan"),
    "tight-check": partial(with_horizon, 1.05, "check"),
    "latest-start": partial(with_horizon, 1.3, "maximize {}.start"),
    "hot-transfers": partial(hot_transfers, 2500),
    "years-of-shifts": partial(years_of_shifts, 15_000),
}


def shortfalls(case: Case, watched: product.Watched, options: argparse.Namespace) -> Iterator[str]:
    if watched.seconds > options.timeout + GRACE_SECONDS:
        yield "too slow"
    if watched.megabytes > options.megabytes:
        yield "too much memory"
    result = watched.results[-1] if watched.results else {"status": "no answer"}
    if result["status"] not in (("optimal", "feasible") if case.has_plan else ("infeasible",)):
        yield result["status"]
        return
    if case.makespan and float(result["objective"]) > case.makespan:
        yield f"a makespan over {case.makespan:.0f}"
    yield from (f"WRONG: {fault}" for fault in check.faults(reader.read(case.script)[-1], result)[:3])


def main() -> bool:
    parser = setup.parser(__doc__)
    add = parser.add_argument
    add("--cases", nargs="*", choices=CASES, default=list(CASES), metavar="CASE", help="which to run")
    add("--shops", type=Path, nargs="+", default=[], metavar="FILE", help="job shops to add, held to 2%%")
    add("--timeout", type=float, default=3, help=f"seconds; the process may take {GRACE_SECONDS} more")
    add("--megabytes", type=float, default=600, help="the most memory that will do")
    options, flags = parser.parse_known_args()
    binary, flags = setup.binary(options.binary), [f"--timeout={options.timeout:g}", *flags]
    cases = {name: CASES[name]() for name in options.cases}
    cases |= {path.name: shop(public.jobs(path.read_text()), 1.02) for path in options.shops}
    caption = f"{setup.hardware()}. With --timeout {options.timeout:g}."
    table, failed = Table(caption, "problem", "run".ljust(36), "peak MB", "falls short by", first_width=16), 0
    for name, case in cases.items():
        watched = product.watch(binary, case.script, flags, 7 * options.timeout)
        run = runs.from_result(watched.results[-1], watched.seconds) if watched.results else None
        found = list(shortfalls(case, watched, options))
        failed += bool(found)
        table.row(name, run, watched.megabytes, "; ".join(found) or None)
    print(f"\n{failed} of {len(cases)} fall short")
    return failed > 0


if __name__ == "__main__":
    setup.run(main)
