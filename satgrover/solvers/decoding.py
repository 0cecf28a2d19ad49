"""Extend search bits to assignments by compiled code, for problems of very many gates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from satgrover.problem.problem import Problem
from satgrover.solvers.guessing import STRINGS, WORDS, kernel_program
from satgrover.solvers.kernels import GUESSES
from satgrover.support.jit.kernels import load_kernels


class CompiledDecoder:
    """`Problem.extend_all`, by a kernel. Making one pays only over many calls."""

    def __init__(self, problem: Problem) -> None:
        load_kernels(GUESSES)
        from satgrover.support.jit.native import aligned_words

        self._program = kernel_program(replace(problem, clauses=()))
        self._size, self._sources = problem.num_search, np.array(problem.sources, np.int64)
        self._values = aligned_words(WORDS * (1 + problem.num_search + len(problem.gates)))
        self._values[:] = 0

    def __call__(self, rows: Sequence[Sequence[int]]) -> Iterator[list[int]]:
        from satgrover.solvers.kernels.guesses import GuessArrays, try_blocks

        variables = np.arange(1, len(self._sources) + 1)
        for start in range(0, len(rows), STRINGS):
            some = rows[start : start + STRINGS]
            bits = np.zeros((self._size, STRINGS), np.uint8)
            bits[:, : len(some)] = np.transpose(some)
            coins = np.packbits(bits).view(np.int64)
            try_blocks(GuessArrays(self._program, self._values, coins, np.zeros(WORDS, np.int64)))
            words = self._values.reshape(-1, WORDS)[np.abs(self._sources)]
            held = np.unpackbits(words.view(np.uint8), axis=1, count=len(some)).T
            yield from np.where(held != (self._sources < 0), variables, -variables).tolist()
