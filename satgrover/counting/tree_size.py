"""Estimate the leaves of the decision tree, by multilevel splitting (Kahn and Harris, 1951).

A random path of k reads stands for 2^k leaves (Knuth, 1975). But most leaves lie at depths that no
random path of a few thousand reaches, so that estimate alone is nearly always far too low. Here the
paths go in stages. Those that end by some depth count for the leaves so far, and the deepest eighth
are a sample of the nodes at that depth, from which all the next stage's paths go on at random.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from satgrover.counting.bitsliced.code import LANE_COUNT
from satgrover.support.runtime.deadline import check_deadline

if TYPE_CHECKING:
    from satgrover.counting.bitsliced.walkers import TreeWalker

_SHARE_ENDED = 7 / 8
_MOST_STAGES = 100
_BEYOND_HOPE = 2.0**64
_MOST_DOUBLINGS = 900  # Keeps a float finite.


def estimate_leaves(walker: TreeWalker, inputs: int) -> float:
    """About how many leaves the tree has; of a hopeless one, at least how many."""
    rng = np.random.default_rng(0)
    leaves, nodes, depth = 0.0, 1.0, 0
    kept = values = np.zeros((inputs, LANE_COUNT), np.bool_)
    for _ in range(_MOST_STAGES):
        check_deadline()
        values = np.where(kept, values, rng.integers(2, size=kept.shape, dtype=np.bool_))
        depths = walker.depths(values)
        level = int(np.quantile(depths, _SHARE_ENDED, method="lower"))
        weights = np.exp2((depths.clip(max=level) - depth).clip(max=_MOST_DOUBLINGS))
        weights *= nodes / LANE_COUNT
        deeper = np.flatnonzero(depths > level)
        leaves += float(weights[depths <= level].sum())
        nodes, depth = float(weights[deeper].sum()), level
        if not nodes or leaves + nodes > _BEYOND_HOPE:
            break
        parents = np.arange(LANE_COUNT) % len(deeper)
        kept, values = walker.first_reads(deeper, level)[:, parents], values[:, deeper[parents]]
    return leaves + nodes
