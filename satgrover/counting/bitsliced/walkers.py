"""The arrays that the kernels of `gates` and `lanes` work in, and the calls that drive them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from satgrover.counting.bitsliced import gates, lanes
from satgrover.counting.bitsliced.code import INPUT, READ, SLOT_WORDS, StraightLine
from satgrover.support.jit.native import Bytes, Ints, Words, aligned_words, patterns

Flags = npt.NDArray[np.bool_]


class BlockWalker:
    """One thread's arrays for enumerating blocks of 2^`bits` strings."""

    def __init__(self, program: StraightLine, bits: int, stop: Words) -> None:
        self._program = program
        slots = aligned_words(SLOT_WORDS * program.slots)
        self._blocks = gates.BlockArrays(patterns(), slots, aligned_words(1 << bits - 6), stop)

    def count(self, first: int, counts: Ints) -> None:
        """Fill in the counts of the blocks from `first` on."""
        gates.count_blocks(self._program, self._blocks, first, counts)

    def bitmap(self, block: int) -> npt.NDArray[np.uint8]:
        """One bit for each string of a block."""
        self.count(block, np.zeros(1, np.int32))
        return self._blocks.bitmap.view(np.uint8)


class Position(NamedTuple):
    """Where the lanes of a walk are. `lanes.LaneArrays` says what each array holds."""

    values: Words
    fixed: Words
    busy: Words

    def halves(self) -> list[Position]:
        """The same subtrees, shared between two walks, or left to one if it has a single lane."""
        busy = np.unpackbits(self.busy.view(np.uint8))
        half = np.packbits(busy & busy.cumsum(dtype=np.uint8)).view(np.int64)
        return [self._replace(busy=part) for part in (half, self.busy ^ half) if part.any()]


class TreeWalker:
    """One thread's arrays for walking a program's decision tree."""

    def __init__(self, program: StraightLine, stop: Words) -> None:
        self._program, self._inputs = program, len(program.inputs)
        slots, fixed, busy, seen, took, spare = (
            aligned_words(SLOT_WORDS * size) for size in _sizes(program)
        )
        tally = np.zeros(self._inputs + 1, np.int64)
        self._lanes = lanes.LaneArrays(slots, fixed, busy, seen, took, spare, tally, stop)
        self._position = Position(slots[lanes.VALUES :][: len(fixed)], fixed, busy)
        self._nothing = lanes.LaneRequest(np.array([-1]), tally.copy(), np.empty(0, np.int8))

    @staticmethod
    def size(program: StraightLine) -> int:
        """The bytes that a walker takes."""
        return 8 * SLOT_WORDS * sum(_sizes(program))

    def root(self) -> Position:
        """One lane, with the whole tree before it."""
        root = Position(*map(np.zeros_like, self._position))
        root.busy[0] = 1
        return root

    def walk(self, start: Position, rounds: int) -> tuple[Position, Words, int]:
        """Where some rounds lead, the tally of their leaves, and how many rounds were needed."""
        done = self._run(start, rounds, self._nothing)
        return Position(*map(np.copy, self._position)), self._lanes.tally.copy(), done

    def leaves(self, start: Position, rounds: int, ranks: Sequence[tuple[int, Words]]) -> Bytes:
        """Walk again for some leaves, given for each number of reads by rising places in its tally.

        Returns a row for each: the inputs' values, or `code.UNREAD`.
        """
        runs, starts, size = [np.array([-1])], np.zeros(self._inputs + 1, np.int64), 1
        for reads, places in ranks:
            runs.append(np.append(places, -1))
            starts[reads], size = size, size + len(places) + 1
        wanted, rows = np.concatenate(runs), np.empty((size, self._inputs), np.int8)
        self._run(start, rounds, lanes.LaneRequest(wanted, starts, rows.reshape(-1)))
        return rows[wanted >= 0]

    def depths(self, values: Flags) -> Words:
        """The number of reads on each lane's path, given a row of values for each input."""
        start = self.root()
        start.values[:], start.busy[:] = np.packbits(values).view(np.int64), -1
        self._run(start, 1, self._nothing)
        depths: Words = _by_lane(self._lanes.seen).sum(axis=0, dtype=np.int64)
        return depths

    def first_reads(self, chosen: Words, reads: int) -> Flags:
        """For each input, which of some lanes had it among their first reads in `depths`.

        Each must have made that many: later rows of `took` may be left from another round.
        """
        took = self._lanes.took.reshape(-1, SLOT_WORDS)
        made = np.flatnonzero(took.any(axis=1))
        bits = _by_lane(took[made])[:, chosen]
        rows, columns = np.nonzero(bits & (bits.cumsum(axis=0, dtype=np.int32) <= reads))
        first = np.zeros((self._inputs, len(chosen)), np.bool_)
        first[self._program.reads[INPUT::READ][made[rows]] // SLOT_WORDS, columns] = True
        return first

    def _run(self, start: Position, rounds: int, wanted: lanes.LaneRequest) -> int:
        for own, given in zip(self._position, start, strict=True):
            own[:] = given
        self._lanes.tally[:] = 0
        return lanes.walk(self._program, self._lanes, wanted, rounds)


def _by_lane(slots: Words) -> npt.NDArray[np.uint8]:
    return np.unpackbits(slots.view(np.uint8).reshape(-1, 8 * SLOT_WORDS), axis=1)


def _sizes(program: StraightLine) -> list[int]:
    """Of the first arrays of `lanes.LaneArrays`, in slots."""
    inputs = len(program.inputs)
    return [program.slots, inputs, 1, inputs, len(program.reads) // READ, 2]
