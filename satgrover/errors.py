"""Every error and warning that the package raises on purpose."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any


class SatGroverError(Exception):
    """Base of all our errors. The message gives the cause and what to try."""


class ArgumentError(SatGroverError, ValueError):
    """A function or option was given a value that it cannot take."""


class FileError(SatGroverError):
    """A file cannot be read or written."""


class ParseError(SatGroverError, ValueError):
    """Text is not in the expected format."""

    def __init__(self, cause: str, source: str = "<text>", line: int | None = None) -> None:
        super().__init__(cause, source, line)
        self.cause, self.source, self.line = cause, source, line

    def __str__(self) -> str:
        place = self.source if self.line is None else f"{self.source}, line {self.line}"
        return f"{place}: {self.cause}"


class LimitError(SatGroverError):
    """The work is past a stated limit on size, qubits or memory.

    Its arguments are the cause and then each remedy apart, so that useless ones can be dropped.
    """

    def __str__(self) -> str:
        cause, *remedies = self.args or [""]
        if len(remedies) > 1:
            remedies = [f"{', '.join(remedies[:-1])}, or {remedies[-1]}"]
        return "; ".join([str(cause), *remedies])

    def drop_remedies(self, *naming: str) -> None:
        """Stop suggesting options that are in use already, or that the command does not have."""
        kept = [remedy for remedy in self.args[1:] if not any(word in remedy for word in naming)]
        if len(kept) < len(self.args) - 1:
            self.args = (self.args[0], *(kept or ["use a smaller formula"]))


class MemoryLimitError(LimitError):
    """A simulator would pass its memory limit."""


class TimeLimitError(SatGroverError):
    """The time allowed ran out. `limit` is the `TimeLimit` that did, with its `option`."""

    def __init__(self, message: str = "", limit: Any = None) -> None:
        super().__init__(message)
        self.limit = limit


class BackendError(SatGroverError):
    """A simulator, solver or processor failed."""


class UnsupportedCircuitError(BackendError):
    """A circuit has an operation or a shape that cannot be taken here."""


class MissingExtraError(SatGroverError, ImportError):
    """An optional dependency is not installed."""


class SatGroverWarning(UserWarning):
    """The work went on, but the input may not be what was meant."""


_collectors: ContextVar[tuple[list[str], ...]] = ContextVar("collectors", default=())


@contextmanager
def noting() -> Iterator[list[str]]:
    """Collect the block's warnings for a result's notes. They are issued all the same."""
    notes: list[str] = []
    token = _collectors.set((*_collectors.get(), notes))
    try:
        yield notes
    finally:
        _collectors.reset(token)


def note(*messages: str) -> None:
    """Pass on warnings that have been issued already, such as those from reading a formula."""
    for notes in _collectors.get():
        notes.extend(messages)


def warn(message: str) -> None:
    """Issue a `SatGroverWarning`."""
    note(message)
    warnings.warn(message, SatGroverWarning, stacklevel=3)
