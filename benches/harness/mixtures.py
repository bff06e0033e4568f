"""Seeded plants whose traits are drawn one by one, so that no two have the same shape. Times are bare minutes."""

import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass

DAY, SHIFT, OVERTIME = 600, 420, 90
GRADES = ("fine", "plain", "coarse")


@dataclass(frozen=True)
class Traits:
    stations: int
    lines: int  # the machines of a station
    labour: str
    calendar: str
    cleaning: str
    transfer: str
    goal: str

    def __str__(self) -> str:
        words = (self.labour, self.calendar, self.cleaning, self.transfer, self.goal)
        return ", ".join([f"{self.stations} x {self.lines}", *filter(None, words)])


def draw_traits(rng: random.Random) -> Traits:
    return Traits(
        stations=rng.randint(2, 5),
        lines=rng.randint(1, 3),
        labour=rng.choice(["", "gang", "operators"]),
        calendar=rng.choice(["", "shifts", "overtime"]),
        cleaning=rng.choice(["", "cleaning"]),
        transfer=rng.choice(["", "", "hot", "no buffer"]),
        goal=rng.choice(["makespan", "tardiness", "punctuality", "late orders"]),
    )


def equipment(traits: Traits, days: int, rng: random.Random) -> Iterator[str]:
    machines = [f"m{s}_{line}" for s in range(traits.stations) for line in range(traits.lines)]
    for machine in machines:
        if traits.calendar:
            windows = ((day * DAY, day * DAY + SHIFT + OVERTIME) for day in range(days))
            yield from (f"resource {machine} from={start} to={end}" for start, end in windows)
        else:
            yield f"resource {machine}"
        if traits.cleaning and machine.startswith("m0_"):
            for old, new in itertools.permutations(GRADES, 2):
                yield f"setup {machine} {old} -> {new} time={rng.randint(5, 25)}"
    if traits.calendar == "overtime" and traits.goal != "makespan":
        for day in range(days):
            evening = f"from={day * DAY + SHIFT} to={day * DAY + SHIFT + OVERTIME}"
            yield f"evening{day}: soft 150 {{ {'; '.join(f'close {each} {evening}' for each in machines)} }}"
    if traits.labour == "gang":
        yield f"resource gang capacity={len(machines) + 1}"
    elif traits.labour:
        yield from (f"resource operator{number}" for number in range(len(machines)))


def step(traits: Traits, task: str, station: int, grade: str, rng: random.Random) -> Iterator[str]:
    relation = ">=" if traits.transfer == "no buffer" else "=="
    lengths = sorted(rng.randint(15, 70) for _ in range(traits.lines))
    yield f"task {task} duration=[{lengths[0]}, {SHIFT}]"
    ways = (
        f"{{ use m{station}_{line} during={task} kind={grade}; time {task}.end - {task}.start {relation} {length} }}"
        for line, length in enumerate(lengths)
    )
    yield f"{task}_on: {' or '.join(ways)}"
    if traits.labour == "gang":
        yield f"use gang during={task} amount={rng.randint(1, 3)}"
    elif traits.labour:
        trained = rng.sample(range(traits.stations * traits.lines), 2)
        yield f"{task}_by: " + " or ".join(f"{{ use operator{number} during={task} }}" for number in trained)


def order(traits: Traits, number: int, span: int, rng: random.Random) -> Iterator[str]:
    tasks, grade = [f"o{number}_{station}" for station in range(traits.stations)], rng.choice(GRADES)
    for station, task in enumerate(tasks):
        yield from step(traits, task, station, grade, rng)
    wait = {"hot": "in [0, 30]", "no buffer": "== 0"}.get(traits.transfer, ">= 0")
    yield from (f"time {later}.start - {earlier}.end {wait}" for earlier, later in itertools.pairwise(tasks))
    release, weight = rng.randint(0, span // 2), rng.randint(1, 6)
    due = release + 45 * traits.stations + rng.randint(0, span // 2)
    yield f"time {tasks[0]}.start >= {release}"
    if traits.goal != "makespan":
        price = 50 * weight if traits.goal == "late orders" else f"{weight}/s"
        yield f"late{number}: soft {price} time {tasks[-1]}.end <= {due}"
    if traits.goal == "punctuality":
        yield f"early{number}: soft 1/s time {tasks[-1]}.end >= {due - 45}"


def plant(orders: int, rng: random.Random) -> tuple[Traits, str]:
    traits = draw_traits(rng)
    lines = list(equipment(traits, 2 + orders * traits.stations // 4, rng))
    for number in range(orders):
        lines += order(traits, number, 45 * orders // traits.lines, rng)
    return traits, "\n".join([*lines, "minimize makespan" if traits.goal == "makespan" else "minimize", ""])
