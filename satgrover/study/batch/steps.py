"""Run each step of a row in a child process, where a time limit or the batch's end can stop it.

A thread keeps its child from step to step, so a pool of N threads drives N processes.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from functools import cache
from pkgutil import resolve_name
from typing import Any, NamedTuple

from satgrover.errors import LimitError, TimeLimitError, note, noting
from satgrover.support.runtime.collector import collector_paused
from satgrover.support.runtime.isolation import Child, own_child

_lock = threading.Lock()
_busy: dict[Child, str] = {}  # The batch that each child is working for.
_ended: set[str] = set()


class BatchEndedError(Exception):
    """Nobody waits for this row any more."""


class RowStep(NamedTuple):
    """A function that only the child process imports, so that the parent never loads Cirq.

    Attributes:
        name: Its module and name, as in "satgrover.solvers.cdcl:run_solver".
        warm_up: Arguments for one untimed call, since a first run is slower than the next.
    """

    name: str
    warm_up: tuple[object, ...] = ()


class _Reply(NamedTuple):
    value: Any
    error: Exception | None
    warnings: list[str]


def run_step(batch: str, step: RowStep, *arguments: object, seconds: float) -> Any:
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
        _unpack(child.call(_with_warnings, _load, step))
        return _unpack(child.call(_with_warnings, _call, step.name, arguments, seconds=seconds))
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


def _with_warnings(function: Callable[..., Any], *arguments: object) -> _Reply:
    """Call a function, and keep its warnings even if it fails."""
    with noting() as warned:
        try:
            return _Reply(function(*arguments), None, warned)
        except Exception as error:
            return _Reply(None, error, warned)


def _unpack(reply: _Reply) -> Any:
    note(*reply.warnings)
    if reply.error:
        raise reply.error
    return reply.value


@cache
def _load(step: RowStep) -> None:
    with collector_paused():  # It would take a third of the time to import Cirq.
        function = resolve_name(step.name)
    if step.warm_up:
        function(*step.warm_up)


def _call(name: str, arguments: tuple[object, ...]) -> Any:
    return resolve_name(name)(*arguments)
