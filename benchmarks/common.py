"""What the benchmarks share: where the files are, timing, and Markdown tables."""

from __future__ import annotations

import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple, TypeVar

T = TypeVar("T")

ROOT = Path(__file__).parent.parent
IMAGES = ROOT / "docs" / "images"
PUBLIC = Path(os.environ.get("SATGROVER_CNF", ROOT.parent / "shared" / "cnf"))


class Process(NamedTuple):
    seconds: float
    peak_mib: float
    code: int
    out: str


def public_file(name: str) -> Path:
    """A public benchmark file, such as "satlib/uf20-01.cnf"."""
    if not (PUBLIC / name).is_file():
        sys.exit(f"{PUBLIC / name} is missing; set SATGROVER_CNF to the folder that holds it")
    return PUBLIC / name


def timed(work: Callable[[], T]) -> tuple[float, T]:
    """Wall seconds, and the result."""
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result


def python(*arguments: object) -> Process:
    """Run this interpreter as a whole process, and measure it."""
    with tempfile.TemporaryFile("w+") as out:
        began = time.perf_counter()
        command = [sys.executable, *map(str, arguments)]
        child = subprocess.Popen(command, stdout=out, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        seconds, child.returncode = time.perf_counter() - began, os.waitstatus_to_exitcode(status)
        out.seek(0)
        peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Process(seconds, peak, child.returncode, out.read())


def satgrover(*arguments: object) -> Process:
    """Run a command as a whole process, and measure it."""
    return python("-m", "satgrover", *arguments)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def verdict(met: bool) -> str:
    """The last cell of a row that has a target."""
    return "met" if met else "**missed**"


def machine() -> str:
    """The hardware and the versions that matter."""
    details = Path("/proc/cpuinfo")
    named = details.exists() and re.search(r"model name\s*: (.*)", details.read_text())
    return (
        f"{os.cpu_count()} cores of {named[1] if named else platform.machine()}, "
        f"Python {platform.python_version()}, Cirq {version('cirq-core')}"
    )
