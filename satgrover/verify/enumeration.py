"""Try a form on every input, many thousands at a time as the bits of an integer."""

from __future__ import annotations

from functools import reduce
from operator import xor

from satgrover.logic.graph import Form, Graph
from satgrover.problem.problem import Bits
from satgrover.support.runtime.progress import report

# Terms times inputs that one core gets through in a second, roughly.
WORK_PER_SECOND = 1 << 35

_MOST_PARALLEL_INPUTS = 17
_MOST_BITS_HELD = 1 << 29


class Enumeration:
    """A search of all values of the inputs that a form reads.

    Attributes:
        work: The terms to add up, times the inputs to try.
    """

    def __init__(self, graph: Graph, form: Form) -> None:
        self._form, self._width = form, graph.num_inputs
        cone = graph.cone([form])
        self._inputs = [node for node in cone if node <= graph.num_inputs]
        self._ands = {node: graph.operands[node] for node in cone[len(self._inputs) :]}
        terms = len(form) + sum(len(left) + len(right) for left, right in self._ands.values())
        self.work = terms << len(self._inputs)

    def input_where(self) -> Bits | None:
        """An input on which the form is 1, or None if there is none."""
        room = (_MOST_BITS_HELD // (len(self._ands) + 1)).bit_length() - 1
        inner = self._inputs[: min(_MOST_PARALLEL_INPUTS, room)]
        outer = self._inputs[len(inner) :]
        values = {0: 1}
        for place, node in enumerate(inner):  # Each doubles the rows.
            rows = 1 << place
            values = {n: v | v << rows for n, v in values.items()} | {node: values[0] << rows}

        def total(form: Form) -> int:
            return reduce(xor, map(values.__getitem__, form)) if form else 0

        for block in range(1 << len(outer)):
            report("trying every input", block / (1 << len(outer)))
            values.update({n: values[0] if block >> i & 1 else 0 for i, n in enumerate(outer)})
            for node, (left, right) in self._ands.items():
                values[node] = total(left) & total(right)
            if ones := total(self._form):
                row = (ones & -ones).bit_length() - 1
                return tuple(values.get(n, 0) >> row & 1 for n in range(1, self._width + 1))
        return None
