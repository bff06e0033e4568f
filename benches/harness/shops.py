"""Scheduling problems in their own terms, from which both a script and a peer's model are made."""

import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass, field

# A job shop's job: a machine and a duration for each step.
Job = list[tuple[int, int]]


@dataclass
class Mode:
    duration: int
    needs: dict[str, int]  # of resources and stocks
    window: tuple[int, int] | None = None  # the earliest start and the latest end


@dataclass
class Task:
    modes: list[Mode]
    after: list[int] = field(default_factory=list)
    release: int = 0
    deadline: int | None = None
    due: int | None = None
    rate: int = 1  # for each unit of time past `due`
    kind: str = ""
    reward: int = 0  # the cost of leaving it out; with none it must be done
    shrinks: int = 0  # how much shorter it may be, at a cost of 1 a unit


@dataclass
class Shop:
    tasks: list[Task] = field(default_factory=list)
    resources: dict[str, int] = field(default_factory=dict)
    stocks: dict[str, int] = field(default_factory=dict)
    closed: dict[str, list[tuple[int, int]]] = field(default_factory=dict)
    setups: dict[tuple[str, str, str], int] = field(default_factory=dict)  # by resource, kind and next kind
    goal: str = "makespan"  # or "cost"

    def mode_parts(self, name: str, task: Task, mode: Mode) -> Iterator[str]:
        kind = f" kind={task.kind}" if task.kind else ""
        for what, amount in mode.needs.items():
            if what in self.stocks:
                yield f"take {what} amount={amount}"
            else:
                yield f"use {what} during={name} amount={amount}{kind}"
        if any(other.duration != mode.duration for other in task.modes):
            yield f"time {name}.end - {name}.start == {mode.duration}"
        if mode.window:
            yield f"time {name}.start >= {mode.window[0]}; time {name}.end <= {mode.window[1]}"

    def task_lines(self, index: int, task: Task) -> Iterator[str]:
        name, durations = f"t{index}", [mode.duration for mode in task.modes]
        low, high = min(durations) - task.shrinks, max(durations)
        soft = f"soft {task.reward} " if task.reward else ""
        yield f"{soft}task {name} duration={low if low == high else [low, high]}"
        if groups := [
            parts for mode in task.modes if (parts := "; ".join(self.mode_parts(name, task, mode)))
        ]:
            yield f"how{index}: " + " or ".join(f"{{ {parts} }}" for parts in groups)
        if task.release:
            yield f"time {name}.start >= {task.release}"
        if task.deadline is not None:
            yield f"time {name}.end <= {task.deadline}"
        if task.due is not None:
            yield f"late{index}: soft {task.rate}/s time {name}.end <= {task.due}"
        if task.shrinks:
            yield f"short{index}: soft 1/s time {name}.end - {name}.start >= {high}"

    def script(self) -> str:
        lines = [f"resource {name} capacity={capacity}" for name, capacity in self.resources.items()]
        lines += [f"stock {name} initial={amount}" for name, amount in self.stocks.items()]
        lines += [f"close {name} from={a} to={b}" for name, spans in self.closed.items() for a, b in spans]
        lines += [line for index, task in enumerate(self.tasks) for line in self.task_lines(index, task)]
        lines += [f"time t{i}.start - t{k}.end >= 0" for i, task in enumerate(self.tasks) for k in task.after]
        lines += [
            f"setup {name} {a} -> {b} time={time}" for (name, a, b), time in self.setups.items() if time
        ]
        return "\n".join([*lines, "minimize makespan" if self.goal == "makespan" else "minimize", ""])


def factory(orders: int, rng: random.Random) -> Shop:
    """In minutes: three stages of two unlike machines, changeovers, nights, and a price for lateness."""
    shop, kinds = Shop(goal="cost"), ["red", "blue", "green", "black"]
    for machine in (f"m{stage}{side}" for stage in range(3) for side in "ab"):
        shop.resources[machine] = 1
        shop.closed[machine] = [(1440 * day + 960, 1440 * day + 1440) for day in range(2 + orders // 8)]
        shop.setups |= {(machine, a, b): rng.randint(15, 30) for a, b in itertools.permutations(kinds, 2)}
    for _ in range(orders):
        kind, release = rng.choice(kinds), rng.randint(0, 40 * orders)
        for stage in range(3):
            work = rng.randint(30, 180)
            modes = [Mode(work, {f"m{stage}a": 1}), Mode(work * rng.randint(10, 16) // 10, {f"m{stage}b": 1})]
            after = [len(shop.tasks) - 1] if stage else []
            shop.tasks.append(Task(modes, after, 0 if stage else release, kind=kind))
        shop.tasks[-1].due, shop.tasks[-1].rate = release + rng.randint(400, 100 * orders), rng.randint(1, 5)
    return shop


def job_shop(jobs: list[Job]) -> str:
    lines = [f"resource m{m} capacity=1" for m in sorted({machine for job in jobs for machine, _ in job})]
    for number, job in enumerate(jobs):
        for step, (machine, duration) in enumerate(job):
            task = f"j{number}_{step}"
            lines += [f"task {task} duration={duration}", f"use m{machine} during={task}"]
            if step:
                lines.append(f"time {task}.start - j{number}_{step - 1}.end >= 0")
    return "\n".join([*lines, "minimize makespan", ""])


def random_jobs(jobs: int, machines: int, seed: int) -> list[Job]:
    """Each visits every machine, for 1 to 99 units of time."""
    rng = random.Random(seed)
    return [[(m, rng.randint(1, 99)) for m in rng.sample(range(machines), machines)] for _ in range(jobs)]


def plain_bound(jobs: list[Job]) -> int:
    """No makespan is below a machine's load or a job's length."""
    loads: dict[int, int] = {}
    for machine, duration in itertools.chain(*jobs):
        loads[machine] = loads.get(machine, 0) + duration
    return max(*loads.values(), *(sum(duration for _, duration in job) for job in jobs))
