"""Unit propagation and equivalent-literal substitution."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from satgrover.encoding.reduce.propagation import Propagator
from satgrover.problem.cnf import as_clauses
from satgrover.problem.formula import (
    AtMost,
    Clause,
    Formula,
    negated,
    plain_clauses,
    plain_xor,
    renamed,
)
from satgrover.support.runtime.deadline import check_deadline, paced

# Each pass is linear, and later ones rarely find anything.
_MOST_PASSES = 20


class Substitution:
    """Replaces literals by simpler ones that equal them in every model.

    Attributes:
        true: A variable past the formula's own, which stands for the constant 1.
        clauses: What is left of the formula. `[()]` if it contradicts itself.
        xors: What is left of its XORs. Those on under three variables have become clauses.
        at_most: What is left of its cardinality constraints, unless that is clauses too.
    """

    def __init__(self, formula: Formula) -> None:
        self.true = formula.num_variables + 1
        self._images: dict[int, int] = {}
        self.clauses: list[Clause] = []
        self.xors: list[Clause] = []
        self.at_most: list[AtMost] = []
        self._rewrite(formula.clauses, formula.xors, formula.at_most)
        for _ in range(_MOST_PASSES):
            check_deadline()
            if () in self.clauses or not (found := self._units() or _equivalences(self.clauses)):
                break
            self._images = {
                old: renamed([i], found)[0] for old, i in paced(self._images.items())
            } | found
            self._rewrite(self.clauses, self.xors, self.at_most)
        if () in self.clauses:
            self.clauses = [()]

    def _units(self) -> dict[int, int]:
        """Every variable that unit clauses force. A conflict adds the empty clause."""
        if not (units := [clause[0] for clause in self.clauses if len(clause) == 1]):
            return {}
        if (forced := Propagator(self.clauses, self.xors, self.at_most).forced(units)) is None:
            self.clauses.append(())
        return {abs(literal): self.true if literal > 0 else -self.true for literal in forced or ()}

    def _rewrite(
        self, clauses: Sequence[Clause], xors: Sequence[Clause], at_most: Sequence[AtMost]
    ) -> None:
        self.clauses, self.xors, self.at_most = self.apply(clauses), [], []
        for given in paced(xors):
            if (xor := plain_xor(renamed(given, self._images))) is None:
                continue
            if len(xor) > 1 and xor[-1] == self.true:
                xor = (-xor[0], *xor[1:-1])
            if len(xor) > 2:
                self.xors.append(xor)
            else:
                self.clauses += self.apply([xor, negated(xor)] if len(xor) == 2 else [xor])
        for given, bound in paced(at_most):
            literals = renamed(given, self._images)
            unsettled = tuple(literal for literal in literals if abs(literal) != self.true)
            left = AtMost(unsettled, bound - literals.count(self.true))
            if (short := as_clauses(left)) is None:
                self.at_most.append(left)
            else:
                self.clauses += short

    def __call__(self, literal: int) -> int:
        return renamed([literal], self._images)[0]

    def apply(self, clauses: Iterable[Clause]) -> list[Clause]:
        """Substitute, and drop constants, repeats and clauses that now always hold."""
        images = (renamed(clause, self._images) for clause in paced(clauses))
        unsettled = ([i for i in clause if i != -self.true] for clause in images)
        return plain_clauses(clause for clause in unsettled if self.true not in clause)


def _equivalences(clauses: Sequence[Clause]) -> dict[int, int]:
    """Map each variable on a cycle of two-literal implications to the cycle's lowest."""
    import networkx

    pairs = [clause for clause in clauses if len(clause) == 2]
    implications = networkx.DiGraph()
    implications.add_edges_from(edge for a, b in paced(pairs) for edge in ((-a, b), (-b, a)))
    images = {}
    for cycle in paced(networkx.strongly_connected_components(implications)):
        lowest = min(cycle, key=lambda literal: (abs(literal), literal < 0))
        # Each cycle has a mirror image. One that is its own leaves unit clauses that clash.
        for literal in cycle if lowest > 0 else ():
            if abs(literal) != lowest:
                images[abs(literal)] = lowest if literal > 0 else -lowest
    return images
