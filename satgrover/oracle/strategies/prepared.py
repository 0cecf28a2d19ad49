"""A problem after the rewriting that the optimising strategies share."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, lru_cache

from satgrover.oracle.clauses.ordering import factoring_orders
from satgrover.oracle.network.circuits import CircuitOracles
from satgrover.oracle.strategies.polynomial import as_units, forced_variables, multiply_out
from satgrover.oracle.strategies.subsumption import simplify
from satgrover.problem.formula import largest_variable
from satgrover.problem.problem import Problem

# With this many gates for each clause, a better factoring would save under one Toffoli in fifty.
_GATES_A_CLAUSE_TO_DWARF = 50


class Prepared:
    """The clauses after subsumption and self-subsuming resolution, ordered for factoring.

    Attributes:
        plain: Whether they read search variables alone, and no gates.
        polynomial: The formula multiplied out, if that is short.
        revealed: Whether the formula collapsed to a constant or one cube of search variables.
        fixed: How many search variables can be seen to have one value in every solution.
    """

    def __init__(self, problem: Problem) -> None:
        clauses = simplify(problem.clauses)
        self.plain = plain = largest_variable(clauses) <= problem.num_search
        self.polynomial = multiply_out(clauses) if plain else None
        if self.polynomial is not None and (units := as_units(self.polynomial)) is not None:
            clauses = units
        self.revealed = plain and all(len(clause) <= 1 for clause in clauses)
        alone = {abs(clause[0]) for clause in clauses if len(clause) == 1}
        forced = alone | forced_variables(self.polynomial or frozenset())
        self.fixed = sum(variable <= problem.num_search for variable in forced)
        self._simplified = replace(problem, clauses=tuple(clauses))

    @cached_property
    def problem(self) -> Problem:
        """The same function, with each clause's literals in the order that factors best."""
        if len(self._simplified.gates) > _GATES_A_CLAUSE_TO_DWARF * len(self._simplified.clauses):
            return self._simplified
        return replace(self._simplified, clauses=tuple(factoring_orders(self._simplified.clauses)))

    @cached_property
    def circuit_oracles(self) -> CircuitOracles:
        """The builder of its compact oracles, unless it is plain."""
        return CircuitOracles(self.problem)


@lru_cache(maxsize=1)
def prepare(problem: Problem) -> Prepared:
    """Prepare a problem once, however many budgets are tried on it."""
    return Prepared(problem)
