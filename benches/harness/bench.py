"""What the benchmarks that are made of several parts have in common."""

import argparse
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import product, setup


@dataclass
class Parts:
    binary: Path
    flags: list[str]
    options: argparse.Namespace
    faults: list[str] = field(default_factory=list)

    @classmethod
    def run(cls, parser: argparse.ArgumentParser, parts: Mapping[str, Callable[[Any], None]]) -> bool:
        """Runs the parts that `--parts` names. True if an answer was wrong."""
        options, flags = parser.parse_known_args()
        bench = cls(setup.binary(options.binary), flags, options)
        print(setup.hardware())
        for part in options.parts:
            parts[part](bench)
        return setup.report(bench.faults)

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
