"""Checks that Z3 solves gcdo's SMT-LIB exports to gcdo's verdict, cost and time objective.

Each query of a script is checked on its own, by exporting the script up to that query.
"""

import argparse
import json
import math
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

from harness.families import generate
from z3_scripts import random_script

# The cost, then the time objective if there is one. Empty where the problem is infeasible.
Answer = tuple[Fraction, ...]

FOLDERS = ["examples", "tests/cases", "tests/formats/cases"]
NEEDS_PLUGIN = {"battery.gco", "kiln.gco"}


def run(command: list[str], text: str, folder: Path) -> str:
    """Runs in the script's `folder`, where its tables are."""
    done = subprocess.run(
        command, input=text, cwd=folder, capture_output=True, encoding="utf-8", timeout=60, check=False
    )
    if done.returncode != 0:
        raise RuntimeError(
            f"{' '.join(command)} failed: {done.stdout[:500]}{done.stderr[:500]}\n{text[:5000]}"
        )
    return done.stdout


def ask_gcdo(gcdo: str, script: str, folder: Path) -> Answer:
    output = run([gcdo, "solve", "-", "--json"], script, folder)
    result = json.loads(output.splitlines()[-1], parse_float=Fraction)
    if result["status"] not in ("optimal", "infeasible"):
        raise RuntimeError(f"gcdo's answer is {result['status']}:\n{script}")
    return tuple(Fraction(result[key]) for key in ("cost", "objective") if result.get(key) is not None)


def ask_z3(gcdo: str, z3: str, script: str, folder: Path) -> Answer:
    output = run([z3, "-in"], run([gcdo, "export", "-", "--to", "smt2"], script, folder), folder)
    verdict, _, objectives = output.partition("\n")
    if verdict == "unsat":
        return ()
    values = re.findall(
        r"^ \((?:\w+|\|[^|]*\|) (?:([\d.]+)|\(/ ([\d.]+) ([\d.]+)\))\)$", objectives, re.MULTILINE
    )
    if verdict != "sat" or not values:
        raise RuntimeError(f"Z3's answer is {output}\n{script}")
    # gcdo prints a cost to nine decimals, with a half rounded up.
    exact = (Fraction(whole or above) / Fraction(below or 1) for whole, above, below in values)
    return tuple(Fraction(math.floor(value * 10**9 + Fraction(1, 2)), 10**9) for value in exact)


def queries(name: str, script: str) -> Iterator[tuple[str, str]]:
    """For each line that optimises, its place and the script that ends with it."""
    stated: list[str] = []
    for number, line in enumerate(script.splitlines(), 1):
        if re.match(r"(minimize|maximize)\b(?! +changes)", line):
            yield f"{name}:{number}", "\n".join([*stated, line, ""])
        elif not re.match(r"(check|explain|why|alternatives|repair|minimize|show)\b", line):
            stated.append(line)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gcdo")
    parser.add_argument("z3")
    parser.add_argument("--random", type=int, default=300, help="how many seeded scripts to add")
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    gcdo, z3 = (os.path.abspath(shutil.which(name) or name) for name in (arguments.gcdo, arguments.z3))
    files = [path for folder in FOLDERS for path in sorted(Path(folder).glob("*.gco"))]
    scripts = {str(path): path.read_text(encoding="utf-8") for path in files if path.name not in NEEDS_PLUGIN}
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.random):
        scripts[f"seed {seed}"] = random_script(seed)
        if seed % 25 == 0:
            scripts |= {f"{family} {seed}": generate(family, 5, seed) for family in ("choices", "calendars")}
    cases = [query for name, script in scripts.items() for query in queries(name, script)]

    def judge(case: tuple[str, str]) -> str:
        place, script = case
        folder = Path(place).parent
        ours, theirs = ask_gcdo(gcdo, script, folder), ask_z3(gcdo, z3, script, folder)
        if ours != theirs:
            print(f"{place}: gcdo says {list(map(str, ours))}, Z3 {list(map(str, theirs))}\n{script}")
            return "DIFFERENT"
        return ["infeasible", "same cost", "same cost and time"][len(ours)]

    with ThreadPoolExecutor(2) as pool:
        tally = Counter(pool.map(judge, cases))
    print(f"z3: {len(cases)} queries: " + ", ".join(f"{count} {kind}" for kind, count in tally.most_common()))
    return int("DIFFERENT" in tally)


if __name__ == "__main__":
    sys.exit(main())
