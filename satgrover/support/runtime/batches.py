"""Work on a large table of shots a few rows at a time, so that a time limit can stop it."""

from __future__ import annotations

from collections.abc import Iterator

from satgrover.support.runtime.deadline import check_deadline

_BITS_AT_ONCE = 1 << 22


def batches(shots: int, width: int) -> Iterator[slice]:
    """Slices of the rows. NumPy draws four bytes at once, so whole fours leave its draws alone."""
    size = 4 * max(_BITS_AT_ONCE // (4 * width + 1), 1)
    for first in range(0, shots, size):
        if first:
            check_deadline()
        yield slice(first, first + size)
