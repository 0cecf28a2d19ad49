"""How soon Ctrl-C and `--timeout` end a busy command, and how limits hold under a memory cap."""

from __future__ import annotations

import gzip
import resource
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import satgrover as sg
from benchmarks.common import ROOT, satgrover, table, timed, verdict

BUSY_SECONDS = 6
CAP_BYTES = 2_000_000_000
PROGRAM = [sys.executable, "-m", "satgrover"]


def after_ctrl_c(arguments: list[str]) -> tuple[float, bool]:
    process = psutil.Popen([*PROGRAM, *arguments], stdout=subprocess.DEVNULL)
    time.sleep(BUSY_SECONDS)
    children = process.children(recursive=True)
    process.send_signal(signal.SIGINT)
    seconds, code = timed(process.wait)
    return seconds, code == 130 and not any(child.is_running() for child in children)


def under_cap(arguments: list[str]) -> tuple[float, bool]:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))

    command = [*PROGRAM, *arguments]
    seconds, done = timed(lambda: subprocess.run(command, capture_output=True, preexec_fn=cap))
    return seconds, done.returncode == 1 and b"past the limit" in done.stderr


def run() -> str:
    with tempfile.TemporaryDirectory() as folder:

        def saved(name: str, content: sg.Formula | bytes) -> str:
            data = content if isinstance(content, bytes) else sg.format_dimacs(content).encode()
            Path(folder, name).write_bytes(data)
            return str(Path(folder, name))

        loose = saved("loose", sg.random_ksat(150, 400, seed=1))
        hard = saved("hard", sg.random_ksat(500, 2200, seed=1))
        large = saved("large", sg.random_ksat(20_000, 100_000, seed=1))
        small, tiny = (str(ROOT / "instances" / f"{name}.cnf") for name in ("random_20", "tiny"))
        busy = {
            "`solve`, in a diagram": ["solve", loose],
            "`solve`, in PySAT": ["solve", hard, "--iterations", "0"],
            "`sample`, in Cirq": ["sample", small, "--backend", "cirq"],
            "`sample`, in qsim": ["sample", small, "--backend", "qsim", "--iterations", "50"],
            "`compile`": ["compile", large],
            "`compare`, two workers": ["compare", hard, hard, "--jobs", "2"],
            "`explain`": ["explain", loose],
            "`count`": ["count", loose],
            "`maxsat`": ["maxsat", loose],
        }
        stops = []
        for work, arguments in busy.items():
            interrupted, clean = after_ctrl_c(arguments)
            late = satgrover(*arguments, "--timeout", BUSY_SECONDS).seconds - BUSY_SECONDS
            met = clean and interrupted <= 2 and 0 <= late <= 2
            stops.append([work, f"{interrupted:.2f}", f"{late:.2f}", verdict(met)])
        absurd = {
            "`p cnf 2000000000 1`": ["solve", saved("header", b"p cnf 2000000000 1\n1 0\n")],
            "A literal of 10^12": ["solve", saved("literal", b"1000000000000 0\n")],
            "A gzip of 6 GB": ["solve", saved("bomb", gzip.compress(b"1 2 0\n" * 10**6) * 1000)],
            "10^9 iterations on `cirq`": [
                "sample",
                tiny,
                "--backend=cirq",
                f"--iterations={10**9}",
            ],
            "100,000 open brackets": ["solve", "--expr", "(" * 100_000],
        }
        outcomes = {work: under_cap(arguments) for work, arguments in absurd.items()}
    refusals = [[work, f"{s:.2f}", verdict(clear)] for work, (s, clear) in outcomes.items()]
    return (
        f"Seconds until the process has ended, counted from Ctrl-C after {BUSY_SECONDS} s and from "
        f"the end of `--timeout {BUSY_SECONDS}`. The target is 2 s, with no process left.\n\n"
        + table(["Command", "Ctrl-C", "`--timeout`", ""], stops)
        + "\n\nSeconds until a clear refusal, with the address space capped at 2 GB.\n\n"
        + table(["Input", "Seconds", ""], refusals)
    )
