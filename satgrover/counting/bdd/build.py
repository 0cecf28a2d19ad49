"""Build the BDD of a conjunction. This runs in the child process."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from satgrover.counting.bdd.manager import Bdd, BddManager, OverBudgetError
from satgrover.counting.bdd.plain import PlainBdd
from satgrover.counting.bdd.recovery import as_clause
from satgrover.logic.conjunction import Conjunction

_GROUP_VARIABLES = 20
# The product peaks about this far down the order. One that is large well before will not fit.
_PEAK, _EARLY_SHARE = 0.4, 0.2


class _Factor(NamedTuple):
    """A conjunct's diagram and the levels that it may depend on."""

    diagram: Bdd
    levels: frozenset[int]


def build_bdd(
    function: Conjunction,
    supports: Sequence[Sequence[int]],
    order: Sequence[int],
    is_negated: bool,
    nodes: int,
    memory: int,
) -> tuple[PlainBdd | None, int]:
    """Return the BDD, or None if it passes `nodes` or `memory`, and the number of nodes made."""
    workspace = BddManager(order, nodes, memory)

    def build() -> PlainBdd:
        parts = []
        known: dict[int, Bdd] = {}
        for form, support in zip(function.conjuncts, supports, strict=True):
            if (clause := as_clause(function.graph, form)) is None:
                diagram = workspace.of_form(function.graph, form, known)
            else:
                diagram = ~workspace.cube(-literal for literal in clause)
            parts.append(_Factor(diagram, frozenset(workspace.levels[v] for v in support)))
        product = _conjoin(workspace, parts)
        return workspace.plain(~product if is_negated else product, function.graph.num_inputs)

    try:
        return workspace.run(build), workspace.made
    except OverBudgetError:
        return None, workspace.made


def _conjoin(workspace: BddManager, parts: Sequence[_Factor]) -> Bdd:
    """The AND of the parts.

    Going up the order, each level's parts are grouped and that level is quantified away, which
    hands consequences to earlier levels (mini-bucket elimination, after Dechter and Rish). Going
    down, those consequences prune the product before it can grow.
    """
    buckets: defaultdict[int, list[_Factor]] = defaultdict(list)
    for part in parts:
        buckets[max(part.levels, default=-1)].append(part)
    depth = len(workspace.order)
    for level in reversed(range(depth)):
        buckets[level] = _grouped(buckets[level])
        for group in buckets[level]:
            consequence = group.diagram.exists(workspace.manager.var(level))
            if not consequence.valid():
                levels = group.levels - {level}
                buckets[max(levels, default=-1)].append(_Factor(consequence, levels))
            workspace.poll()
    product = workspace.manager.true()
    for level in reversed(range(depth)):  # Forced variables: from below, each costs one node.
        for group in buckets[level]:
            if len(group.levels) == 1:
                product &= group.diagram
    for level in range(-1, depth):
        for group in buckets.pop(level, []):
            if len(group.levels) != 1:
                product &= group.diagram
            done = max(level, 0) / max(depth, 1)
            workspace.poll(min(max((done / _PEAK) ** 2, _EARLY_SHARE), 1))
    return product


def _grouped(parts: list[_Factor]) -> list[_Factor]:
    groups: list[_Factor] = []
    for part in sorted(parts, key=lambda part: -len(part.levels)):
        for index, group in enumerate(groups):
            levels = group.levels | part.levels
            if len(levels) <= max(_GROUP_VARIABLES, len(group.levels)):
                groups[index] = _Factor(group.diagram & part.diagram, levels)
                break
        else:
            groups.append(part)
    return groups
