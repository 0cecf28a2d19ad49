"""The straight-line code that the kernels of `lanes` run. Importing it does not load Numba."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import numpy.typing as npt

# Slot 0 always holds 0, and slot 1 whether every condition so far has held. The inputs follow.
ALIVE, FIRST_INPUT = 1, 2
# A slot holds one bit for each of 2,048 lanes, which spreads the cost of decoding an instruction.
SLOT_WORDS = 32
LANE_COUNT = 64 * SLOT_WORDS
# The columns of `StraightLine.code`. Slots are given by their first word, and the rest are 0 or -1.
TARGET, LEFT, RIGHT, NOT_LEFT, NOT_RIGHT, IS_XOR, INSTRUCTION = range(7)
# The columns of `StraightLine.reads`.
BEFORE, INPUT, GUARD, NOT_GUARD, READ = range(5)
# In place of the value of an input that a path never reads.
UNREAD = 2


class StraightLine(NamedTuple):
    """Code, and the places in it at which an input may first matter.

    Attributes:
        code: One row a gate or condition, flattened.
        reads: One row a read, flattened: the place in the code that it comes before, the first word
            of its input among the inputs' slots, and its guard. Where the guard is 0, the gate that
            follows does not depend on the input.
        inputs: The input that each slot from `FIRST_INPUT` on holds, in the order of first reads.
        slots: How many it needs.
    """

    code: npt.NDArray[np.int32]
    reads: npt.NDArray[np.int32]
    inputs: npt.NDArray[np.int32]
    slots: int
