"""What a formula's size is in a fit, and the least size at which times are fitted."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from satgrover.study import defaults
from satgrover.study.rows import Instance
from satgrover.support.arguments import one_of, whole_number


@dataclass(frozen=True)
class Scale:
    """The arguments of `compare` of the same names."""

    fit_by: str = defaults.FIT_BY[0]
    fit_from: int = defaults.FIT_FROM

    def __post_init__(self) -> None:
        vars(self).update(
            fit_by=one_of(self.fit_by, "fit_by", defaults.FIT_BY),
            fit_from=whole_number(self.fit_from, "fit_from"),
        )

    @property
    def noun(self) -> str:
        """What a size counts."""
        return "variables" if self.fit_by == "variables" else "searched bits"

    def sized(self, rows: Iterable[Instance]) -> list[tuple[int, Instance]]:
        """The rows that have a size, each after that size."""
        return [(size, row) for row in rows if (size := self.size(row)) is not None]

    def size(self, row: Instance) -> int | None:
        """The searched bits are plain Grover's, so that every guide is drawn on one axis."""
        return row.variables if self.fit_by == "variables" else row.search_qubits
