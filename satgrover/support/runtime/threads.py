"""Run work in a daemon thread that can be abandoned. A pool's threads would hold up the exit."""

from __future__ import annotations

import contextvars
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from satgrover.support.runtime.deadline import can_be_stopped
from satgrover.support.runtime.inbox import Inbox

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
    """Return `work()`, which never checks the deadline. If a limit passes, it is abandoned.

    That costs no start-up and no copy, as a child process would, but nothing ends the thread. So
    the work must take a second or two at most, unless the process ends after a time-out.
    """
    if not can_be_stopped():
        return work()
    finished: Inbox[Future[T]] = Inbox()
    in_thread(work).add_done_callback(finished.put)
    return finished.take().result()
