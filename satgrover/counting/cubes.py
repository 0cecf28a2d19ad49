"""A set of models, listed as disjoint cubes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import numpy.typing as npt

from satgrover.counting.bitsliced.code import UNREAD
from satgrover.counting.counter import Rows
from satgrover.support.runtime.batches import batches


class CubeList:
    """The strings of `width` bits in which some `inputs` match a row of `values`.

    A value is 0, 1, or `UNREAD` for either.
    """

    def __init__(self, width: int, inputs: Sequence[int], values: Sequence[npt.ArrayLike]) -> None:
        self._columns = np.array(inputs, np.intp) - 1
        self._values = np.array(values, np.int8).reshape(len(values), len(inputs))
        self._unread = (self._values == UNREAD).sum(axis=1, dtype=np.int32)
        by_unread = enumerate(np.bincount(self._unread).tolist())
        self.count: int = sum(cubes << unread for unread, cubes in by_unread) << width - len(inputs)

    def draw(self, rows: Rows, rng: np.random.Generator) -> None:
        weights = np.ldexp(1.0, self._unread - self._unread.max())
        cubes = rng.choice(len(weights), len(rows), p=weights / weights.sum())
        for some in batches(*rows.shape):
            values, guessed = self._values[cubes[some]], rows[some, self._columns]
            rows[some, self._columns] = np.where(values == UNREAD, guessed, values)


def no_models() -> CubeList:
    """The empty set."""
    return CubeList(0, [], [])
