"""Wait for other threads in a way that a time limit or Ctrl-C can stop."""

from __future__ import annotations

import math
import threading
import time
from collections import deque
from contextlib import suppress
from typing import Generic, TypeVar

from satgrover.support.runtime.deadline import check_deadline

T = TypeVar("T")

_POLL_SECONDS = 0.05


class Inbox(Generic[T]):
    """A queue that any thread may put into, and one thread takes from.

    The standard queues are not safe against signals. An exception from a handler leaves the lock of
    a `Queue`, `Event` or `Future` in the wrong state, and `SimpleQueue.get` waits for ever if its
    time runs out while a handler runs. The lock here guards nothing: it only ends a wait early.
    """

    def __init__(self) -> None:
        self._items: deque[T] = deque()
        self._wake_up = threading.Lock()

    def put(self, item: T) -> None:
        self._items.append(item)
        with suppress(RuntimeError):  # The lock is released already.
            self._wake_up.release()

    def wait(self, seconds: float = math.inf) -> bool:
        """Whether there is an item within `seconds`. An enclosing time limit raises its error."""
        ends = time.monotonic() + seconds
        while (left := ends - time.monotonic()) > 0:
            check_deadline()
            if not self._items:
                self._wake_up.acquire(timeout=min(left, _POLL_SECONDS))
            if self._items:
                return True
        return False

    def take(self) -> T:
        """The oldest item, once there is one."""
        if not self._items:
            self.wait()
        return self._items.popleft()


def sleep(seconds: float) -> None:
    """Sleep, but no longer than a time limit allows."""
    Inbox().wait(seconds)
