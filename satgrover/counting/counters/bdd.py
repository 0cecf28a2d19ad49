"""Build the function's decision diagram. It suits chains, grids and other narrow structure."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from satgrover.counting.bdd.order import variable_order
from satgrover.counting.bdd.plain import ACCEPT, PlainDiagram
from satgrover.counting.counter import Bid, Engine, Rows
from satgrover.counting.function import Function
from satgrover.support.runtime.deadline import check_deadline, paced
from satgrover.support.runtime.memory import call_capped

# For each gate, for each gate of each conjunct, and for each node made.
_ORDERING_WORK, _CONE_WORK, _NODE_WORK = 10_000, 1_000, 400
_FIRST_NODES, _GROWTH = 50_000, 7
_NARROW, _HANDICAP = 26, 8


class Diagrammed:
    """The strings that a diagram accepts."""

    def __init__(self, width: int, diagram: PlainDiagram) -> None:
        self._diagram = diagram
        self.count = diagram.counts[diagram.root] << width - diagram.depth

    def draw(self, rows: Rows, rng: np.random.Generator) -> None:
        """All shots go down together, and divide at each node by the counts below it."""
        _, root, tests, highs, lows, counts = self._diagram
        pending = [(root, 0, len(rows))]
        while pending:
            node, start, stop = pending.pop()
            if node <= ACCEPT:
                continue
            up, down = counts[highs[node]], counts[lows[node]]
            if up and down:
                check_deadline()
                middle = start + int(rng.binomial(stop - start, up / (up + down)))
            else:
                middle = stop if up else start
            for child, bit, first, last in (
                (highs[node], 1, start, middle),
                (lows[node], 0, middle, stop),
            ):
                if first < last:
                    rows[first:last, tests[node] - 1] = bit
                    pending.append((child, first, last))


def by_diagram(function: Function, memory: int) -> Engine:
    """The engine. It cannot tell how far it is, so it starts again on ever larger budgets."""
    spent = _ORDERING_WORK * function.netlist.size
    yield Bid(0, spent, _HANDICAP * function.depth_handicap)
    from satgrover.counting.bdd.build import build_diagram
    from satgrover.counting.bdd.manager import most_nodes

    conjunction, is_negated = function.conjunction, False
    if (
        len(conjunction.conjuncts) == 1
        and len((other := function.negated().conjunction).conjuncts) > 1
    ):
        conjunction, is_negated = other, True
    supports, walked = [], 0
    for form in conjunction.conjuncts:
        check_deadline()
        cone = conjunction.graph.cone([form])
        supports.append([node for node in cone if node <= function.width])
        if (walked := walked + _CONE_WORK * len(cone)) > spent:  # The cones overlap a great deal.
            yield Bid(spent, spent, _HANDICAP * function.depth_handicap)
            spent *= 2
    order = variable_order(supports)
    handicap = 4 if _cut_width(order, supports) <= _NARROW else 32
    nodes = _FIRST_NODES
    while True:
        yield Bid(spent, _NODE_WORK * nodes, handicap * function.depth_handicap)
        try:
            request = (conjunction, supports, order, is_negated, nodes, memory)
            diagram, made = call_capped(build_diagram, *request)
        except MemoryError:  # One operation outgrew the budget, and ended the helper process.
            diagram, made = None, None
        if diagram:
            return Diagrammed(function.width, diagram)
        if nodes >= most_nodes(memory) and (made is None or made < nodes):
            raise MemoryError
        spent += _NODE_WORK * (nodes if made is None else made)
        nodes *= _GROWTH


def _cut_width(order: Sequence[int], supports: Sequence[Sequence[int]]) -> int:
    """The most that crosses any cut of the order: earlier variables, or if fewer, conjuncts."""
    level = {variable: place for place, variable in enumerate(order)}
    last_needed = list(range(len(order)))
    variables, conjuncts = [0] * len(order), [0] * len(order)
    for levels in (
        [level[variable] for variable in support] for support in paced(supports) if support
    ):
        last = max(levels)
        conjuncts[min(levels)] += 1
        conjuncts[last] -= 1
        for place in levels:
            last_needed[place] = max(last_needed[place], last)
    for place, last in enumerate(last_needed):
        variables[place] += 1
        variables[last] -= 1
    return max(map(min, accumulate(variables), accumulate(conjuncts)), default=0)
