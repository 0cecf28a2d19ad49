"""Show that constraints follow from others: syntactically, by linear algebra, or else by PySAT."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import filterfalse
from typing import NamedTuple

from satgrover.logic.equations import Equations
from satgrover.logic.graph import FALSE, TRUE, Form, Graph, xor_of
from satgrover.problem.builder import Builder
from satgrover.problem.cnf import MOST_COUNTER_CELLS, cardinality_clauses
from satgrover.problem.formula import AtMost, Clause, plain_clauses, plain_xor, renamed
from satgrover.problem.gate import Gate
from satgrover.problem.problem import Bits
from satgrover.support.runtime.deadline import check_deadline, paced
from satgrover.support.runtime.isolation import call_isolated
from satgrover.verify.implication import counterexample
from satgrover.verify.tseitin import Tseitin

_WIDEST_SPELT_XOR = 7


class Constraints(NamedTuple):
    """Constraints on the variables of a `Tseitin` encoding."""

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
    tseitin: Tseitin, premises: Constraints, goals: Constraints, shown: int
) -> Bits | None:
    """Variables 1..`shown` of a model of the premises that breaks a goal, if there is one.

    Solvers are slow on parity and on counting, so those goals are settled first where possible.
    """
    known = _Known(tseitin, premises)
    left = Constraints(
        list(filterfalse(known.settles_clause, paced(plain_clauses(goals.clauses)))),
        list(filterfalse(known.settles_xor, goals.xors)),
        list(filterfalse(known.settles_at_most, paced(goals.at_most))),
    )
    if not any(left):
        return None
    given, wanted = _as_clauses(tseitin, premises), _as_clauses(tseitin, left)
    return call_isolated(counterexample, tseitin.gates, given, wanted, shown)


class _Known:
    """What the gates and premises plainly say.

    A linear goal that it cannot settle goes to the solver, and so may be relied on from then on.
    """

    def __init__(self, tseitin: Tseitin, premises: Constraints) -> None:
        self._premises = premises
        self._clauses = set(map(frozenset, premises.clauses))
        self._equations = Equations()
        self._gates = tseitin.gates
        for output, (kind, inputs) in paced(tseitin.gates.items()):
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
        return self._signature(constraint) in self._bounds

    @cached_property
    def _bounds(self) -> set[object]:
        return set(map(self._signature, paced(self._premises.at_most)))

    def _signature(self, constraint: AtMost) -> tuple[frozenset[tuple[Form, int]], int]:
        counts = Counter(self._equations.reduce(Graph.literal(i)) for i in constraint.literals)
        counts.pop(FALSE, 0)
        bound = constraint.bound - counts.pop(TRUE, 0)
        return frozenset(counts.items()), bound


def _form(xor: Iterable[int]) -> Form:
    return xor_of(map(Graph.literal, xor))


def _as_clauses(tseitin: Tseitin, constraints: Constraints) -> list[Clause]:
    clauses = list(constraints.clauses)
    for xor in map(plain_xor, paced(constraints.xors)):
        if xor and len(xor) <= _WIDEST_SPELT_XOR:
            clauses += Gate("xor", xor[1:]).clauses(-xor[0])
        elif xor is not None:
            clauses.append((tseitin.gate(Gate("xor", xor)),))
    for constraint in constraints.at_most:
        built = Builder(tseitin.variables)
        made = cardinality_clauses(built, [constraint], MOST_COUNTER_CELLS)
        clauses += Constraints(made).over(tseitin.signals(built)).clauses
    return plain_clauses(paced(clauses))
