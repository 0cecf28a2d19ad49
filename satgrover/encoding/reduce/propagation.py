"""Unit propagation through clauses, XORs and cardinality constraints."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from satgrover.problem.formula import AtMost, Clause, negated
from satgrover.support.runtime.deadline import check_deadline, paced


class Propagator:
    """Works out what some literals force, one constraint at a time. It never guesses.

    Attributes:
        work: How many times a constraint was looked at, over all calls.
    """

    def __init__(
        self, clauses: Sequence[Clause], xors: Sequence[Clause], at_most: Sequence[AtMost]
    ) -> None:
        # A clause says that at most all but one of its literals are false.
        self._bounds = [*(AtMost(negated(c), len(c) - 1) for c in paced(clauses)), *at_most]
        self._xors = xors
        self._counted_in: defaultdict[int, list[int]] = defaultdict(list)
        self._summed_in: defaultdict[int, list[int]] = defaultdict(list)
        for index, (literals, _) in paced(enumerate(self._bounds)):
            for literal in literals:
                self._counted_in[literal].append(index)
        for index, xor in paced(enumerate(xors)):
            for literal in xor:
                self._summed_in[abs(literal)].append(index)
        self.work = 0

    def forced(self, assumed: Iterable[int]) -> set[int] | None:
        """The assumed literals and all that they force, or None if that ends in a conflict."""
        true: set[int] = set()
        counts: Counter[int] = Counter()
        known: Counter[int] = Counter()
        pending = list(assumed)
        while pending:
            if -(literal := pending.pop()) in true:
                return None
            if literal in true:
                continue
            check_deadline()
            true.add(literal)
            self.work += 1 + len(self._counted_in[literal]) + len(self._summed_in[abs(literal)])
            for index in self._counted_in[literal]:
                counts[index] += 1
                literals, bound = self._bounds[index]
                if counts[index] > bound:
                    return None
                if counts[index] == bound:
                    pending += [-other for other in literals if other not in true]
            for index in self._summed_in[abs(literal)]:
                known[index] += 1
                if known[index] == len(xor := self._xors[index]) - 1:
                    last = next(other for other in xor if not {other, -other} & true)
                    pending.append(-last if sum(other in true for other in xor) % 2 else last)
        return true
