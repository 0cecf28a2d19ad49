"""Work in a thread that can be left behind. A pool's threads would hold up the exit."""

from __future__ import annotations

import contextvars
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from satgrover.support.deadline import can_be_stopped
from satgrover.support.inbox import Inbox

T = TypeVar("T")


def in_thread(work: Callable[[], T], into: Future[T] | None = None) -> Future[T]:
    """Begin `work` under the caller's time limit and progress listener."""
    outcome: Future[T] = into or Future()

    def finish() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=contextvars.copy_context().run, args=[finish], daemon=True).start()
    return outcome


def awaited(work: Callable[[], T]) -> T:
    """Return `work()`, which never asks about time limits. If one passes, it is left behind.

    This is for a command's start, where the process ends soon after: it reads input that may never
    come, and imports libraries, and neither can be done in a child process.
    """
    if not can_be_stopped():
        return work()
    finished: Inbox[Future[T]] = Inbox()
    outcome: Future[T] = Future()
    outcome.add_done_callback(finished.put)
    in_thread(work, outcome)
    return finished.take().result()
