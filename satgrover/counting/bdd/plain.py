"""A finished BDD as plain lists, which can be sent between processes and sampled."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from satgrover.counting.counter import Rows
from satgrover.support.runtime.deadline import check_deadline

REJECT, ACCEPT = 0, 1


@dataclass
class PlainBdd:
    """Node i tests input `tests[i]` and goes on to `highs[i]` if it is 1, else to `lows[i]`.

    Nodes 0 and 1 are the terminals, `REJECT` and `ACCEPT`. `counts[i]` is how many assignments of
    the tested inputs lead from node i to `ACCEPT`, and `count` is the number of models.
    """

    count: int
    root: int
    tests: list[int]
    highs: list[int]
    lows: list[int]
    counts: list[int]

    def draw(self, rows: Rows, rng: np.random.Generator) -> None:
        """Walk all shots down together, splitting them at each node by its children's counts."""
        root, tests, highs, lows, counts = self.root, self.tests, self.highs, self.lows, self.counts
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
