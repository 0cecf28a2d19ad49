"""Minimum finding, after Durr and Hoyer, "A quantum algorithm for finding the minimum" (1996)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count

from satgrover.grover.loop import Check, Search, Target
from satgrover.grover.schedules import Schedule
from satgrover.problem.problem import Bits

CostOfBits = Callable[[Bits], int | None]


def descend(
    search: Search,
    target_below: Callable[[int | None], Target],
    cost: CostOfBits,
    schedule: Schedule,
) -> Iterator[tuple[Bits, int]]:
    """Yield measured bits of ever lower cost, until a search for lower ones is exhausted.

    The schedule's error bounds the chance that the last is not the minimum.

    Args:
        search: Finds each improvement.
        target_below: Marks what costs less than a bound, or for None all that has a cost.
        cost: The classical check of a candidate; None if it is not allowed.
        schedule: For an unknown number of solutions.
    """
    best: int | None = None
    for number in count(1):
        bits = search.find(target_below(best), _cheaper_than(best, cost), schedule.share(number))
        if bits is None:
            return
        best = cost(bits)
        assert best is not None
        yield bits, best


def _cheaper_than(bound: int | None, cost: CostOfBits) -> Check:
    return lambda bits: (value := cost(bits)) is not None and (bound is None or value < bound)
