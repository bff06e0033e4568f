"""What the benchmarks that are made of several parts have in common."""

import argparse
import json
from dataclasses import dataclass, field
from pathlib import Path

from . import product


@dataclass
class Parts:
    binary: Path
    flags: list[str]
    options: argparse.Namespace
    faults: list[str] = field(default_factory=list)

    def median(self, script: str, limit: float, repeats: int) -> tuple[product.Result, float]:
        """The result and the whole process's seconds, of the median run."""
        flags = [f"--timeout={limit:g}", *self.flags]
        attempts = [product.solve(self.binary, script, flags) for _ in range(repeats)]
        (result,), seconds = sorted(attempts, key=lambda attempt: attempt[1])[repeats // 2]
        return result, seconds

    def peak(self, script: str, limit: float) -> float:
        """In megabytes, of a run of its own."""
        flags = [f"--timeout={limit:g}", *self.flags]
        with product.saved(script) as path, product.session(self.binary, flags) as session:
            session.ask(f"include {json.dumps(str(path), ensure_ascii=False)}")
            return session.megabytes("VmHWM")
