"""Gets a benchmark what it needs: its flags, the binary and the Python packages."""

import argparse
import importlib.util
import json
import os
import platform
import re
import subprocess
import sys
import venv
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ENVIRONMENT = ROOT / "target" / "bench-venv"


def run(main: Callable[[], bool]) -> None:
    """Exits with 1 if `main` found a wrong answer, or could not run gcdo or read a file."""
    try:
        sys.exit(main())
    except (RuntimeError, OSError, ValueError) as error:
        sys.exit(f"error: {error}")


def parser(description: str | None) -> argparse.ArgumentParser:
    class Formatter(argparse.RawDescriptionHelpFormatter, argparse.ArgumentDefaultsHelpFormatter):
        pass

    flags = argparse.ArgumentParser(description=description, formatter_class=Formatter, allow_abbrev=False)
    flags.add_argument("--binary", type=Path, help="the gcdo to run, in place of a fresh release build")
    return flags


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def binary(given: Path | None) -> Path:
    if given:
        if not given.is_file():
            sys.exit(f"--binary {given}: no such file")
        return given.resolve()
    command = ["cargo", "build", "--release", "--bin", "gcdo", "--message-format=json-render-diagnostics"]
    build = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=False)
    if build.returncode:
        sys.exit("the release build failed")
    built = (json.loads(line).get("executable") for line in build.stdout.splitlines())
    return Path(next(filter(None, built)))


def require(*modules: str) -> None:
    """If a module is missing, installs requirements.txt under target/ and starts the script again there."""
    if all(map(importlib.util.find_spec, modules)):
        return
    python = ENVIRONMENT / "bin" / "python"
    if Path(sys.prefix).resolve() != ENVIRONMENT.resolve():
        if not (ENVIRONMENT / "bin" / "pip").exists():
            venv.create(ENVIRONMENT, with_pip=True)
        os.execv(python, [str(python), *sys.argv])
    print(f"installing benches/requirements.txt into {ENVIRONMENT}", file=sys.stderr)
    install = ["pip", "install", "--quiet", "--requirement", str(ROOT / "benches" / "requirements.txt")]
    if subprocess.run([str(python), "-m", *install], stdout=sys.stderr, check=False).returncode:
        sys.exit("pip could not install the packages")
    importlib.invalidate_caches()


def report(faults: list[str]) -> bool:
    print("", *faults, f"{len(faults)} wrong", sep="\n")
    return bool(faults)


def keep(path: Path, script: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(script)


def hardware() -> str:
    processors = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", processors.read_text()) if processors.exists() else []
    return f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores, {platform.system()}"
