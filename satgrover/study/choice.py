"""The planner's one choice for a whole batch, as it is stored and reported."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from satgrover.encoding.encoding import Encoding
from satgrover.messages import joined, option

_COMPILING = ("oracle", "max_qubits")


@dataclass(frozen=True)
class BatchChoice:
    """What the planner picked, and from what.

    Attributes:
        shared: The keywords that serve any formula; None if nothing was chosen.
        guides: Those that were given, and so the only ones that it could pick.
        pilots: The names of the formulas on which it planned.
        tuned: For a lone formula, the keywords with the strategy and budget that suit it.
        tuned_for: That formula's fingerprint, and the machine's model.
        remark: A sentence on what was left out, or on why nothing was chosen.
        seconds: The time of that classical work.
    """

    shared: dict[str, Any] | None = None
    guides: tuple[str, ...] = ()
    pilots: tuple[str, ...] = ()
    tuned: dict[str, Any] | None = None
    tuned_for: tuple[str, ...] = ()
    remark: str = ""
    seconds: float | None = field(default=None, compare=False)

    @property
    def chosen(self) -> dict[str, Any] | None:
        """The keywords that repeat it."""
        return self.tuned or self.shared

    def untuned(self) -> BatchChoice:
        """The same encoding for other formulas, which one formula's budget would not suit."""
        return replace(self, tuned=None, tuned_for=())


def encoding_asked_by(keywords: dict[str, Any]) -> Encoding:
    """The encoding among the keywords of a choice."""
    return Encoding.from_options(**{k: v for k, v in keywords.items() if k not in _COMPILING})


def as_options(keywords: dict[str, Any]) -> str:
    """The keywords of a choice, as a part of a message."""
    return joined(" ", [option(name, value) for name, value in keywords.items()])
