"""How the report's files spell options: as Python's keywords, unless a front end sets its own."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar

from satgrover.support.text.strings import printable

spelling: ContextVar[Callable[[str], str]] = ContextVar("spelling", default=str)


def written(text: str) -> str:
    """A text in that spelling, with its control characters written out."""
    return printable(spelling.get()(text))
