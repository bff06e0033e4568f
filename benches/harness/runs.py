"""One solver's run on one problem, in the form that races compare and save."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from . import check, product, reader


@dataclass(frozen=True)
class Run:
    status: str
    best: float | None  # the makespan where that is the goal, else the cost
    seconds: float
    bound: float | None = None  # no plan has a better value

    @property
    def proved(self) -> bool:
        return self.status in ("optimal", "infeasible")

    @property
    def rank(self) -> float:
        """Lower is better."""
        return -1 if self.status == "infeasible" else math.inf if self.best is None else self.best

    def charged(self, limit: float) -> float:
        """Its seconds for a mean: at least a millisecond, and twice the limit if it proved nothing."""
        return max(self.seconds, 1e-3) if self.proved else 2 * limit

    def __str__(self) -> str:
        best = "" if self.best is None else f" {self.best:.15g}"
        bound = "" if self.proved or self.bound is None else f" >= {self.bound:.15g}"
        return f"{self.status}{best}{bound} in {self.seconds:.3f} s"


def from_result(result: product.Result, seconds: float) -> Run:
    keys = ("objective", "objective_bound") if "objective" in result else ("cost", "lower_bound")
    best, bound = (float(result[key]) if key in result else None for key in keys)
    return Run(result["status"], best, seconds, None if best is None else bound)


def ours(
    binary: Path, script: str, limit: float, threads: int, flags: Sequence[str]
) -> tuple[Run, list[str]]:
    """gcdo's run as a whole process, and what is wrong with its plan."""
    (result,), seconds = product.solve(
        binary, script, [f"--timeout={limit:g}", f"--threads={threads}", *flags]
    )
    return from_result(result, seconds), check.faults(reader.read(script)[-1], result)


def is_below(value: float, other: float) -> bool:
    """By more than the rounding of a printed cost."""
    return value < other - float(check.ROUNDING)


def contradictions(
    run: Run, others: Sequence[Run], published: tuple[float, float] | None = None
) -> Iterator[str]:
    reached = [other.best for other in others if other.best is not None]
    floors = [other.rank for other in others if other.status == "optimal"]
    floors += [other.bound for other in others if other.bound is not None]
    floors += [math.inf for other in others if other.status == "infeasible"]
    if published:
        floors.append(published[0])
        reached.append(published[1])
    if run.status == "infeasible" and any(map(math.isfinite, reached)):
        yield "infeasible, but a plan is known"
    if run.best is not None and any(is_below(run.best, floor) for floor in floors):
        yield "better than what is proved possible"
    if run.status == "optimal" and any(is_below(value, run.rank) for value in reached):
        yield "called optimal, but a better plan is known"
    elif run.bound is not None and any(is_below(value, run.bound) for value in reached):
        yield "its bound is above a known plan"
