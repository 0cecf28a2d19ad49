"""Run each step of a row in a child process, where a time limit or the batch's end can stop it.

A thread keeps its child from step to step, so a pool of N threads drives N processes.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, NamedTuple

from satgrover.errors import LimitError, TimeLimitError, note, noting
from satgrover.study.batch.loaders import Loader
from satgrover.support.runtime.collector import collector_paused
from satgrover.support.runtime.isolation import Child, own_child

_lock = threading.Lock()
_busy: dict[Child, str] = {}  # The batch that each child is working for.
_ended: set[str] = set()


class BatchEndedError(Exception):
    """Nobody waits for this row any more."""


class _Reply(NamedTuple):
    value: Any
    error: Exception | None
    warnings: list[str]


def run_step(batch: str, step: Loader, *arguments: object, seconds: float) -> Any:
    """Load a step in this thread's child, and call it there. Its warnings are noted here.

    Raises:
        TimeLimitError: It took more than `seconds`, not counting its imports.
        BackendError: Its process died.
    """
    with _lock:
        if batch in _ended:
            raise BatchEndedError
        _busy[child := own_child()] = batch
    try:
        _unpack(child.call(_heard, _load, step))
        return _unpack(child.call(_heard, _call, step, arguments, seconds=seconds))
    except (TimeLimitError, LimitError, MemoryError):
        # What the step left behind would hold memory, and slow the solvers that are timed next.
        child.stop()
        raise
    finally:
        with _lock:
            del _busy[child]


def end_batch(batch: str) -> None:
    """Stop the steps that this process is running for a batch, and start no more."""
    with _lock:
        _ended.add(batch)
        for child, owner in _busy.items():
            if owner == batch:
                child.stop()


def _heard(function: Callable[..., Any], *arguments: object) -> _Reply:
    """A step that fails may have warned first."""
    with noting() as heard:
        try:
            return _Reply(function(*arguments), None, heard)
        except Exception as error:
            return _Reply(None, error, heard)


def _unpack(reply: _Reply) -> Any:
    note(*reply.warnings)
    if reply.error:
        raise reply.error
    return reply.value


def _load(step: Loader) -> None:
    with collector_paused():  # It would take a third of the time to import Cirq.
        step()  # Sending the function back would make the parent import it.


def _call(step: Loader, arguments: tuple[object, ...]) -> Any:
    return step()(*arguments)
