#!/usr/bin/env python3
"""What the Python package costs: building a large problem, and what-if rounds against the Rust library's.

A round is a scope, one new random soft `prec`, minimize, and a look at the cost; Python's also names what is relaxed.
Both sides come from one build and search with one thread and seed, so they solve alike. The two take turns on one
core, and each figure is the median of its repeats. Exits with 1 if their costs differ.
"""

import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import timedelta
from pathlib import Path
from statistics import median

from harness import families, reader, setup
from harness.table import Table

Change = tuple[int, str, str]


def build(profile: str, folder: Path) -> Path:
    """Puts the package in the folder, and returns the library's program."""
    command = ["cargo", "build", "--package=gcdo-python", "--lib", "--bench=what_if", f"--profile={profile}"]
    environment = {**os.environ, "PYO3_BUILD_EXTENSION_MODULE": "1", "PYO3_PYTHON": sys.executable}
    command.append("--message-format=json-render-diagnostics")
    done = subprocess.run(command, cwd=setup.ROOT, env=environment, stdout=subprocess.PIPE, check=False)
    if done.returncode:
        raise RuntimeError("the build failed")
    messages = map(json.loads, done.stdout.splitlines())
    built = {each["target"]["name"]: each["filenames"][0] for each in messages if "filenames" in each}
    shutil.copytree(setup.ROOT / "python" / "gcdo", folder / "gcdo")
    shutil.copy(built["_core"], folder / "gcdo" / "_core.abi3.so")
    return Path(built["what_if"])


def time_building(tasks: int, duration: int | timedelta) -> float:
    """A job shop: each task has a machine, and nine in ten a predecessor."""
    import gcdo

    started, solver = time.perf_counter(), gcdo.Solver()
    machines = [solver.add_resource(f"machine {number}") for number in range(100)]
    previous = None
    for number in range(tasks):
        task = solver.add_task(f"step {number}", duration * (1 + number % 97))
        solver.add(gcdo.Use(machines[number * 37 % 100], task))
        if previous and number % 10:
            solver.add(previous.before(task))
        previous = task
    return time.perf_counter() - started


def python_rounds(script: Path, changes: list[Change]) -> tuple[float, object]:
    import gcdo

    solver, answers = gcdo.Solver(), []
    solver.load_file(script)
    solver.minimize()
    started = time.perf_counter()
    for weight, before, after in changes:
        with solver.scope():
            solver.add(solver.event(before) < solver.event(after), weight=weight)
            result = solver.minimize()
        answers.append((result.cost, result.relaxed))
    return time.perf_counter() - started, [cost for cost, _ in answers]


def library_rounds(program: Path, script: Path, changes: list[Change]) -> tuple[float, object]:
    words = [str(word) for change in changes for word in change]
    seconds, costs = subprocess.check_output([program, script, *words], text=True).split(maxsplit=1)
    return float(seconds), json.loads(costs)


def main() -> bool:
    parser = setup.parser(__doc__)
    parser.add_argument("--tasks", type=setup.positive, default=10_000, help="how many are built")
    parser.add_argument("--flows", type=setup.positive, nargs="+", default=[10, 20, 40], help="the sizes")
    parser.add_argument("--rounds", type=setup.positive, default=100, help="for each size")
    parser.add_argument("--repeats", type=setup.positive, default=100, help="of each measurement")
    parser.add_argument("--profile", default="release", help="the Cargo profile of the build")
    options, is_wrong = parser.parse_args(), False
    if options.binary:
        parser.error("this builds the package, and runs no binary")
    with tempfile.TemporaryDirectory() as folder:
        program, script = build(options.profile, Path(folder)), Path(folder) / "problem.gco"
        sys.path.insert(0, folder)
        print(setup.hardware())
        if sys.platform == "linux":
            # Cores that are shared with other work differ in speed by more than the two sides do.
            os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        table = Table(
            f"Building {options.tasks} tasks with their uses and precedences.", "durations", "seconds"
        )
        for unit in (1, timedelta(minutes=1)):
            table.row(
                type(unit).__name__,
                median(time_building(options.tasks, unit) for _ in range(options.repeats)),
            )

        table = Table("Milliseconds a round, on congested networks.", "flows", "library", "Python", "ratio")
        for flows in options.flows:
            script.write_text(families.generate("congested", flows, 1))
            events, rng = reader.read(script.read_text())[-1].events, random.Random(flows)
            pairs = (rng.sample(events, 2) for _ in range(options.rounds))
            changes = [(rng.randint(1, 9), before, after) for before, after in pairs]
            runs = [
                (library_rounds(program, script, changes), python_rounds(script, changes))
                for _ in range(options.repeats)
            ]
            library, python = (
                median(seconds for seconds, _ in side) * 1000 / options.rounds for side in zip(*runs)
            )
            table.row(flows, library, python, median(ours / theirs for (theirs, _), (ours, _) in runs))
            is_wrong |= any(ours != theirs for (_, ours), (_, theirs) in runs)
    print("\nWRONG: the costs differ" if is_wrong else "\nThe costs agree.")
    return is_wrong


if __name__ == "__main__":
    setup.run(main)
