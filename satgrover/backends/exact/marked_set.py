"""The set of inputs that an oracle marks: its size, its members, and uniform draws from it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import numpy.typing as npt

from satgrover.backends.exact.build import build_diagram
from satgrover.backends.exact.workspace import Diagram
from satgrover.logic.conjunction import Conjunction
from satgrover.logic.graph import FALSE
from satgrover.support.deadline import check_deadline


class MarkedSet:
    """The inputs on which a function is 1. `count` is their exact number."""

    def __init__(self, function: Conjunction, memory: int) -> None:
        self.width = function.graph.num_inputs
        self._counts: dict[Diagram, int] = {}
        self._columns: list[int] = []
        self._diagram: Diagram | None = None
        if function.conjuncts in ((), (FALSE,)):
            self.count = 0 if function.conjuncts else 1 << self.width
        else:
            workspace, diagram = build_diagram(function, memory)
            self._diagram, self._columns = diagram, [variable - 1 for variable in workspace.order]
            unused = self.width - len(self._columns)
            self.count = workspace.run(lambda: self._count(diagram)) << unused

    def __contains__(self, bits: Sequence[int]) -> bool:
        if self._diagram is None:
            return self.count > 0
        return self._diagram.eval((i, bool(bits[c])) for i, c in enumerate(self._columns))

    def draw(self, marked: bool, shots: int, rng: np.random.Generator) -> npt.NDArray[np.int8]:
        """Rows of bits, independent and uniform in the set or its complement, in no random order.

        All shots go down the diagram together and divide at each node by the counts below it.
        Variables that a path skips keep their random start.
        """
        rows = rng.integers(0, 2, size=(shots, self.width), dtype=np.int8)
        if self._diagram is None or not shots:
            return rows
        pending = [(self._diagram if marked else ~self._diagram, 0, shots)]
        while pending:
            node, start, stop = pending.pop()
            if (children := node.cofactors()) is None:
                continue
            high, low = children
            if high.satisfiable() and low.satisfiable():
                check_deadline()
                share = self._count(high) / (self._count(high) + self._count(low))
                middle = start + int(rng.binomial(stop - start, share))
            else:
                middle = stop if high.satisfiable() else start
            column = self._columns[node.node_var() or 0]
            for child, bit, first, last in ((high, 1, start, middle), (low, 0, middle, stop)):
                if first < last:
                    rows[first:last, column] = bit
                    pending.append((child, first, last))
        return rows

    def _count(self, node: Diagram) -> int:
        if node not in self._counts:  # OxiDD keeps no counts between calls.
            self._counts[node] = node.sat_count(len(self._columns))
        return self._counts[node]
