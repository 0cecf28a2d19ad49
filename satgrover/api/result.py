"""What all results share."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from html import escape
from typing import Any

_LONGEST_CELL = 300


@dataclass(frozen=True)
class Result:
    """A frozen record whose attributes are its JSON keys."""

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return asdict(self)

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{escape(key)}</th><td>{escape(_cell(value))}</td></tr>"
            for key, value in self.to_dict().items()
            if value not in (None, (), [])
        )
        return f"<table><caption>{type(self).__name__}</caption>{rows}</table>"


def _cell(value: object) -> str:
    if isinstance(value, list | tuple) and isinstance(value[0], dict):
        return f"{len(value)} entries"
    text = " ".join(value) if isinstance(value, tuple) and isinstance(value[0], str) else str(value)
    return text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "..."
