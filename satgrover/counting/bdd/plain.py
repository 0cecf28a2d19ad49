"""A finished decision diagram as plain lists, which hold no threads, and pickle."""

from __future__ import annotations

from typing import NamedTuple

REJECT, ACCEPT = 0, 1


class PlainDiagram(NamedTuple):
    """Node i tests input `tests[i]` and goes on to `highs[i]` if it is 1, else to `lows[i]`.

    Nodes 0 and 1 are the ends, `REJECT` and `ACCEPT`. `counts[i]` is how many assignments of all
    `depth` tested inputs lead from node i to `ACCEPT`.
    """

    depth: int
    root: int
    tests: list[int]
    highs: list[int]
    lows: list[int]
    counts: list[int]
