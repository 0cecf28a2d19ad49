"""Whether the literals of a wide clause rule each other out, without propagating each."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from satgrover.problem.formula import AtMost, Clause
from satgrover.support.runtime.deadline import check_deadline, paced

_LITERALS_A_PASS = 4096
_MOST_STEPS = 10_000_000  # Implications followed, over all passes and clauses.


class Exclusions:
    """Goes by native at-most-ones, and by chains of two-literal clauses.

    The usual encodings of an at-most-one come down to such chains. A yes is always right; a no may
    only mean that the allowance is spent.
    """

    def __init__(self, clauses: Sequence[Clause], at_most: Sequence[AtMost]) -> None:
        self._implied: defaultdict[int, list[int]] = defaultdict(list)
        for a, b in (clause for clause in paced(clauses) if len(clause) == 2):
            self._implied[-a].append(b)
            self._implied[-b].append(a)
        self._native: defaultdict[int, list[frozenset[int]]] = defaultdict(list)
        for members in (frozenset(literals) for literals, bound in paced(at_most) if bound == 1):
            for literal in members:
                self._native[literal].append(members)
        self._allowance = _MOST_STEPS

    def at_most_one(self, clause: Clause) -> bool:
        """Whether no model has two of these distinct literals."""
        if any(members.issuperset(clause) for members in self._native[clause[0]]):
            return True
        if self._allowance < 0 or not all(map(self._implied.get, clause)):
            return False
        order = self._consequences_first(clause)
        steps = sum(1 + len(self._implied[literal]) for literal in order)
        starts = range(0, len(clause), _LITERALS_A_PASS)
        if steps * len(starts) > self._allowance:
            self._allowance -= steps
            return False
        self._allowance -= steps * len(starts)
        return all(self._all_exclude(clause, clause[i : i + starts.step], order) for i in starts)

    def _all_exclude(self, clause: Clause, some: Clause, order: Sequence[int]) -> bool:
        """Each literal gathers, one bit each, which of `some` it implies to be false."""
        own = {literal: 1 << place for place, literal in enumerate(some)}
        excluded: dict[int, int] = {}
        for literal in paced(order):
            found = own.get(-literal, 0)
            for other in self._implied[literal]:
                if more := excluded.get(other):
                    found = found | more if found else more
            excluded[literal] = found
        every = (1 << len(some)) - 1
        return all(excluded[literal] | own.get(literal, 0) == every for literal in paced(clause))

    def _consequences_first(self, roots: Clause) -> list[int]:
        """What the roots imply, each after its own consequences unless they lie on a cycle."""
        order: list[int] = []
        seen: set[int] = set()
        pending = [(root, False) for root in roots]
        while pending:
            check_deadline()
            literal, finished = pending.pop()
            if finished:
                order.append(literal)
            elif literal not in seen:
                seen.add(literal)
                pending.append((literal, True))
                pending += ((other, False) for other in self._implied[literal])
        return order
