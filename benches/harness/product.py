"""Runs the gcdo binary."""

import json
import os
import re
import resource
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

# The JSON object of one `check` or `minimize`, with exact numbers.
Result = dict[str, Any]


@dataclass(frozen=True)
class Finished:
    output: str
    seconds: float  # of the whole process


def parse(text: str) -> list[Result]:
    rows = [json.loads(line, parse_float=Fraction) for line in text.splitlines() if line.strip()]
    return [row for row in rows if "status" in row]


def run(binary: Path, arguments: Sequence[str]) -> Finished:
    """Raises RuntimeError where the run fails. It sets no timeout, whose polling would blur short times."""
    began = time.perf_counter()
    process = subprocess.run([binary, *arguments], capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - began
    if process.returncode:
        raise RuntimeError(f"gcdo {arguments[0]}: exit {process.returncode}: {process.stderr.strip()[:300]}")
    return Finished(process.stdout, seconds)


@contextmanager
def saved(script: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "problem.gco"
        path.write_text(script)
        yield path


def solve(binary: Path, script: str, flags: Sequence[str] = ()) -> tuple[list[Result], float]:
    """The script's results, and the seconds of the whole process."""
    with saved(script) as path:
        finished = run(binary, ["solve", str(path), "--json", *flags])
    return parse(finished.output), finished.seconds


def processor_seconds(process: subprocess.Popen[str]) -> float:
    """Of a child that has not been waited for, as Linux reports them."""
    user, system = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def children_seconds() -> float:
    """The processor seconds of all children that have been waited for."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def solve_within(binary: Path, script: str, limit: float, flags: Sequence[str] = ()) -> tuple[Result, float]:
    """The result of the one query and its processor seconds. At the limit, it is stopped as by Ctrl-C."""
    before, pipe = children_seconds(), subprocess.PIPE
    with saved(script) as path:
        command = [str(binary), "solve", str(path), "--json", *flags]
        with subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True) as process:
            while process.returncode is None and (left := limit - processor_seconds(process)) > 0:
                with suppress(subprocess.TimeoutExpired):
                    process.communicate(timeout=left)
            process.send_signal(signal.SIGINT)
            output, errors = process.communicate()
    if not (results := parse(output)):
        raise RuntimeError(f"gcdo solve: exit {process.returncode}: {errors.strip()[:300]}")
    return results[0], children_seconds() - before


@dataclass(frozen=True)
class Watched:
    results: list[Result]
    seconds: float  # of the whole process
    megabytes: float
    notes: list[tuple[float, str]]  # the lines of standard error, each with the second at which it came


def watch(binary: Path, script: str, flags: Sequence[str], patience: float) -> Watched:
    """Runs a script, and reads the peak of its memory every few milliseconds. At `patience` it is killed."""
    peak = 0.0
    with saved(script) as path, tempfile.TemporaryFile("w+") as output, ThreadPoolExecutor(1) as listener:
        command, began = [str(binary), "solve", str(path), "--json", *flags], time.perf_counter()
        with subprocess.Popen(command, stdout=output, stderr=subprocess.PIPE, text=True) as process:
            heard = listener.submit(lambda: [(time.perf_counter() - began, s) for s in process.stderr or ()])
            while process.poll() is None:
                peak = max(peak, megabytes(process, "VmHWM"))
                if time.perf_counter() - began > patience:
                    process.kill()
                time.sleep(0.005)
            seconds, notes = time.perf_counter() - began, heard.result()
        if process.returncode > 0:
            raise RuntimeError(
                f"gcdo solve: exit {process.returncode}: {''.join(s for _, s in notes)[-300:]}"
            )
        output.seek(0)
        return Watched([] if process.returncode else parse(output.read()), seconds, peak, notes)


def megabytes(process: subprocess.Popen[str], figure: str) -> float:
    """Linux's VmRSS (resident now) or VmHWM (at its peak). getrusage would count Python's peak too."""
    status = Path(f"/proc/{process.pid}/status").read_text()
    return sum(map(int, re.findall(rf"{figure}:\s+(\d+) kB", status))) * 1024 / 1e6


def generate(binary: Path, **flags: object) -> str:
    options = [f"--{name.replace('_', '-')}={value}" for name, value in flags.items()]
    return run(binary, ["generate", *options]).output


class Session:
    """One `gcdo solve -` that stays alive between queries."""

    def __init__(self, process: subprocess.Popen[str]) -> None:
        self.process = process

    def ask(self, statements: str) -> tuple[Result, float]:
        """The result of the one query among the statements, and the seconds until it arrived."""
        assert self.process.stdin and self.process.stdout
        began = time.perf_counter()
        print(statements, file=self.process.stdin, flush=True)
        line = self.process.stdout.readline()
        seconds = time.perf_counter() - began
        if not line:
            raise RuntimeError(f"gcdo ended with exit {self.process.wait()} and no answer")
        return parse(line)[0], seconds

    def megabytes(self, figure: str) -> float:
        return megabytes(self.process, figure)


@contextmanager
def session(binary: Path, flags: Sequence[str] = ()) -> Iterator[Session]:
    command = [str(binary), "solve", "-", "--json", *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        yield Session(process)
