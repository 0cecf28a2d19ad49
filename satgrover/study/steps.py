"""Run each step of a row in a child process, where a time limit or the batch's end can stop it.

A thread keeps its child from step to step, so a pool of N threads drives N processes.
"""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

from satgrover.errors import BackendError, LimitError, TimeLimitError
from satgrover.support.isolation import call_isolated

_KILL = getattr(signal, "SIGKILL", signal.SIGTERM)
_lock = threading.Lock()
_busy: dict[int, str] = {}  # The batch that each child, by process id, is working for.
_ended: set[str] = set()


class BatchEndedError(Exception):
    """Nobody waits for this row any more."""


def run_step(batch: str, step: str, *arguments: object, seconds: float) -> Any:
    """Call `step`, written "module:function". Only the child imports it, and Cirq with it.

    Raises:
        TimeLimitError: It took more than `seconds`, not counting its imports.
        BackendError: Its process died.
    """
    _go_on(batch)
    child = call_isolated(os.getpid)
    try:
        with _lock:
            _go_on(batch)
            _busy[child] = batch
        call_isolated(_import_step, child, step)
        return call_isolated(_call_step, child, step, arguments, seconds=seconds)
    except (TimeLimitError, LimitError, MemoryError):
        # An abandoned diagram would go on growing, and would slow the solvers that are timed next.
        with suppress(BackendError):
            call_isolated(os._exit, 0)
        raise
    finally:
        with _lock:
            _busy.pop(child, None)


def end_batch(batch: str) -> None:
    """Stop the steps that this process is running for a batch, and start no more."""
    with _lock:
        _ended.add(batch)
        for child, owner in _busy.items():
            if owner == batch:
                with suppress(OSError):
                    os.kill(child, _KILL)


def _go_on(batch: str) -> None:
    if batch in _ended:
        raise BatchEndedError


def _find_step(child: int, step: str) -> Callable[..., Any]:
    if os.getpid() != child:  # `end_batch` does not know this replacement, and could not stop it.
        raise BackendError("a helper process died between two steps; run the batch again")
    module, name = step.split(":")
    function: Callable[..., Any] = getattr(import_module(module), name)
    return function


def _import_step(child: int, step: str) -> None:
    _find_step(child, step)


def _call_step(child: int, step: str, arguments: tuple[object, ...]) -> Any:
    return _find_step(child, step)(*arguments)
