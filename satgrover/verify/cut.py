"""Cut points: turn some forms into inputs, so that a proof need not look below them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from satgrover.logic.graph import FALSE, TRUE, Form, Graph
from satgrover.support.runtime.deadline import check_deadline


def cut_at(graph: Graph, top: Form, cuts: Sequence[Form]) -> tuple[Graph, Form, list[Form]]:
    """A graph in which the `cuts` are inputs, with the images of `top` and of the cuts.

    Every input of the old graph gives values to the new inputs under which each image equals its
    form. So what holds for all inputs of the new graph holds in the old, though not the reverse.
    XORs among the cuts, and ANDs that read nothing but cuts, are kept.
    """
    images = _Images(graph.size)
    below, due = set(graph.cone(cuts)), defaultdict(list)
    for cut in cuts:
        due[max(cut, default=0)].append(cut)
    for node in graph.cone([top, *cuts]):
        check_deadline()
        operands = graph.operands.get(node)
        if operands and (node not in below or all(map(images.spans, operands))):
            images.define(node, images.graph.both(*map(images.of, operands)))
        for cut in due.get(node, ()):
            images.of(cut)
    return images.graph, images.of(top), list(map(images.of, cuts))


class _Images:
    """A linear map from forms to those of a new graph, which grows by one new input at a time."""

    def __init__(self, most_inputs: int) -> None:
        self.graph = Graph(most_inputs)
        self._inputs = 0
        self._rows: dict[int, tuple[Form, Form]] = {0: (TRUE, TRUE)}  # By their highest node.

    def define(self, node: int, image: Form) -> None:
        self._rows[node] = frozenset([node]), image

    def spans(self, form: Form) -> bool:
        return not self._reduced(form)[0]

    def of(self, form: Form) -> Form:
        rest, image = self._reduced(form)
        if not rest:
            return image
        # The form itself becomes the input, so that it stays short.
        self._inputs += 1
        self._rows[max(rest)] = rest, image ^ Graph.literal(self._inputs)
        return Graph.literal(self._inputs)

    def _reduced(self, form: Form) -> tuple[Form, Form]:
        image = FALSE
        while form and (row := self._rows.get(max(form))):
            form, image = form ^ row[0], image ^ row[1]
        return form, image
