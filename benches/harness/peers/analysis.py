"""What both peer models work out before they are built."""

import math
from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction

from ..model import Flow, Hop, Problem, Route


def whole(value: Fraction | int) -> int:
    if value != int(value):
        raise ValueError("the peer models take whole numbers")
    return int(value)


def rivals(problem: Problem) -> tuple[dict[Flow, list[Route]], list[list[Flow]]]:
    """Each flow's paths, and the flows grouped so that no two groups can share a link."""
    paths = {flow: problem.paths(flow) for body in problem.bodies() for flow in body.flows}
    groups: list[tuple[set[Hop], list[Flow]]] = []
    for flow, options in paths.items():
        hops, members = {hop for path in options for hop in path}, [flow]
        for other in [group for group in groups if group[0] & hops]:
            groups.remove(other)
            hops, members = hops | other[0], other[1] + members
        groups.append((hops, members))
    return paths, [members for _, members in groups]


def may_run_at_start(problem: Problem) -> Callable[[Flow, Flow], bool]:
    """A test of whether one flow can be under way when another starts, from fixed time windows."""
    window: dict[str, list[Fraction | float]] = defaultdict(lambda: [0, math.inf])
    gaps = [g[0] for c in problem.constraints if c.always_in_force for g in c.bodies[0].times if len(g) == 1]
    for gap in sorted(gaps, key=lambda gap: gap.since is not None):
        base, own = window[gap.since] if gap.since else [0, 0], window[gap.to]
        own[0] = own[0] if gap.low is None else max(own[0], base[0] + gap.low)
        own[1] = own[1] if gap.high is None else min(own[1], base[1] + gap.high)
    return lambda flow, opener: (
        window[flow.start][0] <= window[opener.start][1] and window[opener.start][0] < window[flow.end][1]
    )
