"""The problems of a race: generated suites, and folders of public instances."""

import argparse
import csv
import math
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from . import families, product, public, shops

SUITES = {
    "paper": (10, 30, 60, 100),
    "congested": (20, 30, 40),
    "dtp": (20, 25, 30),
    "congested-large": (80, 200),
    "passes": (100, 400),
    "factory": (8, 30, 100),
}
BACKBONE_SIZES = (150, 400, 1000)
SHOP_READERS = {
    ".fjs": public.flexible,
    ".mm": public.multimode,
    ".tw": public.tour,
    ".json": public.antennas,
}


@dataclass(frozen=True)
class Instance:
    suite: str
    name: str
    script: str
    peers: tuple[str, ...] = ("cpsat", "z3")  # those that suit it
    shop: shops.Shop | None = None


def from_shop(suite: str, name: str, shop: shops.Shop) -> Instance:
    peer = "cpsat-requests" if any(task.reward for task in shop.tasks) else "pyjobshop"
    return Instance(suite, name, shop.script(), (peer,), shop)


def generated(suite: str, sizes: Iterable[int], seeds: range) -> Iterator[Instance]:
    family = suite.removesuffix("-large")
    peers = {"congested-large": ("cpsat", "cpsat-pinned"), "passes": ("cpsat",)}.get(suite, Instance.peers)
    for size, seed in ((size, seed) for size in sizes for seed in seeds):
        name = f"{family} {size} {seed}"
        if family == "factory":
            yield from_shop(suite, name, shops.factory(size, families.seeded(family, size, seed)))
        else:
            yield Instance(suite, name, families.generate(family, size, seed), peers)


def in_file(path: Path, binary: Path, sizes: Iterable[int], seeds: range) -> Iterator[Instance]:
    """None for a file of no known kind. Only a topology takes the sizes and seeds."""
    suite = path.resolve().parent.name
    if path.suffix == ".graph":
        for size, seed in ((size, seed) for size in sizes for seed in seeds):
            yield Instance(
                suite, f"{path.stem} {size} {seed}", families.backbone(path, size, seed), ("ruin",)
            )
    elif jobs := re.fullmatch(r"wt([1-9]\d*)\.txt", path.name):
        for number, shop in enumerate(public.tardiness(path.read_text(), int(jobs[1])), 1):
            yield from_shop(suite, f"{path.name}:{number}", shop)
    elif path.suffix in SHOP_READERS:
        yield from_shop(suite, path.name, SHOP_READERS[path.suffix](path.read_text()))
    elif path.suffix in (".sm", ".sch"):
        yield Instance(suite, path.name, product.run(binary, ["import", str(path)]).output)
    elif path.suffix == ".rcp":
        yield Instance(suite, path.name, public.patterson(path.read_text()))
    elif path.suffix in ("", ".jsp", ".txt"):
        yield Instance(suite, path.name, shops.job_shop(public.jobs(path.read_text())))


def add_folder_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    kinds = "public files of the kinds in benches/README.md; may be repeated"
    add("--instances", type=Path, action="append", default=[], metavar="FOLDER", help=kinds)
    add("--match", default="*", metavar="GLOB", help="which files to take; `FILE:GLOB` picks among a file's")


def in_folder(folder: Path, pattern: str, binary: Path, sizes: Iterable[int], seeds: range) -> list[Instance]:
    found, (files, _, numbers) = [], pattern.partition(":")
    for path in sorted(path for path in folder.glob(files) if path.is_file()):
        try:
            found += list(in_file(path, binary, sizes, seeds))
        except (ValueError, LookupError, TypeError, RuntimeError) as error:
            print(f"skipping {path}: {error}", file=sys.stderr)
    found = [instance for instance in found if fnmatch(instance.name.partition(":")[2], numbers or "*")]
    if not found:
        sys.exit(f"{folder} has no problem of a known kind that matches {pattern}")
    return found


def published_bounds(path: Path) -> dict[str, tuple[float, float]]:
    """By a problem's name, from a tab-separated table with the columns file, lower and upper.

    A bound may be `infeasible`. A generated problem is written as SUITE/SIZE:SEED.
    """

    def name(file: str) -> str:
        is_generated = re.fullmatch(r"[\w-]+/\d+:\d+", file)
        return re.sub("[/:]", " ", file) if is_generated else Path(file).name

    def bound(text: str) -> float:
        return math.inf if text == "infeasible" else float(text)

    rows = csv.DictReader(path.read_text().splitlines(), delimiter="\t")
    try:
        return {name(row["file"]): (bound(row["lower"]), bound(row["upper"])) for row in rows}
    except (KeyError, TypeError, ValueError) as error:
        raise RuntimeError(f"{path} is not a table of file, lower and upper: {error}") from error
