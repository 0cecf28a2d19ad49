"""What results say of the planner's choice."""

from __future__ import annotations

from typing import Any, NamedTuple

from satgrover.encoding.encoding import Encoding
from satgrover.messages import joined, option


class Choice(NamedTuple):
    """Under the keys that results have for them. Both are None if nothing was chosen.

    Attributes:
        chosen: The keywords that repeat the choice.
        planning_seconds: The time of that classical work.
    """

    chosen: dict[str, Any] | None = None
    planning_seconds: float | None = None

    def notes(self) -> tuple[str, ...]:
        """A sentence that names the choice."""
        if self.chosen is None:
            return ()
        named = joined(" ", [option(name, value) for name, value in self.chosen.items()])
        return ("The planner chose " + named + ".",)


def keywords(encoding: Encoding, strategy: str | None, max_qubits: int | None) -> dict[str, Any]:
    """Those that ask for a search. A `guide` is always among them, since it turns choosing off."""
    asked = {**encoding.options(), "guide": encoding.guide}
    if strategy not in (None, "auto", "marked"):
        asked["oracle"] = strategy
    return asked if max_qubits is None else asked | {"max_qubits": max_qubits}
