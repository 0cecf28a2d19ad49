"""How soon Ctrl-C and `--timeout` end a busy command, and how limits hold under a memory cap."""

from __future__ import annotations

import gzip
import resource
import signal
import subprocess
import sys
import time

import psutil

import satgrover as sg
from benchmarks.common import satgrover, table, timed
from benchmarks.formulas import instance, saved
from satgrover.support.extras import has_extra

BUSY_SECONDS = 5
CAP_BYTES = 2_000_000_000
PROGRAM = [sys.executable, "-m", "satgrover"]


def after_ctrl_c(arguments: list[object]) -> float:
    process = psutil.Popen([*PROGRAM, *map(str, arguments)], stdout=subprocess.DEVNULL)
    time.sleep(BUSY_SECONDS)
    assert process.poll() is None, f"{arguments} was not busy for long enough"
    children = process.children(recursive=True)
    process.send_signal(signal.SIGINT)
    seconds, code = timed(process.wait)
    assert code == 130 and not any(child.is_running() for child in children), arguments
    return seconds


def under_cap(arguments: list[object]) -> float:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))

    command = [*PROGRAM, *map(str, arguments)]
    seconds, done = timed(lambda: subprocess.run(command, capture_output=True, preexec_fn=cap))
    assert done.returncode == 1 and b"past the limit" in done.stderr, done.stderr
    return seconds


def run() -> str:
    loose = saved(sg.random_ksat(150, 400, seed=1))
    hard = saved(sg.random_ksat(500, 2200, seed=1))
    small = instance("random_20")
    busy: dict[str, list[object]] = {
        "`solve`, in the exact sampler": ["solve", loose],
        "`solve`, in PySAT": ["solve", hard, "--iterations", 0],
        "`sample`, in Cirq": ["sample", small, "--backend", "cirq"],
        "`sample`, in qsim": ["sample", small, "--backend", "qsim", "--iterations", 50],
        "`compile`": ["compile", saved(sg.random_ksat(20_000, 100_000, seed=1))],
        "`compare`, two workers": ["compare", hard, hard, "--jobs", 2, "--no-auto"],
        "`explain`": ["explain", loose],
        "`count`": ["count", loose],
        "`maxsat`": ["maxsat", loose],
    }
    if not has_extra("qsim"):
        del busy["`sample`, in qsim"]
    stops = []
    for work, arguments in busy.items():
        interrupted = after_ctrl_c(arguments)
        late = satgrover(*arguments, "--timeout", BUSY_SECONDS).seconds - BUSY_SECONDS
        stops.append([work, f"{interrupted:.2f}", f"{late:.2f}"])
    endless = ["--backend=cirq", f"--iterations={10**9}"]
    absurd: dict[str, list[object]] = {
        "`p cnf 2000000000 1`": ["solve", saved(b"p cnf 2000000000 1\n1 0\n")],
        "A literal of 10^12": ["solve", saved(b"1000000000000 0\n")],
        "A gzip of 6 GB": ["solve", saved(gzip.compress(b"1 2 0\n" * 10**6) * 1000)],
        "10^9 iterations on `cirq`": ["sample", instance("tiny"), *endless],
        "100,000 open brackets": ["solve", "--expr", "(" * 100_000],
    }
    refusals = [[work, f"{under_cap(arguments):.2f}"] for work, arguments in absurd.items()]
    return f"""
Seconds until the process has ended, counted from Ctrl-C after {BUSY_SECONDS} s and from the end of
`--timeout {BUSY_SECONDS}`. Ctrl-C left no child process behind.

{table(["Command", "Ctrl-C", "`--timeout`"], stops)}

Seconds until a clear refusal, with the address space capped at 2 GB.

{table(["Input", "Seconds"], refusals)}
"""
