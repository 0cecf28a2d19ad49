"""An oracle without ancillas, for formulas that multiply out to a short cubic polynomial."""

from __future__ import annotations

from collections.abc import Sequence

from satgrover.gates.steps import Step, minus_one, phase
from satgrover.problem.formula import Clause
from satgrover.support.runtime.deadline import check_deadline

Polynomial = frozenset[frozenset[int]]  # The XOR of products of variables.

_ONE: Polynomial = frozenset([frozenset()])
_MOST_TERMS = 16
_MOST_DEGREE = 3
# Later clauses may cancel a long term, but carrying one that keeps growing is quadratic.
_MOST_DEGREE_ON_THE_WAY = 256


def multiply_out(clauses: Sequence[Clause]) -> Polynomial | None:
    """The AND of the clauses, or None as soon as that is not short and cubic."""
    total = _ONE
    for clause in clauses:
        check_deadline()
        if len(clause) > _MOST_DEGREE:
            return None
        violated = _ONE
        for literal in clause:
            variable = frozenset([frozenset([abs(literal)])])
            violated = _times(violated, variable ^ _ONE if literal > 0 else variable)
        total = _times(total, violated ^ _ONE)
        if len(total) > _MOST_TERMS or max(map(len, total), default=0) > _MOST_DEGREE_ON_THE_WAY:
            return None
    return total if all(len(term) <= _MOST_DEGREE for term in total) else None


def as_units(polynomial: Polynomial) -> list[Clause] | None:
    """The clauses of a polynomial that is a constant or a product of literals."""
    if not polynomial:
        return [()]
    always, ever = frozenset.intersection(*polynomial), frozenset.union(*polynomial)
    if len(polynomial) != 1 << len(ever - always):
        return None
    return [(variable if variable in always else -variable,) for variable in sorted(ever)]


def forced_variables(polynomial: Polynomial) -> set[int]:
    """The variables x for which x or 1 + x is a factor of the polynomial."""
    return {
        variable
        for variable in set().union(*polynomial)
        if all(variable in term for term in polynomial)
        or all(term ^ {variable} in polynomial for term in polynomial)
    }


def polynomial_steps(polynomial: Polynomial) -> list[Step]:
    """(-1)^polynomial: one Z, CZ or CCZ a term."""
    steps: list[Step] = []
    for term in sorted(map(sorted, polynomial)):
        steps += [phase(*(variable - 1 for variable in term))] if term else minus_one(0)
    return steps


def _times(left: Polynomial, right: Polynomial) -> Polynomial:
    product: set[frozenset[int]] = set()
    for first in left:
        for second in right:
            product ^= {first | second}
    return frozenset(product)
