"""Seeded problem families. A change to the order of the draws changes every published problem."""

import itertools
import random
from collections.abc import Callable, Iterator
from pathlib import Path

from . import reader, sessions


def routable(links: list[str], flow: str) -> bool:
    problem = reader.read("\n".join([*links, "task t", flow.format(task="t")]))[0]
    return bool(problem.paths(problem.constraints[-1].bodies[0].flows[0]))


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


def passes(size: int, rng: random.Random) -> Iterator[str]:
    """Too many requests for some antennas and a shared crew."""
    antennas = max(1, size // 50)
    yield from (f"resource m{m}" for m in range(antennas))
    yield f"resource crew capacity={max(1, antennas * 3 // 4)}"
    for i in range(size):
        yield from windowed_task(i, rng, rng.randint(10, 60), 1000)
        weight, antenna = rng.randint(1, 20), rng.randrange(antennas)
        yield f"r{i}: soft {weight} {{ use m{antenna} during=t{i}; use crew during=t{i} }}"


def windowed_task(index: int, rng: random.Random, duration: int, last_release: int) -> Iterator[str]:
    release = rng.randint(0, last_release)
    yield f"task t{index} duration={duration}"
    yield f"time t{index}.start in [{release}, {release + rng.randint(0, 120)}]"


def backbone(graph: Path, size: int, seed: int) -> str:
    """Transfers on a topology in REPETITA's format, between pairs drawn by the .demands file beside it."""
    rng = seeded(graph.stem, size, seed)
    links: dict[tuple[str, str], tuple[int, int]] = {}
    for row in filter(None, graph.read_text().partition("EDGES")[2].splitlines()[2:]):
        _, a, b, _, bandwidth, delay = row.split()
        links[a, b] = links.get((a, b), (0, 0))[0] + int(bandwidth), int(delay)
    demands = [row.split()[1:] for row in graph.with_suffix(".demands").read_text().splitlines()[2:] if row]
    demands = [demand for demand in demands if demand[0] != demand[1]]
    if not links or not demands:
        raise ValueError("it has no links or no demands")
    usual = sorted(bandwidth for bandwidth, _ in links.values())[len(links) // 4]
    lines = [
        f"link n{a} -> n{b} bandwidth={kbps} delay={us / 1000}ms" for (a, b), (kbps, us) in links.items()
    ]
    for i, (a, b, _) in enumerate(rng.choices(demands, [int(demand[2]) for demand in demands], k=size)):
        lines += windowed_task(i, rng, rng.randint(10, 120), 480)
        weight, throughput = rng.randint(1, 9), int(usual * rng.uniform(0.1, 0.6))
        lines.append(f"f{i}: soft {weight} flow n{a} -> n{b} during=t{i} throughput={throughput}")
    return "\n".join([*lines, "minimize", ""])


FAMILIES = {family.__name__: family for family in (paper, congested, dtp, passes)} | sessions.FAMILIES


def seeded(family: str, size: int, seed: int) -> random.Random:
    return random.Random(f"{family} {size} {seed}")


def generate(family: str, size: int, seed: int) -> str:
    return "\n".join([*FAMILIES[family](size, seeded(family, size, seed)), "minimize", ""])
