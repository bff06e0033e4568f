"""Seeded problem families. A change to the order of the draws changes every published problem."""

import itertools
import random
from collections.abc import Callable, Iterator

from . import reader


def routable(links: list[str], flow: str) -> bool:
    problem = reader.read("\n".join(links + ["task t", flow.format(task="t")]))[0]
    return bool(problem.paths(problem.constraints[-1].flows[0]))


def draw_flow(rng: random.Random, links: list[str], nodes: int, figures: Callable[[], str]) -> str:
    while True:
        source, target = rng.sample(range(nodes), 2)
        flow = f"flow n{source} -> n{target} during={{task}} {figures()}"
        if routable(links, flow):
            return flow


def paper(size: int, rng: random.Random) -> Iterator[str]:
    """The experiment of Chen et al. (2021); a flow with no route at all is drawn again."""

    def quality() -> str:
        return f"delay={rng.uniform(0.1, 0.3):.3f}s loss={rng.uniform(0.1, 0.3):.3f}%"

    links = [
        f"link n{a} -> n{b} bandwidth={rng.randint(500, 1000)}kbps {quality()}"
        for a, b in itertools.permutations(range(6), 2)
    ]
    yield from links
    yield "horizon 300s"
    for i in range(size):
        flow = draw_flow(rng, links, 6, lambda: f"throughput={rng.randint(600, 1000)}kbps {quality()}")
        yield f"task t{i} duration=[{rng.randint(20, 80)}, inf]"
        yield f"f{i}: {'soft 1 ' if i % 5 else ''}{flow.format(task=f't{i}')}"
    for i in range(size // 5):
        a, b = (f"t{task}.{rng.choice(['start', 'end'])}" for task in rng.sample(range(size), 2))
        yield f"gap{i}: time {b} - {a} in [0, {rng.randint(1, 100)}]"


def congested(size: int, rng: random.Random) -> Iterator[str]:
    """A sparse mesh with multi-hop routes, shared links, priorities, windows and soft deadlines."""
    nodes, horizon = 8, 6 * size
    pairs = {tuple(sorted((a, (a + 1) % nodes))) for a in range(nodes)}
    while len(pairs) < 11:
        pairs.add(tuple(sorted(rng.sample(range(nodes), 2))))
    links = [
        f"link n{a} <-> n{b} bandwidth={rng.randint(500, 1000)}kbps "
        f"delay={rng.randint(50, 150)}ms loss={rng.uniform(0.05, 0.15):.2f}%"
        for a, b in sorted(pairs)
    ]
    yield from links
    for i in range(size):
        flow = draw_flow(
            rng,
            links,
            nodes,
            lambda: (
                f"throughput={rng.randint(300, 700)}kbps delay={rng.randint(200, 450)}ms "
                f"loss={rng.uniform(0.2, 0.45):.2f}%"
            ),
        )
        duration, release = rng.randint(20, 80), rng.randint(0, horizon // 2)
        yield f"task t{i} duration={duration}"
        yield f"window{i}: time t{i}.start in [{release}, {release + rng.randint(20, 90)}]"
        yield f"f{i}: {f'soft {rng.randint(2, 9)} ' if i % 10 else ''}{flow.format(task=f't{i}')}"
        if i % 3 == 0:
            yield f"due{i}: soft 1 time t{i}.end <= {release + duration + rng.randint(0, 20)}"


def dtp(size: int, rng: random.Random) -> Iterator[str]:
    """Random weighted disjunctive temporal problems: two disjuncts, seven constraints an event."""
    yield "event " + ", ".join(f"e{i}" for i in range(size))
    for i in range(7 * size):
        atoms = (
            "e{} - e{} <= {}".format(*rng.sample(range(size), 2), rng.randint(-100, 100)) for _ in range(2)
        )
        yield f"c{i}: soft {rng.randint(1, 9)} time {' or '.join(atoms)}"


def mixed(size: int, rng: random.Random) -> Iterator[str]:
    """A small incremental script of `size` events that uses every construct, ties included."""
    events = [f"e{i}" for i in range(size)]
    unlinked: list[tuple[int, ...]] = list(itertools.permutations(range(3), 2))
    rng.shuffle(unlinked)
    labels: list[str] = []
    scopes: list[tuple[list[str], list[tuple[int, ...]]]] = []

    def link() -> str:
        a, b = unlinked.pop()
        return f"link n{a} -> n{b} bandwidth={rng.choice([3, 4, 6])} delay=0.{rng.randint(1, 2)} loss=0.1%"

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
    yield from (link() for _ in range(4))
    for i in range(26):
        kinds = rng.sample(["prec", "time", "use", "flow", "horizon"], rng.choice([1, 1, 1, 2]))
        body = part(kinds[0]) if len(kinds) == 1 else "{ " + "; ".join(map(part, kinds)) + " }"
        soft = f"soft {rng.choice([0.5, 1, 2, 3, 5])} " if rng.random() < 0.92 else ""
        labels.append(f"c{i}")
        yield f"c{i}: {soft}{body}"
        if i < 10 or rng.random() < 0.4:
            continue
        yield rng.choice(["minimize"] * 3 + ["check", "minimize makespan", f"minimize {events[-1]}"])
        action = rng.choice(["push", "push", "pop", "retract", "link"])
        if action == "push":
            scopes.append((list(labels), list(unlinked)))
            yield "push"
        elif action == "pop" and scopes:
            labels, unlinked = scopes.pop()
            yield "pop"
        elif action == "retract":
            yield f"retract {labels.pop(rng.randrange(len(labels)))}"
        elif action == "link" and unlinked:
            yield link()


FAMILIES = {family.__name__: family for family in (paper, congested, dtp, mixed)}


def generate(family: str, size: int, seed: int) -> str:
    return "\n".join([*FAMILIES[family](size, random.Random(f"{family} {size} {seed}")), "minimize", ""])
