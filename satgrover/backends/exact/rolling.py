"""Find the repetitions in a circuit that was unrolled."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeVar

from satgrover.support.runtime.deadline import check_deadline

T = TypeVar("T")


def rolled(items: Sequence[T]) -> Iterator[tuple[Sequence[T], int]]:
    """Runs, each with how often it repeats, that make up `items`: abcbcbcd is a, bc thrice, d.

    Items are compared by identity. Unrolling reuses its moments, and comparing their gates would
    cost as much as reading them.
    """
    names = list(map(id, items))
    first_seen: dict[int, int] = {}
    done = position = 0
    while position < len(names):
        if not position % 4096:
            check_deadline()
        start = first_seen.setdefault(names[position], position)
        period, end = position - start, position
        if period and names[end + period - 1 : end + period] == [names[position - 1]]:
            run = names[start:position]
            while names[end : end + period] == run:
                end += period
        if end == position:
            position += 1
            continue
        yield items[done:start], 1
        yield items[start:position], (end - start) // period
        done = position = end
        first_seen.clear()
    yield items[done:], 1
