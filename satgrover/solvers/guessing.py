"""Random guessing at a problem, compiled. With a guide, it is that guide run classically."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from satgrover.problem.cnf import as_gates
from satgrover.problem.formula import Clause, negated
from satgrover.problem.problem import Bits, Problem
from satgrover.solvers.cdcl import Stopwatch
from satgrover.solvers.kernels import GUESSES
from satgrover.support.jit.kernels import load_kernels
from satgrover.support.runtime.deadline import check_deadline, paced

WORDS, STRINGS = 8, 512  # In a block.
_WORK_A_CALL = 1 << 22
_MOST_BLOCKS_A_CALL = 256


class Guesses(NamedTuple):
    """The strings that were tried, how many were marked, the first of those, and the CPU time."""

    tried: int
    found: int
    first: Bits | None
    seconds: float


def guess(problem: Problem, seed: int, enough: int, most_work: int) -> Guesses:
    """Try random strings until `enough` are marked, or the kernel has done `most_work`.

    Neither limit is the clock, so a seed repeats.
    """
    load_kernels(GUESSES)
    from satgrover.solvers.kernels.guesses import GuessArrays, try_blocks
    from satgrover.support.jit.native import aligned_words

    problem = as_gates(problem)
    program, size = kernel_program(problem), problem.num_search
    values = aligned_words(WORDS * (1 + size + len(problem.gates)))
    blocks = min(_WORK_A_CALL // (len(program) + WORDS * size + 1) + 1, _MOST_BLOCKS_A_CALL)
    source, passed, watch = np.random.SFC64(seed), np.zeros(blocks * WORDS, np.int64), Stopwatch()
    values[:] = 0  # Its pages are mapped now, and not on the clock.
    tried, found, first, work = 0, 0, None, 0
    while found < enough and work < most_work:
        check_deadline()
        with watch:
            coins = source.random_raw(blocks * size * WORDS).view(np.int64)
            work += try_blocks(GuessArrays(program, values, coins, passed))
        tried += blocks * STRINGS
        for word in np.flatnonzero(passed).tolist():
            marks = int(passed[word]) % (1 << 64)
            found += marks.bit_count()
            if first is None:
                column = coins.reshape(blocks, size, WORDS)[word // WORDS, :, word % WORDS]
                first = tuple((column >> marks.bit_length() - 1 & 1).tolist())
    return Guesses(tried, found, first, watch.seconds)


def kernel_program(problem: Problem) -> npt.NDArray[np.int32]:
    """Each clause is tested as soon as its signals are there, so that a block can end early."""
    ready = defaultdict(list)
    for clause in paced(problem.clauses):
        ready[max((problem.num_search, *map(abs, clause)))].append(clause)
    words: list[int] = []

    def add(signal: int, products: list[Clause]) -> None:
        words.extend((signal, len(products)))
        for literals in products:
            words.extend((len(literals), *(2 * abs(i) + (i < 0) for i in literals)))

    for signal, gate in paced(enumerate((None, *problem.gates), problem.num_search)):
        if gate:
            add(signal, gate.cubes())
        for clause in paced(ready[signal]):
            add(0, [negated(clause)])
    return np.array(words, np.int32)
