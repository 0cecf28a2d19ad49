"""Split a function into the small conditions whose AND it is."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from satgrover.logic.equations import Equations
from satgrover.logic.graph import FALSE, TRUE, Form, Graph, xor_of
from satgrover.support.runtime.deadline import check_deadline


@dataclass(frozen=True)
class Conjunction:
    """A function as the AND of `conjuncts`, which are forms in `graph`."""

    graph: Graph
    conjuncts: tuple[Form, ...]


def split_conjunction(graph: Graph, form: Form) -> Conjunction:
    """Take the top ANDs of `form` apart, left operand first.

    Each conjunct is simplified on the assumption that the earlier ones hold. That keeps the AND
    the same, and it sees through conditionally clean ancillas: a wire that is 0 whenever the
    earlier conjuncts hold drops out of the later ones.
    """
    return _split(_Context(graph), graph, form)


def split_beside(
    graph: Graph, form: Form, others: Sequence[Form]
) -> tuple[Conjunction, list[Form]]:
    """`split_conjunction`, and other forms in its graph. Their nodes are copied as they are."""
    context = _Context(graph)
    copies = list(map(context.rewrite, others))
    return _split(context, graph, form), copies


def _split(context: _Context, graph: Graph, form: Form) -> Conjunction:
    conjuncts: dict[Form, None] = {}
    pending = [(form, False)]
    while pending:
        check_deadline()
        current, operands_done = pending.pop()
        current = context.reduce(current)
        if not operands_done:
            if len(current) == 1 and (operands := graph.operands.get(max(current))):
                pending += [(current, True), (operands[1], False), (operands[0], False)]
                continue
            conjuncts[context.rewrite(current)] = None
        if FALSE in conjuncts or not current:
            return Conjunction(context.rewritten, (FALSE,))
        context.assume(current)
    return Conjunction(context.rewritten, tuple(c for c in conjuncts if c != TRUE))


class _Context(Equations):
    """What the conjuncts so far say, and a copy of the graph that is simplified by it."""

    def __init__(self, graph: Graph) -> None:
        super().__init__()
        self._graph = graph
        self._images: dict[int, Form] = {0: TRUE}
        self.rewritten = Graph(graph.num_inputs)

    def rewrite(self, reduced: Form) -> Form:
        """Copy a form into the new graph, with the equations applied at every depth."""
        pending = sorted(reduced)
        while pending:
            check_deadline()
            node = pending[-1]
            if node in self._images:
                pending.pop()
            elif node not in self._graph.operands:
                self._images[node] = Graph.literal(node)
            else:
                left, right = map(self.reduce, self._graph.operands[node])
                if missing := [n for n in left | right if n not in self._images]:
                    pending += sorted(missing)
                else:
                    self._images[node] = self.rewritten.both(self._image(left), self._image(right))
        return self._image(reduced)

    def _image(self, form: Form) -> Form:
        return xor_of(map(self._images.__getitem__, form))
