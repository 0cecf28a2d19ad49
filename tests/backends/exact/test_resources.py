"""The exact sampler leaves nothing behind, and never takes the process down."""

import gc
import subprocess
import sys

import psutil
import pytest

import satgrover as sg
from satgrover.support.jit.kernels import loading_off_the_clock
from tests.helpers import INSTANCES

HOPELESS = sg.random_ksat(300, 600, seed=1)


@pytest.mark.long
@pytest.mark.parametrize("calls", [8, pytest.param(1000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("timed_out", [False, True])
def test_repeated_calls_pile_up_no_threads_processes_or_mappings(calls, timed_out):
    def call(seed, timeout=0.4):
        if timed_out:
            assert sg.solve(HOPELESS, timeout=timeout, seed=seed).status == "UNKNOWN"
        else:
            assert sg.solve(INSTANCES / "random_50.cnf", seed=seed).status == "SAT"

    def held():
        me = psutil.Process()
        return me.num_threads(), len(me.children()), me.memory_info().vms >> 20

    gc.disable()  # A collection would hide a cycle that holds on to a diagram.
    try:
        # The kernels, and each core's stack and heap, are mapped once: that must come first.
        with loading_off_the_clock():
            for seed in range(2):
                call(seed, timeout=1.5)
        threads, children, mapped = held()
        for seed in range(calls):
            call(seed)
            if seed % 20 == 19:
                gc.collect()
        after = held()
    finally:
        gc.enable()
    assert after[0] <= threads + 1
    assert after[1] <= children + 1
    assert after[2] < mapped + 400


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs `ulimit -v`")
@pytest.mark.parametrize("kibibytes", [800_000, 1_000_000, 1_200_000, 1_600_000])
def test_a_cap_on_address_space_gives_an_answer_or_a_refusal(tmp_path, kibibytes):
    sg.write_dimacs(sg.random_ksat(80, 160, seed=1), path := tmp_path / "loose.cnf")
    script = f'ulimit -v {kibibytes}; exec "$0" -m satgrover solve "$1" --seed 1'
    done = subprocess.run(["sh", "-c", script, sys.executable, path], capture_output=True)
    assert done.returncode == 10 or (done.returncode == 1 and b"ulimit -v" in done.stderr)
