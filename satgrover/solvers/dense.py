"""Clauses as PySAT wants them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence


def dense_numbers(clauses: Iterable[Sequence[int]]) -> dict[int, int]:
    """Map the literals of used variables onto 1..k. A solver allocates up to the largest number."""
    used = sorted({abs(literal) for clause in clauses for literal in clause})
    return {sign * old: sign * new for new, old in enumerate(used, 1) for sign in (1, -1)}


def dense_clauses(clauses: Sequence[Sequence[int]]) -> list[list[int]]:
    """The clauses with their variables renumbered by `dense_numbers`."""
    numbers = dense_numbers(clauses)
    return [[numbers[literal] for literal in clause] for clause in clauses]
