"""Wait for a library call that cannot check the time limit itself."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from satgrover.support.deadline import can_be_stopped
from satgrover.support.inbox import Inbox
from satgrover.support.threads import in_thread

T = TypeVar("T")


def waited_for(work: Callable[[], T]) -> T:
    """`work()`, which under a time limit runs in a thread that the limit leaves behind.

    That costs no start-up and no copy, as a child process would. But nothing ends the thread, so
    the work must be a second or two at most, and must touch nothing that is used after a time-out.
    """
    if not can_be_stopped():
        return work()
    ended: Inbox[Future[T]] = Inbox()
    in_thread(work).add_done_callback(ended.put)
    return ended.take().result()
