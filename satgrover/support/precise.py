"""An mpmath context for each thread. The global one, and its precision, belong to the user."""

from __future__ import annotations

import threading
from typing import Any

import mpmath


class _PerThread(threading.local):
    def __init__(self) -> None:
        self._context = mpmath.mp.clone()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)


mp: Any = _PerThread()
