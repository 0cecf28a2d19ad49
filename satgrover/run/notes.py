"""What several kinds of result say alike."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from satgrover.oracle.oracle import Oracle

REVEALED = "Compilation revealed the answer: the formula collapsed to a constant or one cube."
OUT_OF_QUERIES = "The limit on oracle queries stopped the search."
TIMED_OUT = "The time limit stopped the search."
UNBOUNDED = (
    "A solution may be rare in the prepared state, or absent from it. Without least_success there "
    "is no bound on the chance of a miss."
)


def oracle_facts(oracle: Oracle) -> dict[str, Any]:
    """An oracle as results describe it, by their keys."""
    return {
        "oracle": oracle.strategy,
        "search_qubits": len(oracle.search_qubits),
        "revealed": oracle.revealed,
        "fixed_by_compiler": oracle.fixed_by_compiler,
    }


def compiler_notes(facts: Mapping[str, Any]) -> tuple[str, ...]:
    """Credit to the compiler for what it settled before any search."""
    if facts.get("revealed"):
        return (REVEALED,)
    if not (fixed := facts.get("fixed_by_compiler")):
        return ()
    size = facts["search_qubits"]
    return (f"Compilation fixed {fixed:,} of the {size:,} search variables, not the search.",)


def projection_notes(verb: str, projection: Sequence[int] | None, variables: int) -> list[str]:
    """Say that models were listed or counted over a projection, if it leaves anything out."""
    if projection is None or len(projection) == variables:
        return []
    return [
        f"Models are {verb} over the formula's projection, {len(projection):,} of its "
        f"{variables:,} variables; --no-projected takes all of them."
    ]
