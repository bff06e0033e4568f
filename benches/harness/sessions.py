"""Small random scripts that change their problem between queries, for an oracle to answer."""

import itertools
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

GOALS = ["minimize"] * 3 + ["check", "minimize makespan"]
WEIGHTS = [0.5, 1, 2, 3, 5]


@dataclass
class History:
    """What a script may still retract or declare, scope by scope."""

    rng: random.Random
    unlinked: list[str] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    scopes: list[tuple[list[str], list[str]]] = field(default_factory=list)

    def link(self) -> str:
        bandwidth, delay = self.rng.choice([3, 4, 6]), self.rng.randint(1, 2)
        return f"link {self.unlinked.pop()} bandwidth={bandwidth} delay=0.{delay} loss=0.1%"

    def change(self, *more_actions: str) -> Iterator[str]:
        action = self.rng.choice(["push", "push", "pop", "retract", *more_actions])
        if action == "push":
            self.scopes.append((list(self.labels), list(self.unlinked)))
            yield "push"
        elif action == "pop" and self.scopes:
            self.labels, self.unlinked = self.scopes.pop()
            yield "pop"
        elif action == "retract":
            yield f"retract {self.labels.pop(self.rng.randrange(len(self.labels)))}"
        elif action == "link" and self.unlinked:
            yield self.link()


def mixed(size: int, rng: random.Random) -> Iterator[str]:
    """A small incremental script of `size` events that uses times, resources and flows, ties included."""
    events = [f"e{i}" for i in range(size)]
    history = History(rng, [f"n{a} -> n{b}" for a, b in itertools.permutations(range(3), 2)])
    rng.shuffle(history.unlinked)

    def gap() -> str:
        a, b = rng.sample(events, 2)
        low = rng.choice([-2, 0, 0, 0.1, 0.2, 0.3, 1, 3])
        return rng.choice([f"{a} - {b}"] * 3 + [a]) + rng.choice(
            [f" <= {low}", f" >= {low}", f" == {low}", f" in [{low}, {low + 2:.1f}]"]
        )

    def part(kind: str) -> str:
        task, atoms = rng.randrange(4), range(rng.randint(1, 2))
        if kind == "prec":
            return "prec " + " or ".join("{} < {}".format(*rng.sample(events, 2)) for _ in atoms)
        if kind == "time":
            return "time " + " or ".join(gap() for _ in atoms)
        if kind == "use":
            return f"use r during=t{task} amount={rng.randint(1, 3)}"
        if kind == "horizon":
            return f"horizon {rng.randint(1, 6)}"
        return "flow n{} -> n{} during=t{} throughput={} delay=0.{} loss=0.{}%".format(
            *rng.choice([(0, 1), (0, 1), (0, 2), (2, 1)]),
            task,
            rng.randint(2, 3),
            rng.randint(2, 4),
            rng.randint(1, 3),
        )

    yield "event " + ", ".join(rng.sample(events, size))
    for i in range(4):
        start, end = sorted(rng.sample(range(size), 2))
        yield f"task t{i} start=e{start} end=e{end} duration={rng.choice(['[0, 4]', '[1, inf]', '[2, 9]'])}"
    yield "resource r capacity=3"
    yield from (history.link() for _ in range(4))
    for i in range(26):
        kinds = rng.sample(["prec", "time", "use", "flow", "horizon"], rng.choice([1, 1, 1, 2]))
        body = part(kinds[0]) if len(kinds) == 1 else "{ " + "; ".join(map(part, kinds)) + " }"
        soft = f"soft {rng.choice(WEIGHTS)} " if rng.random() < 0.92 else ""
        history.labels.append(f"c{i}")
        yield f"c{i}: {soft}{body}"
        if i >= 10 and rng.random() >= 0.4:
            yield rng.choice([*GOALS, f"minimize {events[-1]}"])
            yield from history.change("link")


