"""When each better plan and bound arrives, from `--trace`. Seconds count from the start of the process."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from . import check, product, reader, runs

# Seconds and a value.
Steps = list[tuple[float, float]]
OVERRUN_SECONDS = 60


@dataclass(frozen=True)
class Traced:
    run: runs.Run
    faults: list[str]
    megabytes: float
    plans: Steps
    bounds: Steps


def follow(binary: Path, script: str, limit: float, flags: Sequence[str]) -> Traced:
    """The values are makespans where that is the goal, else costs."""
    problem = reader.read(script)[-1]
    watched = product.watch(
        binary, script, [f"--timeout={limit:g}", "--trace", *flags], limit + OVERRUN_SECONDS
    )
    if not watched.results:
        raise RuntimeError(f"gcdo gave no answer in {watched.seconds:.0f} s")

    def steps(prefix: str) -> Steps:
        found = ((seconds, re.match(rf"{prefix} ([\d.]+)", line)) for seconds, line in watched.notes)
        return [(seconds, float(match[1])) for seconds, match in found if match]

    has_makespan, (result,) = problem.goal == "makespan", watched.results
    plans = steps("plan: .*makespan" if has_makespan else "plan: cost")
    bounds = steps("objective bound:" if has_makespan else "lower bound:")
    run, faults = runs.from_result(result, watched.seconds), check.faults(problem, result)
    if run.best is not None and not plans:
        raise RuntimeError("gcdo has a plan that its trace does not show")
    if run.best is not None and any(runs.is_below(run.best, bound) for _, bound in bounds):
        faults.append("a bound in the trace is above the plan")
    return Traced(run, faults, watched.megabytes, plans, bounds)
