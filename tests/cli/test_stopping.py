"""Whole processes that are interrupted. How soon they end is measured in benchmarks/stopping.py."""

import json
import os
import pty
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import combinations
from pathlib import Path

import psutil
import pytest

import satgrover as sg
from satgrover.support.runtime.deadline import time_limit
from satgrover.support.runtime.isolation import call_isolated
from tests.helpers import INSTANCES

HANG = 120


@contextmanager
def started(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    command = [sys.executable, "-m", "satgrover", *map(str, arguments)]
    with psutil.Popen(command, text=True, **options) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                process.kill()


def pigeonhole(path, holes=13):
    """Quick to simulate, but far beyond a SAT solver."""
    pigeons = [[holes * p + h + 1 for h in range(holes)] for p in range(holes + 1)]
    apart = [[-a, -b] for hole in zip(*pigeons, strict=True) for a, b in combinations(hole, 2)]
    sg.write_dimacs(sg.Formula(pigeons + apart), path)
    return path


def test_ctrl_c_inside_pysat_leaves_no_process(tmp_path):
    # With t = 0 in every round no oracle is simulated, and the follow-up begins at once.
    with started("solve", pigeonhole(tmp_path / "f.cnf"), "--iterations", 0) as process:
        while not (children := process.children()) or children[0].cpu_times().user < 0.3:
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=HANG)[1], process.returncode) == ("", 130)
    assert not any(child.is_running() for child in children)


def test_ctrl_c_inside_a_kernel_with_progress_on_the_terminal(tmp_path):
    sg.write_dimacs(sg.random_ksat(150, 400, seed=1), tmp_path / "f.cnf")
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    with started("sample", tmp_path / "f.cnf", stderr=terminal, env=environment) as process:
        os.close(terminal)
        shown = b""
        while b"by DPLL, about" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=HANG)[0], process.returncode) == ("", 130)
    os.close(screen)


def test_a_time_out_while_cirq_loads_is_still_unknown():
    with started("solve", INSTANCES / "random_20.cnf", "--timeout", 0.3) as process:
        out, err = process.communicate(timeout=HANG)
    assert (out.splitlines()[-1], err, process.returncode) == ("s UNKNOWN", "", 0)


def test_a_closed_pipe_or_a_full_device_gives_no_traceback():
    arguments = ["generate", "--variables", 100, "--clauses", 20_000]
    with started(*arguments) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait(HANG)) == ("", 1)
    if Path("/dev/full").exists():
        with Path("/dev/full").open("w") as full, started(*arguments, stdout=full) as process:
            assert process.stderr.read().startswith("error: [Errno 28] No space left")
            assert process.wait(HANG) == 1


def test_a_time_out_ends_a_wait_for_standard_input():
    with started("solve", "-", "--timeout", 0.3, stdin=subprocess.PIPE) as process:
        assert process.wait(HANG) == 0
        assert process.stdout.read().splitlines()[-1] == "s UNKNOWN"


def test_no_output_is_lost_to_a_slow_reader_a_time_limit_or_a_signal(tmp_path):
    sg.write_dimacs(sg.Formula([[v] for v in range(1, 401)]), path := tmp_path / "units.cnf")
    unbuffered = os.environ | {"PYTHONUNBUFFERED": "1"}
    with started("solve", path, "--json", "--timeout", HANG, env=unbuffered) as process:
        select.select([process.stdout], [], [], HANG)
        time.sleep(0.3)  # The pipe is full by now, and the write waits.
        process.suspend()
        time.sleep(0.1)
        process.resume()
        out = process.communicate(timeout=HANG)[0]
    assert len(out) > 1 << 16
    assert json.loads(out)["model"] == list(range(1, 401))


def test_a_helper_process_that_dies_or_overruns_is_replaced():
    with pytest.raises(sg.BackendError, match="died"):
        call_isolated(os._exit, 3)
    with pytest.raises(sg.TimeLimitError):
        call_isolated(time.sleep, HANG, seconds=0.01)
    assert call_isolated(abs, -2) == 2


def test_an_error_after_the_deadline_is_not_called_a_time_out(cli, monkeypatch):
    def late(*_, **__):
        with time_limit(1000) as limit:
            limit.ends = 0
        raise sg.FileError("the disk is full")

    monkeypatch.setattr("satgrover.api.solve.solve", late)
    outcome = cli("solve", "--expr", "a", "--timeout", 1000)
    assert (outcome.code, outcome.out, outcome.err) == (1, "", "error: the disk is full\n")
