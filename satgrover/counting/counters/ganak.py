"""Count with Ganak (Soos and Meel), where it is installed. It suits sparse, shallow circuits.

It does not report its work, so it cannot be scheduled in slices and runs after the portfolio. It
trusts hashes of components, so a count is right with very high probability. It cannot sample, so
inputs are fixed one by one, by the counts of their two cases, until the portfolio can go on.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

import numpy as np

from satgrover.counting.counter import ModelSet, Rows
from satgrover.counting.function import Function
from satgrover.support.ganak import ganak_count
from satgrover.support.runtime.isolation import call_isolated
from satgrover.support.runtime.memory import binding_limit, call_capped
from satgrover.support.runtime.progress import report

_FIXED_BETWEEN_TRIES = 4

# The models of a function, if a little work finds them.
QuickCount = Callable[[Function, int], ModelSet | None]


class GanakModels:
    """Models that Ganak has counted. Sampling them takes further counts, which are cached.

    Raises:
        CallTimeoutError: The first count takes over `seconds`.
        MemoryError: It needs more than `memory` bytes.
    """

    def __init__(
        self, function: Function, memory: int, seconds: float | None, attempt: QuickCount
    ) -> None:
        self._function, self._memory, self._attempt = function, memory, attempt
        self.count = self._call_ganak((), seconds)
        self._counts: dict[tuple[int, ...], int] = {}

    def draw(self, rows: Rows, rng: np.random.Generator) -> None:
        """Fix inputs one by one, splitting the shots between the two values by their counts."""
        inputs, shots = self._function.netlist.inputs, len(rows)
        pending: list[tuple[tuple[int, ...], int, Rows]] = [((), self.count, rows)]
        while pending:
            report("drawing marked strings by Ganak's counts", 1 - shots / len(rows))
            fixed, count, part = pending.pop()
            known = call_isolated(_implied, self._function.cnf.clauses, fixed)
            variable = _busiest(inputs, self._function.cnf.clauses, known)
            if variable is None:
                part[:, [v - 1 for v in inputs]] = [v in known for v in inputs]
                shots -= len(part)
            elif models := self._easy_models(fixed):
                models.draw(part, rng)
                shots -= len(part)
            else:
                ones = self._count((*fixed, variable))
                middle = rng.binomial(len(part), ones / count)
                cases = [(variable, ones, part[:middle]), (-variable, count - ones, part[middle:])]
                pending += [((*fixed, i), size, own) for i, size, own in cases if len(own)]

    def _easy_models(self, fixed: tuple[int, ...]) -> ModelSet | None:
        if not fixed or len(fixed) % _FIXED_BETWEEN_TRIES:
            return None
        return self._attempt(self._function.given(fixed), self._memory)

    def _count(self, fixed: tuple[int, ...]) -> int:
        if fixed not in self._counts:
            try:
                self._counts[fixed] = self._call_ganak(fixed)
            except MemoryError:
                raise binding_limit(self._memory).refusal("a count by Ganak is") from None
        return self._counts[fixed]

    def _call_ganak(self, fixed: tuple[int, ...], seconds: float | None = None) -> int:
        cnf = self._function.cnf
        clauses = [*cnf.clauses, *([literal] for literal in fixed)]
        return call_capped(ganak_count, cnf.variables, clauses, self._memory, seconds=seconds)


def _busiest(inputs: list[int], clauses: list[list[int]], known: set[int]) -> int | None:
    """Return the unassigned input in the most unsatisfied clauses, the best one to fix next."""
    uses = Counter(abs(i) for clause in clauses if known.isdisjoint(clause) for i in clause)
    still_open = (v for v in inputs if v not in known and -v not in known)
    return max(still_open, key=uses.__getitem__, default=None)


def _implied(clauses: list[list[int]], fixed: tuple[int, ...]) -> set[int]:
    """Some literals, and what unit propagation adds to them. Runs in the child process."""
    from pysat.solvers import Minisat22

    given = list({*fixed, *(clause[0] for clause in clauses if len(clause) == 1)})
    with Minisat22(bootstrap_with=[clause for clause in clauses if len(clause) > 1]) as solver:
        return {*given, *solver.propagate(given)[1]}
