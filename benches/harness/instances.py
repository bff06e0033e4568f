"""The problems of a race: generated suites, and folders of public instances."""

import argparse
import csv
import math
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from . import families, product

SUITES = {
    "paper": (10, 30, 60, 100),
    "congested": (20, 30, 40),
    "dtp": (20, 25, 30),
    "congested-large": (80, 200),
}


@dataclass(frozen=True)
class Instance:
    suite: str
    name: str
    script: str


def numbers(text: str) -> Iterator[int]:
    yield from map(int, re.sub(r"#.*", "", text).split())
    raise ValueError("it ends early")


def jobshop(text: str) -> Iterator[str]:
    values = numbers(text)
    jobs, machines = next(values), next(values)
    yield from (f"resource m{m} capacity=1" for m in range(machines))
    for job in range(jobs):
        for step in range(machines):
            machine, task = next(values), f"j{job}_{step}"
            yield f"task {task} duration={next(values)}"
            yield f"use m{machine} during={task}"
            if step:
                yield f"time {task}.start - j{job}_{step - 1}.end >= 0"


def patterson(text: str) -> Iterator[str]:
    values = numbers(text)
    tasks, resources = next(values), next(values)
    yield from [f"resource r{r} capacity={next(values)}" for r in range(resources)]
    arcs: list[tuple[int, int]] = []
    for task in range(1, tasks + 1):
        yield f"task t{task} duration={next(values)}"
        for r in range(resources):
            if amount := next(values):
                yield f"use r{r} during=t{task} amount={amount}"
        arcs += [(task, next(values)) for _ in range(next(values))]
    yield from (f"time t{later}.start - t{task}.end >= 0" for task, later in arcs)


def convert(path: Path, binary: Path) -> str | None:
    """None for a file of no known kind. The two simplest formats are read here, apart from gcdo."""
    if path.suffix in (".sm", ".sch"):
        return product.run(binary, ["import", str(path)]).output
    if path.suffix not in ("", ".jsp", ".rcp"):
        return None
    lines = (patterson if path.suffix == ".rcp" else jobshop)(path.read_text())
    return "\n".join([*lines, "minimize makespan", ""])


def add_folder_flags(parser: argparse.ArgumentParser) -> None:
    kinds = "job shop (.jsp or no extension), .rcp, .sm or .sch files; may be repeated"
    parser.add_argument("--instances", type=Path, action="append", default=[], metavar="FOLDER", help=kinds)
    parser.add_argument("--match", default="*", metavar="GLOB", help="which of a folder's files to take")


def in_folder(folder: Path, pattern: str, binary: Path) -> list[Instance]:
    found = []
    for path in sorted(path for path in folder.glob(pattern) if path.is_file()):
        try:
            script = convert(path, binary)
        except (ValueError, RuntimeError) as error:
            print(f"skipping {path}: {error}", file=sys.stderr)
            continue
        if script is not None:
            found.append(Instance(folder.resolve().name, path.name, script))
    if not found:
        sys.exit(f"{folder} has no job shop, .rcp, .sm or .sch file that matches {pattern}")
    return found


def generated(suite: str, sizes: Iterable[int], seeds: range) -> list[Instance]:
    family = suite.removesuffix("-large")
    return [
        Instance(suite, f"{family} {size} {seed}", families.generate(family, size, seed))
        for size in sizes
        for seed in seeds
    ]


def published_bounds(path: Path) -> dict[str, tuple[float, float]]:
    """By file name, from a tab-separated table with the columns file, lower and upper.

    A bound may be `infeasible`.
    """
    rows = csv.DictReader(path.read_text().splitlines(), delimiter="\t")

    def bound(text: str) -> float:
        return math.inf if text == "infeasible" else float(text)

    return {Path(row["file"]).name: (bound(row["lower"]), bound(row["upper"])) for row in rows}
