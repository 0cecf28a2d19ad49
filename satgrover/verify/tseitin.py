"""The Tseitin transformation: a numbered variable for each gate, for a SAT solver."""

from __future__ import annotations

from collections.abc import Mapping

from satgrover.logic.graph import Form, Graph
from satgrover.problem.builder import WIDEST_ENCODED_XOR, Builder
from satgrover.problem.formula import renamed
from satgrover.problem.gate import Gate
from satgrover.problem.problem import Problem
from satgrover.support.runtime.deadline import check_deadline


class Tseitin:
    """Gives each form a literal. `gates` holds the definitions of the new variables.

    Input i of the graph is variable i, and `variables` is the highest so far.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self.variables = graph.num_inputs
        self._nodes: dict[int, int] = {}
        self._outputs: dict[Gate, int] = {}
        self.gates: dict[int, Gate] = {}

    def fresh(self) -> int:
        """A new variable."""
        self.variables += 1
        return self.variables

    def gate(self, gate: Gate) -> int:
        """The variable that equals a gate over literals."""
        if gate.kind == "xor" and len(gate.inputs) > WIDEST_ENCODED_XOR:
            built = Builder(self.variables)
            return renamed([built.narrow_parity(*gate.inputs)], self.signals(built))[0]
        if gate not in self._outputs:
            self._outputs[gate] = self.fresh()
            self.gates[self._outputs[gate]] = gate
        return self._outputs[gate]

    def signals(
        self, source: Problem | Builder, bits: Mapping[int, int] | None = None
    ) -> dict[int, int]:
        """The literal that equals each gate's signal. `bits` gives those of the search bits."""
        literals = dict(bits or {})
        for signal, (kind, inputs) in enumerate(source.gates, source.num_search + 1):
            literals[signal] = self.gate(Gate(kind, renamed(inputs, literals)))
        return literals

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