class Modelled:
    """Choices, absent tasks and rates; with calendars also windows, closures, changeovers and stocks."""

    MORTAL = ("s.start", "s.end", "g.start", "g.end")
    LINKS = ("n0 -> n1", "n0 -> n2", "n2 -> n1")

    def __init__(self, size: int, rng: random.Random, has_calendars: bool) -> None:
        self.rng, self.has_calendars, self.events = rng, has_calendars, [f"e{i}" for i in range(size - 2)]

    def gap(self) -> str:
        rng = self.rng
        a, b = rng.sample([*self.events * 2, *self.MORTAL], 2)
        low = rng.choice([-1, 0, 0.5, 1, 2, 3, 5])
        distance = a if a == b or rng.random() < 0.4 else f"{a} - {b}"
        return f"{distance} " + rng.choice([f"<= {low}", f">= {low}", f"== {low}", f"in [{low}, {low + 2}]"])

    def condition(self) -> str:
        choice = self.rng.choice
        return choice([f"x {choice(['==', '!='])} {choice('abc')}", f"y == {choice('ab')}"])

    def part(self, kind: str) -> str:
        rng, choice, events = self.rng, self.rng.choice, [*self.events, *self.MORTAL]
        during, atoms = f"during={choice(['t0', 't1', 's', 'g'])}", range(rng.randint(1, 2))
        kinds = ["", " kind=red", " kind=blue"] if self.has_calendars else [""]
        changes = ["", "red -> blue ", "red <-> blue ", "red -> s "]
        writers: dict[str, Callable[[], str]] = {
            "prec": lambda: "prec " + " or ".join(" < ".join(rng.sample(events, 2)) for _ in atoms),
            "time": lambda: "time " + " or ".join(self.gap() for _ in atoms),
            "pick": lambda: "pick " + " or ".join(self.condition() for _ in atoms),
            "horizon": lambda: f"horizon {rng.randint(2, 8)}",
            "use": lambda: f"use r {during} amount={rng.randint(1, 3)}",
            "machine": lambda: f"use m {during}{choice(kinds)}",
            "flow": lambda: (
                f"flow {choice(self.LINKS[:1] * 2 + self.LINKS)} {during} throughput={rng.randint(2, 3)} "
                f"delay=0.{rng.randint(2, 4)}{' route=fixed' * (self.has_calendars and rng.random() < 0.5)}"
            ),
            "close": lambda: (
                f"close {choice(['r', 'm', 'n0 -> n1'])} {choice([during, 'from=2 to=4', 'to=2'])}"
            ),
            "setup": lambda: f"setup m {choice(changes)}time={rng.randint(1, 3)}",
            "take": lambda: (
                f"take q amount={rng.randint(1, 3)}{choice(['', *(f' at={e}' for e in events[:-2])])}"
            ),
        }
        return writers[kind]()

    def group(self) -> str:
        kinds = ["prec", "time", "pick", "horizon", "use", "machine", "flow"]
        kinds += ["close", "setup", "take", "machine"] * self.has_calendars
        return "{ " + "; ".join(map(self.part, self.rng.sample(kinds, self.rng.choice([1, 1, 2])))) + " }"

    def windows(self) -> list[str]:
        calendars = [[" to=4", " from=4"], [" to=2", " from=4"], [" from=2"]]
        return self.rng.choice([[""], *calendars * self.has_calendars])

    def declarations(self) -> Iterator[str]:
        rng = self.rng
        yield "event " + ", ".join(self.events)
        yield "choice x in [a, b, c]; choice y in [a, b]"
        yield "limit: horizon 9"
        for i in range(2):
            start, end = sorted(rng.sample(range(len(self.events)), 2))
            duration = rng.choice(["[0, 4]", "[1, inf]", "[3, 9]"])
            yield f"task t{i} start=e{start} end=e{end} duration={duration}"
        yield f"soft {rng.randint(1, 6)} task s duration={rng.choice([0, 2, 3, '[1, 5]'])}"
        either = "{ task g duration=[1, 3] } or { pick x == a; time e0 >= 2 }"
        yield "holder: " + rng.choice(
            ["soft 4 { task g duration=2 }", "when y == a { task g duration=3 }", either]
        )
        yield "resource m"
        yield from (f"resource r capacity={rng.randint(2, 4)}{window}" for window in self.windows())
        for link in self.LINKS:
            for window in self.windows():
                yield f"link {link} bandwidth={rng.choice([3, 4, 6])} delay=0.{rng.randint(1, 2)}{window}"
        if self.has_calendars:
            yield f"stock q initial={rng.randint(0, 3)}; give q amount=3 at={rng.choice(self.events)}"

    def constraint(self) -> str:
        rng, guard = self.rng, ""
        if rng.random() < 0.3:
            guard = "when " + " and ".join(self.condition() for _ in range(rng.randint(1, 2))) + " "
        if rng.random() < 0.25:
            body = f"time {self.gap()}" if rng.random() < 0.8 else self.part("horizon")
            return f"soft {rng.choice(['1/s', '0.5/s', '2/s', '50/min'])} " + (
                f"{guard}{{ {body} }}" if guard else body
            )
        soft = f"soft {rng.choice(WEIGHTS)} " if rng.random() < 0.85 else ""
        return soft + guard + " or ".join(self.group() for _ in range(rng.choice([1, 1, 1, 2, 3])))

    def lines(self) -> Iterator[str]:
        history = History(self.rng)
        yield from self.declarations()
        for i in range(22):
            yield f"c{i}: {self.constraint()}"
            history.labels.append(f"c{i}")
            if i >= 12 and self.rng.random() >= 0.5:
                yield self.rng.choice([*GOALS, f"minimize {self.events[-1]}", "maximize e0"])
                yield from history.change()


def choices(size: int, rng: random.Random) -> Iterator[str]:
    return Modelled(size, rng, has_calendars=False).lines()


def calendars(size: int, rng: random.Random) -> Iterator[str]:
    return Modelled(size, rng, has_calendars=True).lines()


FAMILIES = {family.__name__: family for family in (mixed, choices, calendars)}


def size_for(family: str, seed: int) -> int:
    """One that the oracle answers quickly."""
    return 5 + seed % (4 if family == "mixed" else 2)
