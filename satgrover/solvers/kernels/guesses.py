"""Evaluate a problem's gates and clauses on 512 strings at once."""

from __future__ import annotations

from typing import NamedTuple

from satgrover.support.jit.native import (
    VECTOR_WORDS,
    Ints,
    Words,
    kernel,
    load,
    ones_by_word,
    pointers,
    spread,
    store,
    total,
)


class GuessArrays(NamedTuple):
    """A problem, and some blocks of strings to try on it.

    Attributes:
        program: A run of entries: a signal to define, or 0 for what must not hold; the number of
            products that are XORed; and for each its length and literals. Literal 2s is signal s,
            and 2s + 1 its negation.
        values: Scratch, a vector for each signal.
        coins: For each block, a vector for each search bit.
        passed: For each block, a vector of the strings that meet every clause.
    """

    program: Ints
    values: Words
    coins: Words
    passed: Words


@kernel
def try_blocks(arrays: GuessArrays) -> int:
    """Fill `passed`, and return the words read. A block ends once all its strings have failed."""
    blocks, length = len(arrays.passed) // VECTOR_WORDS, len(arrays.program)
    width, work = len(arrays.coins) // blocks, 0
    program, values, coins, passed = pointers(arrays)
    for block in range(blocks):
        for word in range(0, width, VECTOR_WORDS):
            store(values, VECTOR_WORDS + word, load(coins, block * width + word))
        alive, at = spread(-1), 0
        while at < length:
            signal, products, value = program[at], program[at + 1], spread(0)
            at += 2
            for _ in range(products):
                product, end = spread(-1), at + 1 + program[at]
                for index in range(at + 1, end):
                    literal = program[index]
                    wire = load(values, VECTOR_WORDS * (literal >> 1))
                    product = product & (wire ^ spread(-(literal & 1)))
                value, at = value ^ product, end
            if signal:
                store(values, VECTOR_WORDS * signal, value)
            else:
                alive = alive & (value ^ spread(-1))
                if not total(ones_by_word(alive)):
                    break
        store(passed, VECTOR_WORDS * block, alive)
        work += at + width
    return work


KERNELS = [try_blocks]
