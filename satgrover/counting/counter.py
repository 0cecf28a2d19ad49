"""What every engine is: a generator of bids for the next turn, which returns the members."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator, Sequence
from typing import NamedTuple, Protocol, TypeVar

import numpy as np
import numpy.typing as npt

T = TypeVar("T")
Rows = npt.NDArray[np.int8]

# Work is counted, never timed. Its unit is about a nanosecond of one core.
MILLISECOND, SECOND = 10**6, 10**9


class Members(Protocol):
    """The strings on which a function is 1. It holds plain data, and pickles."""

    @property
    def count(self) -> int:
        """How many there are."""

    def draw(self, rows: Rows, rng: np.random.Generator) -> None:
        """Turn uniformly random rows into independent, uniform members, in any order.

        Inputs that do not matter are left as they are.
        """


class Bid(NamedTuple):
    """An engine's case for the next turn.

    Attributes:
        spent: Its work so far.
        ask: The most that the turn should take.
        handicap: How many times over its work counts while nothing says that it will finish.
        left: The work that it expects still to need, if it can tell.
        loads: Whether the turn is the first to need Numba.
    """

    spent: float
    ask: float
    handicap: float = math.inf
    left: float = math.inf
    loads: bool = False


Turns = Generator[Bid, None, T]
# None means that the engine does not suit the function. It raises `MemoryError` if it cannot fit.
Engine = Turns[Members | None]


class Allowance:
    """Memory for results that could be worked out again. No draw depends on what is kept."""

    def __init__(self, size: int) -> None:
        self._left = size

    def take(self, size: int) -> bool:
        """Whether there is room for `size` more bytes, which are then taken."""
        self._left -= size
        return self._left >= 0


def share_out(
    counts: Sequence[int], shots: int, rng: np.random.Generator
) -> Iterator[tuple[int, npt.NDArray[np.intp]]]:
    """Send each shot to a part, with a chance in proportion to its count.

    Yields the parts that get any, in order, with the numbers of their shots.
    """
    total = sum(counts)
    parts = rng.choice(len(counts), shots, p=[count / total for count in counts])
    order = np.argsort(parts, kind="stable")
    taken, starts = np.unique(parts[order], return_index=True)
    return zip(taken.tolist(), np.split(order, starts[1:]), strict=True)
