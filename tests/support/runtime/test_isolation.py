"""Child processes end with their parent, on any system, and when their time is up."""

import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

import satgrover as sg
from satgrover.support.runtime import isolation
from tests.helpers import ROOT
from tests.processes import alive, eventually, solving

PARENT = """
import sys
from satgrover.solvers.cdcl import run_solver
from satgrover.support.runtime import isolation
from tests.processes import pigeons

isolation._KERNEL_ENDS_ORPHANS &= sys.argv[1] == "usual"
isolation.call_isolated(run_solver, "cadical195", pigeons())
"""


@pytest.mark.parametrize("way", ["usual", "portable"])
def test_a_solver_does_not_outlive_a_killed_parent(way):
    with psutil.Popen(
        [sys.executable, "-c", PARENT, way], cwd=ROOT, stdin=subprocess.DEVNULL
    ) as parent:
        eventually(lambda: solving(parent))
        children = parent.children()
        parent.kill()
    try:
        eventually(lambda: not alive(children))
    finally:
        for child in children:
            with suppress(psutil.NoSuchProcess):
                child.kill()


def test_the_portable_watcher_ends_with_its_child(monkeypatch):
    monkeypatch.setattr(isolation, "_KERNEL_ENDS_ORPHANS", False)
    before = set(psutil.Process().children())
    child = isolation.Child()
    assert child.call(abs, -2) == 2
    children = set(psutil.Process().children()) - before
    assert len(children) == 2
    child.stop()
    assert not any(child.is_running() for child in children)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an alarm")
def test_a_call_keeps_its_limit_when_a_signal_s_handler_outlasts_a_poll():
    isolation.call_isolated(abs, 1)
    earlier = signal.signal(signal.SIGALRM, lambda *_: time.sleep(0.1))
    signal.setitimer(signal.ITIMER_REAL, 0.02)
    try:
        with pytest.raises(sg.TimeLimitError, match="no answer within"):
            isolation.call_isolated(time.sleep, 20, seconds=0.3)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)


@pytest.mark.parametrize(
    ("program", "said", "memory"),
    [
        ("import os; os.write(2, b'no good'); os._exit(3)", "exit code 3, after.*no good", False),
        ("import os; os.kill(os.getpid(), 15)", "by SIGTERM; that came from outside", False),
        ("import os; os.abort()", "by SIGABRT.*report it", False),
        ("import os; os.write(2, b'std::bad_alloc'); os.abort()", "ran out of memory", True),
    ],
)
def test_a_child_s_death_says_what_happened(program, said, memory):
    with pytest.raises(sg.BackendError, match=said) as caught:
        isolation.call_isolated(exec, program)
    assert caught.value.out_of_memory == memory == ("memory" in str(caught.value))


def test_a_child_may_print_more_than_a_pipe_holds():
    assert isolation.call_isolated(eval, "print('word\\n' * 100_000, flush=True) or 7") == 7
