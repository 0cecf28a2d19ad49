"""Foretell what `propagate` would make of a problem, at a small part of the cost of making it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from satgrover.encoding.interface import Forecast
from satgrover.encoding.ppz.cnf import GuideCnf
from satgrover.encoding.ppz.planning import propagation_orders
from satgrover.problem.problem import Bits, Problem
from satgrover.support.runtime.deadline import check_deadline

# The guide makes a pass of about an AND a literal for each coin. Where most clauses have two
# literals, many wires are constant, and only this part of those ANDs is left.
_ANDS_KEPT = 0.4
# Its passes stop short of complete propagation, so it guesses more than a solver would.
_DETOUR = 1.1


def forecast_propagation(
    problem: Problem, inputs: Iterable[int], solutions: Sequence[Bits]
) -> Forecast:
    """Run complete unit propagation towards each solution, in the orders that the guide tries."""
    cnf = GuideCnf(problem, inputs)
    if cnf.fixed is None:
        return Forecast(0, 0, [0] * len(solutions))
    orders = [order.guessed for order in propagation_orders(cnf)]
    coins = min(map(len, orders))
    plans = [(orders[0], False), (orders[1], False)]
    if wide := 2 * sum(len(clause) > 2 for clause in cnf.clauses) > len(cnf.clauses):
        plans.append((orders[0], True))
    uses = defaultdict(list)
    for index, clause in enumerate(cnf.clauses):
        for literal in clause:
            uses[literal].append(index)
    guesses = min(
        ([_Walk(cnf, uses).towards(bits, *plan) for bits in solutions] for plan in plans), key=sum
    )
    ands = int((1 if wide else _ANDS_KEPT) * coins * sum(map(len, cnf.clauses)))
    return Forecast(coins, ands, [min(_DETOUR * count, coins) for count in guesses])


class _Walk:
    """Unit propagation on the way to a solution, where no conflict can arise."""

    def __init__(self, cnf: GuideCnf, uses: defaultdict[int, list[int]]) -> None:
        self._clauses, self._uses = cnf.clauses, uses
        self._open = list(map(len, cnf.clauses))  # 0 once the clause holds.
        self._known: set[int] = set()

    def towards(self, solution: Bits, order: list[int], choosing: bool) -> int:
        """The guesses that it takes. If `choosing`, variables of two-literal clauses go first."""
        guesses = 0
        while order := [variable for variable in order if variable not in self._known]:
            check_deadline()
            variable = self._most_constrained(order) if choosing else order[0]
            self._assign(variable if solution[variable - 1] else -variable)
            guesses += 1
        return guesses

    def _most_constrained(self, order: list[int]) -> int:
        pairs = (
            clause for clause, left in zip(self._clauses, self._open, strict=True) if left == 2
        )
        counts = Counter(literal for clause in pairs for literal in clause)
        return max(order, key=lambda v: min(counts[v], 2) * min(counts[-v], 2))

    def _assign(self, first: int) -> None:
        pending = [first]
        for literal in pending:
            if abs(literal) in self._known:
                continue
            self._known.add(abs(literal))
            for index in self._uses[literal]:
                self._open[index] = 0
            for index in self._uses[-literal]:
                if self._open[index]:
                    self._open[index] -= 1
                    if self._open[index] == 1:
                        pending += (i for i in self._clauses[index] if abs(i) not in self._known)
