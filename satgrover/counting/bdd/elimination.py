"""Conjoin many small diagrams without blowing up."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from satgrover.counting.bdd.manager import Diagram, Workspace

_GROUP_VARIABLES = 20
# The product peaks about this far down the order. One that is large well before will not fit.
_PEAK, _EARLY_SHARE = 0.4, 0.2


class Part(NamedTuple):
    """A conjunct's diagram and the levels that it may depend on."""

    diagram: Diagram
    levels: frozenset[int]


def conjoin(workspace: Workspace, parts: Sequence[Part]) -> Diagram:
    """The AND of the parts.

    Going up the order, each level's parts are grouped and that level is quantified away, which
    hands consequences to earlier levels (mini-bucket elimination, after Dechter and Rish). Going
    down, those consequences prune the product before it can grow.
    """
    buckets: defaultdict[int, list[Part]] = defaultdict(list)
    for part in parts:
        buckets[max(part.levels, default=-1)].append(part)
    depth = len(workspace.order)
    for level in reversed(range(depth)):
        buckets[level] = _grouped(buckets[level])
        for group in buckets[level]:
            consequence = group.diagram.exists(workspace.manager.var(level))
            if not consequence.valid():
                levels = group.levels - {level}
                buckets[max(levels, default=-1)].append(Part(consequence, levels))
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


def _grouped(parts: list[Part]) -> list[Part]:
    groups: list[Part] = []
    for part in sorted(parts, key=lambda part: -len(part.levels)):
        for index, group in enumerate(groups):
            levels = group.levels | part.levels
            if len(levels) <= max(_GROUP_VARIABLES, len(group.levels)):
                groups[index] = Part(group.diagram & part.diagram, levels)
                break
        else:
            groups.append(part)
    return groups
