"""Random formulas."""

from __future__ import annotations

import random

from satgrover import limits
from satgrover.problem.formula import Formula
from satgrover.support.arguments import chosen_seed, whole_number
from satgrover.support.runtime.deadline import check_deadline, paced


def random_ksat(
    variables: int, clauses: int, k: int = 3, *, seed: int | None = None, planted: bool = False
) -> Formula:
    """Draw clauses of `k` distinct variables with random signs.

    With `planted`, clauses that a hidden random assignment violates are drawn again, so the
    formula is satisfiable.
    """
    k = whole_number(k, "k", 1)
    variables = whole_number(variables, f"variables, with k = {k} in each clause,", k)
    clauses = whole_number(clauses, "clauses")
    limits.VARIABLES.check(variables, "the formula")
    limits.CLAUSES.check(clauses, "the formula")
    limits.LITERALS.check(clauses * k, "the formula")
    rng = random.Random(chosen_seed(seed))
    numbers = range(1, variables + 1)
    hidden = {rng.choice((v, -v)) for v in paced(numbers)} if planted else None
    drawn: list[list[int]] = []
    while len(drawn) < clauses:
        check_deadline()
        clause = [rng.choice((v, -v)) for v in rng.sample(numbers, k)]
        if hidden is None or hidden.intersection(clause):
            drawn.append(clause)
    return Formula(drawn, variables)
