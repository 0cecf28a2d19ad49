"""Ganak (Soos and Meel), where it is installed, for sparse gates that would take the others long.

It has no measure of work to take turns by, so it comes last, and no other engine follows it. It
trusts hashes of components, so a count is right with very high probability. It cannot draw: inputs
are fixed one by one, by the counts of their two cases, until another engine can take what is left.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

import numpy as np

from satgrover.counting.counter import Members, Rows
from satgrover.counting.function import Function
from satgrover.support.ganak import ganak_count
from satgrover.support.runtime.isolation import CallTimeoutError, call_isolated
from satgrover.support.runtime.memory import binding_limit, call_capped
from satgrover.support.runtime.progress import report

_FIXED_BETWEEN_TRIES = 4

# The members of a function, if a little work finds them.
Attempt = Callable[[Function, int], Members | None]


class CountedByGanak:
    """A count, and the means to count cases of it."""

    def __init__(self, function: Function, count: int, memory: int, attempt: Attempt) -> None:
        self._function, self._memory, self._attempt = function, memory, attempt
        self.count = count
        self._counts: dict[tuple[int, ...], int] = {}

    def draw(self, rows: Rows, rng: np.random.Generator) -> None:
        """All shots go down together, and divide at each open input by the counts below it."""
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
            elif members := self._easy_members(fixed):
                members.draw(part, rng)
                shots -= len(part)
            else:
                ones = self._count((*fixed, variable))
                middle = rng.binomial(len(part), ones / count)
                cases = [(variable, ones, part[:middle]), (-variable, count - ones, part[middle:])]
                pending += [((*fixed, i), size, own) for i, size, own in cases if len(own)]

    def _easy_members(self, fixed: tuple[int, ...]) -> Members | None:
        if not fixed or len(fixed) % _FIXED_BETWEEN_TRIES:
            return None
        return self._attempt(self._function.given(fixed), self._memory)

    def _count(self, fixed: tuple[int, ...]) -> int:
        if fixed not in self._counts:
            cnf = self._function.cnf
            clauses = [*cnf.clauses, *([literal] for literal in fixed)]
            try:
                self._counts[fixed] = call_capped(ganak_count, cnf.variables, clauses, self._memory)
            except MemoryError:
                raise binding_limit(self._memory).refusal("a count by Ganak is") from None
        return self._counts[fixed]


def by_ganak(
    function: Function, memory: int, seconds: float | None, attempt: Attempt
) -> Members | None:
    """The members, or None if the count takes over `seconds`.

    Raises:
        MemoryError: It needs more than `memory` bytes.
    """
    report("counting the marked strings by Ganak")
    cnf = function.cnf
    try:
        count = call_capped(ganak_count, cnf.variables, cnf.clauses, memory, seconds=seconds)
    except CallTimeoutError:
        return None
    return CountedByGanak(function, count, memory, attempt)


def _busiest(inputs: list[int], clauses: list[list[int]], known: set[int]) -> int | None:
    """The open input that is in the most open clauses: fixing it leaves the least to count."""
    uses = Counter(abs(i) for clause in clauses if known.isdisjoint(clause) for i in clause)
    still_open = (v for v in inputs if v not in known and -v not in known)
    return max(still_open, key=uses.__getitem__, default=None)


def _implied(clauses: list[list[int]], fixed: tuple[int, ...]) -> set[int]:
    """Some literals, and what unit propagation adds to them. Runs in the helper process."""
    from pysat.solvers import Minisat22

    given = list({*fixed, *(clause[0] for clause in clauses if len(clause) == 1)})
    with Minisat22(bootstrap_with=[clause for clause in clauses if len(clause) > 1]) as solver:
        return {*given, *solver.propagate(given)[1]}
