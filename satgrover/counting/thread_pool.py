"""Threads for kernels, which let go of the interpreter and watch a flag."""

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

Tools = TypeVar("Tools")
Task = TypeVar("Task")
Result = TypeVar("Result")
Flag = npt.NDArray[np.int64]

MOST_THREADS = 8


def usable_cores() -> int:
    """The cores that this process may run on, so that `taskset` limits the threads."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Team(Generic[Tools]):
    """Up to `most` threads, each with its own tools, made by `equip` from the flag to stop on.

    A task's result must not depend on which tools it gets. Then it does not depend on the threads.
    """

    def __init__(self, equip: Callable[[Flag], Tools], most: int = MOST_THREADS) -> None:
        self._equip, self._size = equip, min(usable_cores(), most, MOST_THREADS)
        self._stop = np.zeros(1, np.int64)
        self._tools = [equip(self._stop)]

    @property
    def tools(self) -> Tools:
        """For brief work in the caller's own thread."""
        return self._tools[0]

    def map(self, work: Callable[[Tools, Task], Result], tasks: Sequence[Task]) -> list[Result]:
        """The tasks' results, in order. However this ends, no thread is left running."""
        size = max(min(self._size, len(tasks)), 1)
        self._tools += [self._equip(self._stop) for _ in range(size - len(self._tools))]
        waiting: queue.SimpleQueue[int | None] = queue.SimpleQueue()
        ended: Inbox[None] = Inbox()
        failures: list[BaseException] = []
        results: dict[int, Result] = {}

        def serve(tools: Tools) -> None:
            try:
                while (index := waiting.get()) is not None and not self._stop[0]:
                    results[index] = work(tools, tasks[index])
            except BaseException as error:
                failures.append(error)
            ended.put(None)

        check_deadline()
        self._stop[0] = 0
        threads = [threading.Thread(target=serve, args=[tools]) for tools in self._tools[:size]]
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
            failures.clear()  # Their tracebacks hold this list, and the tools with it.
            raise
        _join(threads)
        return [results[index] for index in range(len(tasks))]


def _join(threads: list[threading.Thread]) -> None:
    for thread in threads:
        if thread.is_alive():
            thread.join()
