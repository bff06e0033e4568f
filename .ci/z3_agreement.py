"""Checks that Z3 solves gcdo's SMT-LIB exports to gcdo's verdict, cost and time objective.

Each query of a script is checked on its own, by exporting the script up to that query.
"""

import argparse
import itertools
import json
import random
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

# The cost, then the time objective if there is one. Empty where the problem is infeasible.
Answer = tuple[Fraction, ...]

FOLDERS = ["examples", "tests/cases", "tests/formats/cases"]
NEEDS_PLUGIN = {"battery.gco"}


def run(command: list[str], text: str) -> str:
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", timeout=60, check=False)
    if done.returncode != 0:
        raise RuntimeError(
            f"{' '.join(command)} failed: {done.stdout[:500]}{done.stderr[:500]}\n{text[:5000]}"
        )
    return done.stdout


def ask_gcdo(gcdo: str, script: str) -> Answer:
    result = json.loads(run([gcdo, "solve", "-", "--json"], script).splitlines()[-1], parse_float=Fraction)
    if result["status"] not in ("optimal", "infeasible"):
        raise RuntimeError(f"gcdo's answer is {result['status']}:\n{script}")
    return tuple(Fraction(result[key]) for key in ("cost", "objective") if result.get(key) is not None)


def ask_z3(gcdo: str, z3: str, script: str) -> Answer:
    output = run([z3, "-in"], run([gcdo, "export", "-", "--to", "smt2"], script))
    verdict, _, objectives = output.partition("\n")
    if verdict == "unsat":
        return ()
    values = re.findall(
        r"^ \((?:\w+|\|[^|]*\|) (?:([\d.]+)|\(/ ([\d.]+) ([\d.]+)\))\)$", objectives, re.MULTILINE
    )
    if verdict != "sat" or not values:
        raise RuntimeError(f"Z3's answer is {output}\n{script}")
    return tuple(Fraction(whole or above) / Fraction(below or 1) for whole, above, below in values)


def queries(path: Path) -> Iterator[tuple[str, str]]:
    """For each `minimize` of a file, its place and the script that ends with it."""
    stated: list[str] = []
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        if line.startswith("minimize"):
            yield f"{path}:{number}", "\n".join([*stated, line, ""])
        elif not re.match(r"(check|explain|why|alternatives)\b", line):
            stated.append(line)


def random_script(seed: int) -> str:
    """A small, tight problem with every construct. Few distinct numbers make ties common."""
    draw = random.Random(seed)
    events = [f"e{index}" for index in range(draw.randint(3, 6))]
    nodes = [f"n{index}" for index in range(draw.randint(2, 5))]
    lines = [
        "event " + ", ".join(draw.sample(events, len(events))),
        f"resource r capacity={draw.randint(1, 4)}",
    ]
    for task in range(4):
        start, end = sorted(draw.sample(events, 2))
        duration = draw.choice(["0", "[0, 1]", "[0, inf]", "[0, inf]", "[0, inf]", "[0.5, 4]", "[1, inf]"])
        lines.append(f"task t{task} start={start} end={end} duration={duration}")
    for source, target in itertools.permutations(nodes, 2):
        if draw.random() < 0.6:
            figures = f"delay=0.{draw.randint(0, 2)} loss=0.{draw.randint(0, 2)}%"
            lines.append(f"link {source} -> {target} bandwidth={draw.randint(2, 5)} {figures}")

    def gap() -> str:
        low = draw.choice([-1, 0, 0, 0.1, 0.3, 1, 2])
        distance = draw.choice([draw.choice(events), *[" - ".join(draw.sample(events, 2))] * 3])
        return f"{distance} " + draw.choice([f"<= {low}", f">= {low}", f"== {low}", f"in [{low}, 2]"])

    def part() -> str:
        during, options = f"during=t{draw.randrange(4)}", range(draw.randint(1, 2))
        ends = draw.choice(["n0 -> n1", "n0 -> n1", " -> ".join(draw.choices(nodes, k=2))])
        limits = draw.choice(["", " delay=0.2", " loss=0.2%", " delay=0.3 loss=0.3%"])
        flow = f"flow {ends} {during} throughput={draw.randint(0, 3)}{limits}"
        use = f"use r {during} amount={draw.choice([0, 1, 1, 1.5, 2, 3])}"
        order = "prec " + " or ".join(" < ".join(draw.sample(events, 2)) for _ in options)
        time = "time " + " or ".join(gap() for _ in options)
        return draw.choices([flow, use, order, time, f"horizon {draw.randint(0, 4)}"], [6, 4, 3, 3, 1])[0]

    for index in range(draw.randint(6, 16)):
        body = part() if draw.random() < 0.75 else f"{{ {part()}; {part()} }}"
        weight = f"soft {draw.choice([0.5, 1, 2, 3, 7])} " if draw.random() < 0.93 else ""
        lines.append(f"{draw.choice([f'c{index}: ', ''])}{weight}{body}")
    return "\n".join([*lines, "minimize " + draw.choice(["", "makespan", draw.choice(events)]), ""])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gcdo")
    parser.add_argument("z3")
    parser.add_argument("--random", type=int, default=300, help="how many seeded scripts to add")
    arguments = parser.parse_args()
    files = [path for folder in FOLDERS for path in sorted(Path(folder).glob("*.gco"))]
    cases = [query for path in files if path.name not in NEEDS_PLUGIN for query in queries(path)]
    cases += [(f"seed {seed}", random_script(seed)) for seed in range(arguments.random)]

    def judge(case: tuple[str, str]) -> str:
        place, script = case
        ours, theirs = ask_gcdo(arguments.gcdo, script), ask_z3(arguments.gcdo, arguments.z3, script)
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
