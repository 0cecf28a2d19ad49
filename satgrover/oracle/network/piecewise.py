"""The narrowest way to compute gates: afresh for each clause that reads them."""

from __future__ import annotations

from satgrover.gates.steps import Step
from satgrover.oracle.clauses.evaluation import MARKED_WIRES, phase_where
from satgrover.oracle.clauses.terms import Cube, Term
from satgrover.oracle.clauses.tree import TooTightError, Tree, capacity
from satgrover.oracle.network.nodes import Network
from satgrover.oracle.network.pebbling import Pebbling
from satgrover.oracle.network.scheduling import by_cones, in_place
from satgrover.problem.formula import negated
from satgrover.problem.problem import Problem
from satgrover.support.runtime.deadline import check_deadline

# Clauses that share deep gates would each repeat them; this bounds the total.
_MOST_REPEATED_LITERALS = 100_000


class Pieces:
    """Each clause with a network of its own, which is computed, read and undone."""

    def __init__(self, problem: Problem) -> None:
        self._inputs = problem.num_search
        self._networks: list[Network] = []
        size = 0
        for clause in problem.clauses:
            check_deadline()
            piece = problem.needed_for([clause])
            if (size := size + piece.size) > _MOST_REPEATED_LITERALS:
                self._networks = []
                break
            self._networks.append(_violation(piece))
        self._schedules = [in_place(network, by_cones(network)) for network in self._networks]

    def oracle(self, qubits: int, exponent: float) -> list[Step]:
        """The last wires hold the tree that joins the clauses. The others serve each in turn."""
        joining = 1
        while sum(capacity(joining - part) for part in range(MARKED_WIRES)) < len(self._networks):
            joining += 1
        ancillas = range(qubits - joining - 1, qubits)  # A wide clause needs one to borrow.
        if not self._networks or ancillas.start < self._inputs:
            raise TooTightError
        terms = []
        for network, schedule in zip(self._networks, self._schedules, strict=True):
            pebbling = Pebbling(network, schedule, ancillas.start)
            if (controls := pebbling.conditions()) is not None:
                terms.append(Term([Cube(pebbling.steps, controls)]))
        tree = Tree(ancillas)
        conditions = tree.conjoin(terms, MARKED_WIRES)
        return phase_where(tree.steps, conditions, exponent)


def _violation(piece: Problem) -> Network:
    return Network(piece, lambda _, form_of: list(map(form_of, negated(piece.clauses[0]))))
