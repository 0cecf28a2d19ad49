"""A problem's gates as assignments, each of which can be XORed onto one wire."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from satgrover.logic.graph import TRUE, Form
from satgrover.logic.sharing import SharingGraph
from satgrover.problem.problem import Problem
from satgrover.support.runtime.deadline import check_deadline, paced

# A longer XOR gets a name even if it is read once, so that building a chain is not quadratic.
_LONGEST_UNNAMED = 32


class Assignment(NamedTuple):
    """A node's value: the XOR of the nodes in `terms`, and of the AND of each pair of forms."""

    terms: Form
    products: Sequence[tuple[Form, Form]]

    def factors(self) -> set[int]:
        """The nodes that its products read."""
        return {node for pair in self.products for form in pair for node in form if node}


class Network:
    """What must be computed to know some forms.

    An XOR that is read more than once stays a node, so it is computed once and never multiplied
    out. An AND or XOR that only one XOR reads becomes part of that, and needs no wire of its own.

    Attributes:
        outputs: The wanted forms, each now a constant or one node with a sign.
        assignments: Every node's but the inputs', in topological order.
        reads: The nodes that each assignment reads.
    """

    def __init__(
        self, problem: Problem, wanted: Callable[[SharingGraph, Callable[[int], Form]], list[Form]]
    ) -> None:
        """`wanted` builds the outputs, given the graph and the form of each signed signal."""
        self.num_inputs = problem.num_search
        self._graph = graph = SharingGraph(problem.num_search)
        readers = _signal_readers(problem)

        def kept(signal: int, form: Form) -> Form:
            shared = readers[signal] > 1 or len(form) > _LONGEST_UNNAMED
            return graph.named(form) if shared else form

        self.outputs = list(map(graph.named, wanted(graph, problem.signal_forms(graph, kept))))
        self._uses = self._count_uses()
        self.assignments: dict[int, Assignment] = {}
        self.reads: dict[int, set[int]] = {}
        pending = [node for form in self.outputs for node in form]
        while pending:
            if (node := pending.pop()) > self.num_inputs and node not in self.assignments:
                check_deadline()
                assignment = self.assignments[node] = self._assignment(node)
                self.reads[node] = assignment.factors() | assignment.terms - TRUE
                pending += self.reads[node]
        self.assignments = dict(sorted(self.assignments.items()))
        del self._graph, self._uses

    def _count_uses(self) -> Counter[int]:
        graph = self._graph
        uses = Counter({node: 2 for form in self.outputs for node in form})
        for node in paced(range(graph.size - 1, self.num_inputs, -1)):
            if node in uses:
                for form in graph.operands.get(node) or [graph.sums[node]]:
                    for read in form:
                        uses[read] += 1
        return uses

    def _assignment(self, node: int) -> Assignment:
        operands = self._graph.operands
        terms = self._opened(self._graph.sums.get(node, frozenset([node])))
        own = sorted(t for t in terms if t == node or (t in operands and self._uses[t] == 1))
        products = [
            (self._opened(operands[t][0]), self._opened(operands[t][1])) for t in paced(own)
        ]
        return Assignment(terms.difference(own), products)

    def _opened(self, form: Form) -> Form:
        """The form with each XOR that nothing else reads replaced by its terms."""
        if self._graph.sums.keys().isdisjoint(form):
            return form
        terms: set[int] = set()
        pending = list(form)
        while pending:
            if (node := pending.pop()) in self._graph.sums and self._uses[node] == 1:
                pending += self._graph.sums[node]
            else:
                terms ^= {node}
        return frozenset(terms)


def _signal_readers(problem: Problem) -> Counter[int]:
    """How often each signal is read. A choice or a majority reads some of its inputs twice."""
    rows: list[Iterable[int]] = [*problem.clauses, *(gate.inputs for gate in problem.gates)]
    rows += (gate.inputs for gate in problem.gates if gate.kind in ("ite", "maj"))
    return Counter(abs(literal) for row in paced(rows) for literal in row)
