"""Show that constraints follow from others: by sight, by linear algebra, or else by PySAT."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from satgrover.logic.equations import Equations
from satgrover.logic.graph import FALSE, TRUE, Form, Graph
from satgrover.problem.builder import Builder
from satgrover.problem.cnf import MOST_COUNTER_CELLS, as_clauses
from satgrover.problem.formula import AtMost, Clause, plain_clauses, plain_xor, renamed
from satgrover.problem.gate import Gate
from satgrover.problem.problem import Bits
from satgrover.support.runtime.deadline import check_deadline, paced
from satgrover.support.runtime.isolation import call_isolated
from satgrover.verify.implication import counterexample
from satgrover.verify.tseitin import Encoding

_WIDEST_SPELT_XOR = 7


class Constraints(NamedTuple):
    """Constraints on the variables of an `Encoding`."""

    clauses: Sequence[Clause] = ()
    xors: Sequence[Clause] = ()
    at_most: Sequence[AtMost] = ()

    def over(self, images: Mapping[int, int]) -> Constraints:
        """The same with variables renamed."""
        return Constraints(
            [renamed(clause, images) for clause in paced(self.clauses)],
            [renamed(xor, images) for xor in paced(self.xors)],
            [AtMost(renamed(literals, images), bound) for literals, bound in self.at_most],
        )

    def joined(self, other: Constraints) -> Constraints:
        """These, and then the others."""
        xors, at_most = [*self.xors, *other.xors], [*self.at_most, *other.at_most]
        return Constraints([*self.clauses, *other.clauses], xors, at_most)


def broken_goal(
    encoding: Encoding, premises: Constraints, goals: Constraints, shown: int
) -> Bits | None:
    """Variables 1..`shown` of a model of the premises that breaks a goal, if there is one.

    Solvers are slow on parity and on counting, so those goals are settled first where possible.
    """
    known = _Known(encoding, premises)
    left = Constraints(
        [
            clause
            for clause in paced(plain_clauses(paced(goals.clauses)))
            if not known.settles_clause(clause)
        ],
        [xor for xor in goals.xors if not known.settles_xor(xor)],
        [
            constraint
            for constraint in paced(goals.at_most)
            if not known.settles_at_most(constraint)
        ],
    )
    if not any(left):
        return None
    given, wanted = _as_clauses(encoding, premises), _as_clauses(encoding, left)
    return call_isolated(counterexample, encoding.gates, given, wanted, shown)


class _Known:
    """What the gates and premises plainly say.

    A linear goal that it cannot settle goes to the solver, and so may be relied on from then on.
    """

    def __init__(self, encoding: Encoding, premises: Constraints) -> None:
        self._premises = premises
        self._clauses = set(map(frozenset, premises.clauses))
        self._bounds: set[tuple[frozenset[tuple[Form, int]], int]] | None = None
        self._equations = Equations()
        self._gates = encoding.gates
        for output, (kind, inputs) in paced(encoding.gates.items()):
            if kind == "xor" or len(inputs) == 1:
                # A gate's own variable is the latest, so its equation is solved as it stands.
                self._equations.assume(_form((-output, *inputs)))
            elif not inputs:
                self._equations.assume(_form([output]))
        for xor in [*(clause for clause in premises.clauses if len(clause) == 1), *premises.xors]:
            self.settles_xor(xor)

    def settles_xor(self, xor: Clause) -> bool:
        check_deadline()
        reduced = self._equations.reduce(_form(xor))
        self._equations.assume(reduced)
        return reduced == TRUE

    def settles_clause(self, clause: Clause) -> bool:
        if len(clause) == 1:
            return self.settles_xor(clause)
        if (literals := frozenset(clause)) in self._clauses:
            return True
        last = max(map(abs, clause), default=0)
        gate = self._gates.get(last)
        short = gate is not None and len(gate.inputs) <= _WIDEST_SPELT_XOR
        return gate is not None and short and literals in map(frozenset, gate.clauses(last))

    def settles_at_most(self, constraint: AtMost) -> bool:
        if self._bounds is None:
            self._bounds = set(map(self._signature, paced(self._premises.at_most)))
        return self._signature(constraint) in self._bounds

    def _signature(self, constraint: AtMost) -> tuple[frozenset[tuple[Form, int]], int]:
        counts = Counter(self._equations.reduce(Graph.literal(i)) for i in constraint.literals)
        counts.pop(FALSE, 0)
        bound = constraint.bound - counts.pop(TRUE, 0)
        return frozenset(counts.items()), bound


def _form(xor: Iterable[int]) -> Form:
    nodes: set[int] = set()
    for literal in xor:
        nodes ^= Graph.literal(literal)
    return frozenset(nodes)


def _as_clauses(encoding: Encoding, constraints: Constraints) -> list[Clause]:
    clauses = list(constraints.clauses)
    for xor in map(plain_xor, paced(constraints.xors)):
        if xor and len(xor) <= _WIDEST_SPELT_XOR:
            clauses += Gate("xor", xor[1:]).clauses(-xor[0])
        elif xor is not None:
            clauses.append((encoding.gate(Gate("xor", xor)),))
    for constraint in constraints.at_most:
        short = as_clauses(constraint)
        clauses += [(encoding.built(partial(_counted, constraint)),)] if short is None else short
    return plain_clauses(paced(clauses))


def _counted(constraint: AtMost, built: Builder) -> int:
    literals, bound = constraint
    small = (bound + 1) * (len(literals) - bound) <= MOST_COUNTER_CELLS
    return built.counted_at_most(literals, bound) if small else built.at_most(literals, bound)
