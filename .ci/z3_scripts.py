"""Small, tight, seeded scripts with every construct. Few distinct numbers make ties common."""

import itertools
import random

KINDS = ["red", "blue", "t0"]


class Draft:
    """One script as it is drawn. A plain one has no choices, rates, calendars or stocks."""

    def __init__(self, seed: int) -> None:
        self.draw = random.Random(seed)
        self.is_plain = seed % 4 == 0
        # A script that leans on a few constructs is more often decided by them.
        self.leanings = [self.draw.choice([0.3, 1, 4]) for _ in range(9)]
        self.lasting = [f"e{index}" for index in range(self.draw.randint(3, 6 if self.is_plain else 5))]
        self.events = list(self.lasting)
        self.tasks = [f"t{index}" for index in range(4)]
        self.nodes = [f"n{index}" for index in range(self.draw.randint(2, 5 if self.is_plain else 3))]
        self.links = [pair for pair in itertools.permutations(self.nodes, 2) if self.chance(0.7)]

    def chance(self, share: float) -> bool:
        return self.draw.random() < share

    def windows(self) -> list[str]:
        """The `from` and `to` of each declaration of a resource or link."""
        if self.is_plain or self.chance(0.5):
            return [""]
        cuts = sorted(self.draw.sample([0, 0.5, 1, 2, 3, 5], self.draw.randint(1, 3)))
        sides = zip(["", *(f" from={cut}" for cut in cuts)], [*(f" to={cut}" for cut in cuts), ""])
        return [start + end for start, end in sides if self.chance(0.7)] or [" from=1"]

    def duration(self) -> str:
        return "duration=" + self.draw.choice(
            ["0", "[0, 1]", "[0, inf]", "[0, inf]", "[0.5, 4]", "[1, inf]", "2"]
        )

    def declarations(self) -> list[str]:
        draw = self.draw
        lines = ["event " + ", ".join(draw.sample(self.events, len(self.events)))]
        lines += [f"resource r capacity={draw.randint(1, 4)}{window}" for window in self.windows()]
        for task in self.tasks:
            start, end = sorted(draw.sample(self.events, 2))
            lines.append(f"task {task} start={start} end={end} {self.duration()}")
        for source, target in self.links:
            for window in self.windows():
                figures = f"delay=0.{draw.randint(0, 3)} loss=0.{draw.randint(0, 3)}%{window}"
                lines.append(f"link {source} -> {target} bandwidth={draw.randint(2, 5)} {figures}")
        if not self.is_plain:
            lines += ["choice x in [a, b]", "choice y in [a, b, c]", f"stock s initial={draw.randint(0, 3)}"]
            lines += [f"resource m{window}" for window in self.windows()]
            lines += [f"give s amount=2 at={event}" for event in draw.sample(self.events, draw.randint(0, 2))]
        return lines

    def gap(self) -> str:
        low = self.draw.choice([-1, 0, 0, 0.1, 0.3, 1, 2])
        distance = " - ".join(self.draw.sample(self.events, self.draw.choice([1, 2, 2])))
        return f"{distance} " + self.draw.choice([f"<= {low}", f">= {low}", f"== {low}", f"in [{low}, 2]"])

    def horizon(self) -> str:
        return f"horizon {self.draw.randint(0, 4)}"

    def condition(self) -> str:
        return " ".join(self.draw.choice(words) for words in (["x", "y"], ["==", "!="], ["a", "b"]))

    def part(self) -> str:
        draw = self.draw
        during, options = f"during={draw.choice(self.tasks)}", range(draw.randint(1, 2))
        ends = draw.choice(["n0 -> n1", "n0 -> n1", " -> ".join(draw.choices(self.nodes, k=2))])
        limits = draw.choice(["", " delay=0.2", " loss=0.2%", " delay=0.3 loss=0.3%"])
        route = " route=fixed" if not self.is_plain and self.chance(0.5) else ""
        parts = [
            f"flow {ends} {during} throughput={draw.randint(0, 3)}{limits}{route}",
            f"use r {during} amount={draw.choice([0, 1, 1, 1.5, 2, 3])}",
            "prec " + " or ".join(" < ".join(draw.sample(self.events, 2)) for _ in options),
            self.horizon() if self.chance(0.25) else "time " + " or ".join(self.gap() for _ in options),
        ]
        if not self.is_plain:
            links = [draw.choice([" -> ", " <-> "]).join(link) for link in self.links]
            closed = draw.choice([during, during, "from=1 to=2", "from=0.5", "to=3"])
            kinds = draw.choice(["", *(arrow.join(draw.sample(KINDS, 2)) for arrow in (" -> ", " <-> "))])
            parts += [
                "pick " + " or ".join(self.condition() for _ in options),
                f"close {draw.choice(['r', 'm', *links[:3]])} {closed}",
                f"use m {during}" + draw.choice(["", " kind=red", " kind=blue"]),
                f"setup m {kinds} time={draw.choice([0.5, 1, 3])}",
                f"take s amount={draw.randint(1, 3)}" + draw.choice(["", *(f" at={e}" for e in self.events)]),
            ]
        return draw.choices(parts, self.leanings[: len(parts)])[0]

    def body(self) -> str:
        parts = []
        if not self.is_plain and len(self.tasks) < 7 and self.chance(0.25):
            task = f"t{len(self.tasks)}"
            self.tasks.append(task)
            self.events += [f"{task}.start", f"{task}.end"]
            parts += [f"task {task} {self.duration()}", f"use {self.draw.choice('rm')} during={task}"]
        return "{ " + "; ".join(parts + [self.part() for _ in range(self.draw.choice([1, 1, 2]))]) + " }"

    def constraint(self, index: int) -> str:
        draw = self.draw
        label = draw.choice([f"c{index}: ", ""])
        weight = f"soft {draw.choice([0.5, 1, 2, 3, 7])} " if self.chance(0.92) else ""
        if self.is_plain:
            return label + weight + self.body()
        conditions = " and ".join(self.condition() for _ in range(draw.choice([0, 0, 0, 1, 1, 2])))
        when = f"when {conditions} " if conditions else ""
        if self.chance(0.15):
            limit = self.horizon() if self.chance(0.3) else f"time {self.gap()}"
            return f"{label}soft {draw.choice(['1/s', '2.5/s', '100/min'])} {when}{{ {limit} }}"
        return label + weight + when + " or ".join(self.body() for _ in range(draw.choice([1, 1, 1, 2, 3])))

    def query(self) -> str:
        event = self.draw.choice(self.lasting)
        goals = ["minimize", "minimize makespan", f"minimize {event}", f"time {event} <= 6\nmaximize {event}"]
        return self.draw.choice(goals)


