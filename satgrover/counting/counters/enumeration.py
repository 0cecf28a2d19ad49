"""Evaluate every input, bit-sliced. This suits any circuit of few inputs, such as an adder."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import numpy.typing as npt

from satgrover.counting.bitsliced import LANES
from satgrover.counting.bitsliced.code import StraightLine
from satgrover.counting.counter import (
    MILLISECOND,
    SECOND,
    CounterRun,
    Rows,
    SliceRequest,
    share_out,
)
from satgrover.counting.function import Function
from satgrover.counting.netlist import Netlist
from satgrover.counting.thread_pool import ThreadPool
from satgrover.support.jit.kernels import load_kernels
from satgrover.support.runtime.deadline import check_deadline

if TYPE_CHECKING:
    from satgrover.support.jit.native import Ints

BLOCK_BITS = 16
_MOST_INPUTS = 48
# Up to here Python's integers, as vectors of bits, are done before Numba would have loaded.
_MOST_PLAIN_WORK = 400 * MILLISECOND
_PLAIN_WORK, _KERNEL_WORK = 3_500, 70  # For one gate on one block.
_TASK_WORK = 20 * MILLISECOND

Bitmap = npt.NDArray[np.uint8]


class EnumeratedModels:
    """The number of models in each block of strings, and a function for a block's bitmap.

    Bit i of a string's index is `inputs[i]`. Too few inputs to fill a block are padded with bits
    that nothing reads.
    """

    def __init__(
        self, width: int, inputs: Sequence[int], counts: Ints, bitmap: Callable[[int], Bitmap]
    ) -> None:
        self._columns, self._bitmap = np.array(inputs, np.intp) - 1, bitmap
        self._blocks = np.flatnonzero(counts)
        self._counts = counts[self._blocks]
        self.count = int(counts.sum(dtype=np.int64)) << width >> max(len(inputs), BLOCK_BITS)

    def draw(self, rows: Rows, rng: np.random.Generator) -> None:
        numbers = np.empty(len(rows), np.int64)
        for index, shots in share_out(self._counts.tolist(), len(rows), rng):
            check_deadline()
            block = int(self._blocks[index])
            found = np.flatnonzero(np.unpackbits(self._bitmap(block), bitorder="little"))
            numbers[shots] = rng.choice(found, len(shots)) + (block << BLOCK_BITS)
        rows[:, self._columns] = numbers[:, None] >> np.arange(len(self._columns)) & 1


def by_enumeration(function: Function, memory: int) -> CounterRun:
    """Count by enumeration. Its work is known in advance, except for what early failures save."""
    netlist = function.netlist
    if len(netlist.inputs) > _MOST_INPUTS:
        return None
    blocks = 1 << max(len(netlist.inputs) - BLOCK_BITS, 0)
    is_plain = blocks * netlist.size * _PLAIN_WORK <= _MOST_PLAIN_WORK
    if is_plain and (blocks + netlist.size) << min(len(netlist.inputs), BLOCK_BITS) <= 8 * memory:
        yield SliceRequest(0, 0, left=0)
        return _in_python(netlist, blocks)
    block_work = (netlist.size + 1) * _KERNEL_WORK
    yield SliceRequest(0, 0, left=blocks * block_work, loads=True)
    if 16 * blocks + (1 << 20) > memory:
        raise MemoryError
    load_kernels(LANES)
    from satgrover.counting.bitsliced.walkers import BlockWalker

    pool = ThreadPool(partial(BlockWalker, function.program, BLOCK_BITS))
    counts = np.zeros(blocks, np.int32)
    task, per_slice = (-(-work // block_work) for work in (_TASK_WORK, 2 * SECOND))
    for begin in range(0, blocks, per_slice):
        if begin:
            yield SliceRequest(begin * block_work, 0, left=(blocks - begin) * block_work)
        end = min(begin + per_slice, blocks)
        tasks = [
            (first, counts[first : min(first + task, end)]) for first in range(begin, end, task)
        ]
        pool.starmap(BlockWalker.count, tasks)
    inputs = function.program.inputs[::-1].tolist()
    return EnumeratedModels(function.width, inputs, counts, partial(_bitmap, function.program))


def _bitmap(program: StraightLine, block: int) -> Bitmap:
    load_kernels(LANES)
    from satgrover.counting.bitsliced.walkers import BlockWalker

    return BlockWalker(program, BLOCK_BITS, np.zeros(1, np.int64)).bitmap(block)


def _in_python(netlist: Netlist, blocks: int) -> EnumeratedModels:
    inputs = netlist.inputs[::-1]
    low, high = inputs[:BLOCK_BITS], inputs[BLOCK_BITS:]
    columns: dict[int, int] = {}
    size = 1
    for signal in low:  # Each input doubles the table: once with it 0, and once with it 1.
        columns = {other: column | column << size for other, column in columns.items()}
        columns[signal], size = (1 << size) - 1 << size, 2 * size
    everywhere, tables = (1 << size) - 1, []
    for block in range(blocks):
        check_deadline()
        columns |= {signal: everywhere if block >> i & 1 else 0 for i, signal in enumerate(high)}
        tables.append(netlist.evaluate(columns, everywhere))
    padding = BLOCK_BITS - len(low)
    counts = np.array([table.bit_count() << padding for table in tables], np.int32)
    bitmaps = [np.frombuffer(table.to_bytes(-(-size // 8), "little"), np.uint8) for table in tables]
    return EnumeratedModels(netlist.width, inputs, counts, bitmaps.__getitem__)
