"""However a pool's work ends, the caller gets the true cause and no thread is left."""

import gc
import threading
import time
import weakref
from contextlib import suppress
from itertools import count
from traceback import extract_stack

import pytest

from satgrover.counting import thread_pool
from satgrover.counting.thread_pool import ThreadPool
from tests.support.interrupting import interrupted


@pytest.fixture
def pair(monkeypatch):
    monkeypatch.setattr(thread_pool, "usable_cores", lambda: 2)
    return ThreadPool(lambda stop: stop)


def test_a_failed_task_stops_the_others(pair):
    def work(stop, task):
        while task and not stop[0]:
            time.sleep(0.001)
        return 1 / task

    before = set(threading.enumerate())
    with pytest.raises(ZeroDivisionError):
        pair.starmap(work, [(1,), (0,), (1,), (1,)])
    assert set(threading.enumerate()) <= before
    assert pair.starmap(lambda _, task: -task, list(zip(range(5)))) == [0, -1, -2, -3, -4]


def test_failed_tasks_free_their_state_without_a_collection(monkeypatch):
    monkeypatch.setattr(thread_pool, "usable_cores", lambda: 2)
    pool, both = ThreadPool(lambda stop: stop.copy()), threading.Barrier(2)
    state = weakref.ref(pool.state)
    gc.disable()
    try:
        with suppress(ZeroDivisionError):
            pool.starmap(lambda _, task: both.wait() / task, [(0,), (0,)])
        del pool
        assert state() is None
    finally:
        gc.enable()


def test_ctrl_c_at_any_place_is_ctrl_c_and_leaves_no_task_running(pair):
    busy, stopped = set(), 0

    def work(_, task):
        busy.add(task)
        time.sleep(0.002)
        busy.remove(task)

    def ctrl_c(frame):
        # Python itself mishandles Ctrl-C as it starts a thread, and drops it as it frees one.
        if {"start", "_remove"}.isdisjoint(entry.name for entry in extract_stack(frame, 6)):
            raise KeyboardInterrupt

    for place in count():
        try:
            with interrupted(place, ctrl_c) as reached:
                pair.starmap(work, list(zip(range(4))))
        except KeyboardInterrupt:
            stopped += 1
        assert not busy, reached
        if not reached:
            break
    assert stopped > 10
