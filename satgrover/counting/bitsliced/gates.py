"""Run a program's gates on 2,048 strings at once, and count the marked strings of blocks."""

from __future__ import annotations

from typing import NamedTuple

from satgrover.counting.bitsliced.code import (
    ALIVE,
    FIRST_INPUT,
    INSTRUCTION,
    IS_XOR,
    LEFT,
    NOT_LEFT,
    NOT_RIGHT,
    RIGHT,
    SLOT_WORDS,
    TARGET,
    StraightLine,
)
from satgrover.support.jit.native import (
    VECTOR_WORDS,
    Ints,
    Vector,
    Words,
    jitable,
    kernel,
    load,
    ones_by_word,
    pointers,
    spread,
    store,
    total,
    union,
)


@jitable
def _gate(code: Ints, at: int, left: Vector, right: Vector) -> Vector:
    """AND or XOR, without a branch to mispredict: x XOR y is (x AND y) XOR (x OR y)."""
    x, y = left ^ spread(code[at + NOT_LEFT]), right ^ spread(code[at + NOT_RIGHT])
    return (x & y) ^ (spread(code[at + IS_XOR]) & (x | y))


@jitable
def run_gates(code: Ints, slots: Words, begin: int, end: int) -> bool:
    """Run part of the code. Returns False as soon as no lane is alive."""
    for at in range(begin, end, INSTRUCTION):
        target, left, right = code[at + TARGET], code[at + LEFT], code[at + RIGHT]
        v0 = _gate(code, at, load(slots, left), load(slots, right))
        v1 = _gate(code, at, load(slots, left + 8), load(slots, right + 8))
        v2 = _gate(code, at, load(slots, left + 16), load(slots, right + 16))
        v3 = _gate(code, at, load(slots, left + 24), load(slots, right + 24))
        store(slots, target, v0)
        store(slots, target + 8, v1)
        store(slots, target + 16, v2)
        store(slots, target + 24, v3)
        if target == ALIVE * SLOT_WORDS and not union(v0 | v1 | v2 | v3):
            return False
    return True


class BlockArrays(NamedTuple):
    """The working arrays. `bitmap` is left holding the last block, and sets a block's size."""

    patterns: Words
    slots: Words
    bitmap: Words
    stop: Words


@kernel
def count_blocks(program: StraightLine, blocks: BlockArrays, first: int, counts: Ints) -> None:
    """Count the marked strings of consecutive blocks. The last input read is the lowest bit."""
    p, b = pointers(program), pointers(blocks)
    slots, inputs, words = b.slots, len(program.inputs), len(blocks.bitmap)
    for block in range(len(counts)):
        found = spread(0)
        for offset in range(0, words, SLOT_WORDS):
            if b.stop[0]:
                return
            for word in range(0, SLOT_WORDS, VECTOR_WORDS):
                store(slots, ALIVE * SLOT_WORDS + word, spread(-1))
                string = 64 * ((first + block) * words + offset + word)
                for bit in range(inputs):
                    column = load(b.patterns, VECTOR_WORDS * min(bit, 9))
                    target = (FIRST_INPUT + inputs - 1 - bit) * SLOT_WORDS + word
                    store(slots, target, column | spread(-(string >> bit & 1)))
            run_gates(p.code, slots, 0, len(program.code))
            for word in range(0, SLOT_WORDS, VECTOR_WORDS):
                marked = load(slots, ALIVE * SLOT_WORDS + word)
                store(b.bitmap, offset + word, marked)
                found = found + ones_by_word(marked)
        counts[block] = total(found)
