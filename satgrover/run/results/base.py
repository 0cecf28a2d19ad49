"""What all results share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields, is_dataclass
from decimal import Decimal
from itertools import islice
from typing import Any

from satgrover.support.text.html import html_table

_LONGEST_CELL = 300


@dataclass(frozen=True)
class Result:
    """A frozen record whose attributes are its JSON keys."""

    def to_dict(self) -> dict[str, Any]:
        """The object that a command prints as JSON."""
        return asdict(self)

    def _repr_html_(self) -> str:
        cells = ((field.name, _cell(getattr(self, field.name))) for field in fields(self))
        return html_table(type(self).__name__, [(name, text) for name, text in cells if text])


def _cell(value: object) -> str:
    """A value as short text; empty if there is nothing to show."""
    if value is None or (isinstance(value, list | tuple | dict) and not value):
        return ""
    if isinstance(value, list | tuple) and is_dataclass(value[0]):
        return f"a list of {len(value):,}"
    if isinstance(value, tuple) and all(isinstance(sentence, str) for sentence in value):
        return " ".join(value)
    if isinstance(value, dict):
        text = _joined(f"{key}: {entry}" for key, entry in value.items())
    elif isinstance(value, list):
        text = _joined(map(str, value))
    elif isinstance(value, float):
        text = f"{value:.7g}"
    elif isinstance(value, int) and abs(value) >= 10**40:  # Python refuses to print the longest.
        text = f"{Decimal(value):.6e}"
    else:
        text = str(value)
    return text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "..."


def _joined(words: Iterable[str]) -> str:
    return ", ".join(islice(words, _LONGEST_CELL))
