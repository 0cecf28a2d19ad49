"""Oracles from formulas and from marked bit strings."""

from __future__ import annotations

from collections.abc import Iterable

from satgrover.api.task import Source, make_task
from satgrover.cnf.marked import Marked
from satgrover.oracle.compiler import compile_problem
from satgrover.oracle.marked import compile_marked
from satgrover.oracle.oracle import Oracle


def compile_oracle(
    formula: Source, strategy: str = "auto", *, max_qubits: int | None = None, reduce: bool = False
) -> Oracle:
    """Compile a formula to a phase oracle."""
    return compile_problem(make_task(formula, reduce=reduce).problem, strategy, max_qubits)


def marked_oracle(strings: Iterable[str], width: int | None = None) -> Oracle:
    """The oracle that marks the given bit strings. `width` is needed only when there are none."""
    return compile_marked(Marked(strings, width))
