"""PySAT's verdict on one candidate, against the formula as it was read."""

from __future__ import annotations

from collections.abc import Sequence

from pysat.solvers import Glucose4

from satgrover.problem.formula import Formula
from satgrover.solvers.dense import dense_clauses, dense_numbers


class ModelChecker:
    """Call it with a signed literal for every variable to learn whether they satisfy a formula.

    XOR and cardinality constraints are counted out as they were read, with no encoding between.
    """

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self._variables = list(range(1, formula.num_variables + 1))
        self._numbers = dense_numbers(formula.clauses)
        self._solver = Glucose4(bootstrap_with=dense_clauses(formula.clauses))

    def __call__(self, model: Sequence[int]) -> bool:
        # With a variable left open the solver would search, and accept what Grover did not find.
        if list(map(abs, model)) != self._variables:
            return False
        holds = set(model).__contains__
        if any(sum(map(holds, xor)) % 2 == 0 for xor in self._formula.xors) or any(
            sum(map(holds, literals)) > bound for literals, bound in self._formula.at_most
        ):
            return False
        assumptions = [self._numbers[literal] for literal in model if literal in self._numbers]
        # This form of the call leaves Python's Ctrl-C handling alone.
        return self._solver.solve_limited(assumptions, expect_interrupt=True) is True
