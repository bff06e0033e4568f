"""Reads the files of public benchmark sets, apart from gcdo's own importers. Bad text raises ValueError."""

import itertools
import json
import re
from collections.abc import Iterator

from .shops import Job, Mode, Shop, Task


def all_numbers(text: str) -> list[int]:
    return [int(word) for word in re.sub(r"#.*", "", text).split()]


def numbers(text: str) -> Iterator[int]:
    yield from all_numbers(text)
    raise ValueError("it ends early")


def jobs(text: str) -> list[Job]:
    """OR-Library's job shops: one job a line, or else as many steps in each job as there are machines."""
    (count, machines), *rows = filter(None, map(all_numbers, text.splitlines()))
    if len(rows) != count:
        values = numbers(text)
        rows = [list(itertools.islice(values, size)) for size in [2, *[2 * machines] * count]][1:]
    return [[step for step in zip(row[::2], row[1::2], strict=True) if step != (-1, -1)] for row in rows]


def patterson(text: str) -> str:
    """A project, as a script."""
    values = numbers(text)
    tasks, resources = next(values), next(values)
    lines, arcs = [f"resource r{r} capacity={next(values)}" for r in range(resources)], []
    for task in range(1, tasks + 1):
        lines.append(f"task t{task} duration={next(values)}")
        lines += [f"use r{r} during=t{task} amount={n}" for r in range(resources) if (n := next(values))]
        arcs += [f"time t{next(values)}.start - t{task}.end >= 0" for _ in range(next(values))]
    return "\n".join([*lines, *arcs, "minimize makespan", ""])


def flexible(text: str) -> Shop:
    header, _, body = text.strip().partition("\n")
    shop, values = Shop(), numbers(body)
    for _ in range(int(header.split()[0])):
        for step in range(next(values)):
            ways = [(next(values), next(values)) for _ in range(next(values))]
            shop.resources |= {f"m{machine}": 1 for machine, _ in ways}
            modes = [Mode(duration, {f"m{machine}": 1}) for machine, duration in ways]
            shop.tasks.append(Task(modes, [len(shop.tasks) - 1] if step else []))
    return shop


def multimode(text: str) -> Shop:
    """PSPLIB's, with two renewable resources and two that are used up."""

    def rows(title: str) -> list[list[int]]:
        section = text.partition(title)[2].partition("***")[0]
        return [all_numbers(row) for row in section.splitlines() if re.fullmatch(r"[\d\s]*\d\s*", row)]

    (limits,), arcs, modes = rows("AVAILABILITIES"), rows("RELATIONS"), iter(rows("DURATIONS"))
    r1, r2, n1, n2 = limits
    shop = Shop(resources={"r1": r1, "r2": r2}, stocks={"n1": n1, "n2": n2})
    for job, count, *_ in arcs:
        own = [
            Mode(row[-5], {name: n for name, n in zip([*shop.resources, *shop.stocks], row[-4:]) if n})
            for row in itertools.islice(modes, count)
        ]
        shop.tasks.append(Task(own, [row[0] - 1 for row in arcs if job in row[3:]]))
    return shop


def tardiness(text: str, size: int) -> Iterator[Shop]:
    """OR-Library's weighted tardiness: for each problem, its jobs' durations, weights and due dates."""
    values = all_numbers(text)
    for first in range(0, len(values), 3 * size):
        columns = (values[first + k * size : first + (k + 1) * size] for k in range(3))
        rows = zip(*columns, strict=True)
        yield Shop(
            [Task([Mode(n, {"m": 1})], due=due, rate=rate) for n, rate, due in rows], {"m": 1}, goal="cost"
        )


def tour(text: str) -> Shop:
    """Visits of no length, with travel as changeovers. The first leaves the depot and the last returns."""
    values = numbers(text)
    size = next(values)
    travel = [[next(values) for _ in range(size)] for _ in range(size)]
    windows = [(next(values), next(values)) for _ in range(size)]
    shop, stops = Shop(resources={"van": 1}), [*range(size), 0]
    for i, stop in enumerate(stops):
        after = [] if i == 0 else [0] if i < size else list(range(1, size))
        release, deadline = windows[stop] if i else (0, 0)
        shop.tasks.append(Task([Mode(0, {"van": 1})], after, release, deadline, kind=f"k{i}"))
    # Backwards out of either end takes long, or a tie in time could put a visit outside the tour.
    longest = max(map(max, travel))
    for a, b in itertools.permutations(range(size + 1), 2):
        shop.setups["van", f"k{a}", f"k{b}"] = longest if a == size or b == 0 else travel[stops[a]][stops[b]]
    return shop


def antennas(text: str) -> Shop:
    """A week of SatNet in minutes, without split tracks. The cost is the time asked for and not given."""
    week = json.loads(text)
    shop = Shop(goal="cost", closed=week["maintenance"])
    for request in week["requests"]:
        setup, teardown, least, full = (request[key] for key in ("setup", "teardown", "least", "full"))
        modes = [
            Mode(setup + full + teardown, dict.fromkeys(names, 1), (on - setup, off + teardown))
            for names, on, off in request["views"]
            if off - on >= least
        ]
        if modes:
            shop.tasks.append(Task(modes, reward=full, shrinks=full - least))
    needed = {name for task in shop.tasks for mode in task.modes for name in mode.needs}
    shop.resources = dict.fromkeys(sorted(needed | shop.closed.keys()), 1)
    return shop
