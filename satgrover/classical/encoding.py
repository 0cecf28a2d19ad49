"""Tseitin's encoding of an XOR-AND graph. Input i is variable i."""

from __future__ import annotations

from satgrover.cnf.formula import Clause
from satgrover.cnf.problem import Gate
from satgrover.logic.graph import Form, Graph
from satgrover.support.deadline import check_deadline


class Encoding:
    """Clauses that define a literal for each form asked about, and constrain nothing."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._variables = graph.num_inputs
        self._nodes: dict[int, int] = {}
        self._gates: dict[Gate, int] = {}
        self.clauses: list[Clause] = []

    def fresh(self) -> int:
        """A new variable."""
        self._variables += 1
        return self._variables

    def gate(self, gate: Gate) -> int:
        """The variable that equals a gate over literals."""
        if gate not in self._gates:
            self._gates[gate] = self.fresh()
            self.clauses += gate.clauses(self._gates[gate])
        return self._gates[gate]

    def literal(self, form: Form) -> int:
        """The literal that equals a form."""
        check_deadline()
        for node in self._graph.cone([form], stop=self._nodes):
            operands = self._graph.operands.get(node)
            inputs = tuple(map(self._sum, operands or ()))
            self._nodes[node] = self.gate(Gate("and", inputs)) if operands else node
        return self._sum(form)

    def _sum(self, form: Form) -> int:
        literals = [self._nodes[node] for node in sorted(form) if node]
        total = literals[0] if literals else -self.gate(Gate("and", ()))
        for literal in literals[1:]:
            total = self.gate(Gate("xor", (total, literal)))
        return -total if 0 in form else total
