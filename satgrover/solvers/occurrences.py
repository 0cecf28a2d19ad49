"""Clauses as flat arrays with occurrence lists, for the kernels."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
import numpy.typing as npt


class Occurrences(NamedTuple):
    """Literal 2v is variable v, counted from 0, and 2v + 1 its negation.

    Attributes:
        literals: Clause c is `literals[starts[c] : starts[c + 1]]`.
        holders: The clauses with literal i are `holders[holder_starts[i] : holder_starts[i + 1]]`.
    """

    literals: npt.NDArray[np.int32]
    starts: npt.NDArray[np.int32]
    holders: npt.NDArray[np.int32]
    holder_starts: npt.NDArray[np.int32]


def occurrences(clauses: Sequence[Sequence[int]], variables: int) -> Occurrences:
    """Lay out clauses over the variables 1 to `variables`."""
    widths = list(map(len, clauses))
    signed = np.fromiter(chain.from_iterable(clauses), np.int32)
    literals = 2 * (np.abs(signed) - 1) + (signed < 0)
    holders = np.repeat(np.arange(len(clauses)), widths)[np.argsort(literals, kind="stable")]
    return Occurrences(
        literals.astype(np.int32),
        np.cumsum([0, *widths], dtype=np.int32),
        holders.astype(np.int32),
        np.cumsum([0, *np.bincount(literals, minlength=2 * variables)], dtype=np.int32),
    )
