"""A thread pool for kernels, which release the GIL and stop when a shared flag is set."""

from __future__ import annotations

import os
import queue
import threading
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

import numpy as np
import numpy.typing as npt

from satgrover.support.runtime.deadline import check_deadline, off_the_clock
from satgrover.support.runtime.inbox import Inbox

State = TypeVar("State")
T = TypeVar("T")
Flag = npt.NDArray[np.int64]

MOST_THREADS = 8


def usable_cores() -> int:
    """The cores that this process may run on, so that `taskset` limits the threads."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class ThreadPool(Generic[State]):
    """Up to `most` threads, each with its own state, which `make_state` makes from the stop flag.

    A task's result must not depend on which thread's state it gets, so that results are the same
    for any number of threads.
    """

    def __init__(self, make_state: Callable[[Flag], State], most: int = MOST_THREADS) -> None:
        self._make_state, self._size = make_state, min(usable_cores(), most, MOST_THREADS)
        self._stop = np.zeros(1, np.int64)
        self._states = [make_state(self._stop)]

    @property
    def state(self) -> State:
        """The first thread's state, for brief work in the caller's own thread."""
        return self._states[0]

    def starmap(self, work: Callable[..., T], tasks: Sequence[Sequence[object]]) -> list[T]:
        """Return `work(state, *task)` for each task, in order. No thread outlives the call."""
        size = max(min(self._size, len(tasks)), 1)
        self._states += [self._make_state(self._stop) for _ in range(size - len(self._states))]
        waiting: queue.SimpleQueue[int | None] = queue.SimpleQueue()
        ended: Inbox[None] = Inbox()
        failures: list[BaseException] = []
        results: dict[int, T] = {}

        def serve(state: State) -> None:
            try:
                while (index := waiting.get()) is not None and not self._stop[0]:
                    results[index] = work(state, *tasks[index])
            except BaseException as error:
                failures.append(error)
            ended.put(None)

        check_deadline()
        self._stop[0] = 0
        threads = [threading.Thread(target=serve, args=[state]) for state in self._states[:size]]
        try:
            # Tasks come last: one that holds the interpreter would keep us inside a `start`,
            # which does not bear Ctrl-C.
            for thread in threads:
                thread.start()
            for ticket in [*range(len(tasks)), *[None] * size]:
                waiting.put(ticket)
            for _ in threads:
                ended.take()
                if failures:
                    raise failures[0]
        except BaseException:
            self._stop[0] = 1
            for _ in threads:
                waiting.put(None)
            with off_the_clock():
                _join(threads)
            failures.clear()  # Their tracebacks hold this list, and the state with it.
            raise
        _join(threads)
        return [results[index] for index in range(len(tasks))]


def _join(threads: list[threading.Thread]) -> None:
    for thread in threads:
        if thread.is_alive():
            thread.join()