def contacts(draw: random.Random) -> list[str]:
    """Long flows over links that come and go, so that fixed routes and closures decide."""
    lines, links = (
        ["horizon 4", "task fix duration=2"],
        ["s -> t", "s -> m", "m -> t", "s -> n", "n -> t", "n -> m"],
    )
    for link in links:
        cut = draw.randint(1, 3)
        for window in draw.choice([[""], [f"to={cut}"], [f"from={cut}"], [f"to={cut}", f"from={cut}"]]):
            lines.append(f"link {link} bandwidth={draw.randint(1, 3)} delay={draw.randint(0, 2)} {window}")
    for task in "abc":
        needs = f"throughput={draw.randint(1, 2)} " + draw.choice(["", "route=fixed", "route=fixed delay=2"])
        lines.append(f"task {task} duration={draw.randint(2, 4)}")
        lines.append(f"soft {draw.randint(1, 9)} flow s -> t during={task} {needs}")
    for link in draw.sample(links, 2):
        when = draw.choice(["during=fix", "during=fix", "from=1 to=2"])
        lines.append(f"soft {draw.randint(1, 9)} close {link} {when}")
    return [*lines, "minimize fix.end"]


def changeovers(draw: random.Random) -> list[str]:
    """Jobs in a row on one line, so that their kinds and the setups decide."""
    lines = ["choice x in [a, b]", "resource m to=4", f"resource m from={draw.randint(4, 5)}", "horizon 12"]
    for task in range(4):
        kind = draw.choice(["", *(f"kind={kind}" for kind in KINDS)])
        job = f"task t{task} duration={draw.randint(0, 2)}; use m during=t{task} {kind}"
        lines.append(draw.choice([job, f"soft {draw.randint(1, 5)} {{ {job} }}"]))
    for _ in range(4):
        kinds = draw.choice(["", *(arrow.join(draw.sample(KINDS, 2)) for arrow in (" -> ", " -> ", " <-> "))])
        guard = draw.choice(["", "soft 2", "when x == a", "when x == b"])
        lines.append(f"{guard} {{ setup m {kinds} time={draw.randint(1, 4)} }}")
    return [*lines, "minimize makespan"]


def random_script(seed: int) -> str:
    draft = Draft(seed)
    if theme := {1: contacts, 5: changeovers}.get(seed % 8):
        return "\n".join([*theme(draft.draw), ""])
    lines = draft.declarations() + [draft.constraint(index) for index in range(draft.draw.randint(6, 18))]
    return "\n".join([*lines, draft.query(), ""])
