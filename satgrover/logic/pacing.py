"""Loops that a time limit can stop."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeVar

from satgrover.support.deadline import check_deadline

T = TypeVar("T")

_ITEMS_A_CHECK = 256


def paced(items: Iterable[T]) -> Iterator[T]:
    """The same items, with a look at the deadline now and then. Each should be little work."""
    for done, item in enumerate(items, 1):
        if not done % _ITEMS_A_CHECK:
            check_deadline()
        yield item
