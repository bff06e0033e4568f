"""Builds and feeds the heuristic of ruin.rs. It takes the transfers on a backbone."""

import subprocess
from fractions import Fraction
from pathlib import Path

from .. import setup
from ..model import Problem
from ..runs import Run
from .analysis import whole

SOURCE, PROGRAM = Path(__file__).with_name("ruin.rs"), setup.ROOT / "target" / "ruin"


def solve(problem: Problem, limit: float) -> Run:
    flows = [(flow, c.weight) for c in problem.constraints for flow in c.bodies[0].flows if c.weight]
    if len(flows) != len(problem.tasks) or any(flow.delay or flow.loss for flow, _ in flows):
        raise ValueError("the ruin heuristic takes only the transfers on a backbone")
    if not PROGRAM.exists() or PROGRAM.stat().st_mtime < SOURCE.stat().st_mtime:
        PROGRAM.parent.mkdir(exist_ok=True)
        subprocess.run(["rustc", "-O", "--edition=2021", SOURCE, "-o", PROGRAM], check=True)
    gaps = {gap.to: gap for body in problem.bodies() for gap, *_ in body.times}
    nodes = {
        node: index for index, node in enumerate(sorted({node for hop in problem.links for node in hop}))
    }
    values: list[Fraction | int | None] = [round(1000 * limit), len(nodes), len(problem.links), len(flows)]
    for (source, target), link in problem.links.items():
        values += nodes[source], nodes[target], link.capacity
    for flow, weight in flows:
        values += nodes[flow.source], nodes[flow.target], flow.throughput
        values += gaps[flow.end].low, gaps[flow.start].low, gaps[flow.start].high, weight
    text = " ".join(str(whole(value or 0)) for value in values)
    bookings = subprocess.run([PROGRAM], input=text, capture_output=True, text=True, check=True).stdout
    dropped = (
        weight for (_, weight), line in zip(flows, bookings.splitlines(), strict=True) if line == "null"
    )
    return Run("feasible", float(sum(dropped)), limit)
