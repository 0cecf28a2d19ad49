"""Estimate a number of solutions by sequential Monte Carlo over partial assignments.

A population walks down the DPLL tree one variable at a time: each member takes both values, unit
propagation follows, and conflicts die. When too many are left, they are thinned as by Fearnhead and
Clifford (2003): each is kept with a chance that grows with the solutions that it promises, and its
weight is divided by that chance. So the weights at the end sum to the count on average, whatever
the promise and the order of the variables, and they weigh the solutions as a uniform sample would.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import numpy.typing as npt

from satgrover.problem.cnf import problem_as_cnf
from satgrover.problem.problem import Problem
from satgrover.solvers.kernels import PARTICLES
from satgrover.solvers.occurrences import occurrences
from satgrover.support.jit.kernels import load_kernels
from satgrover.support.runtime.deadline import check_deadline

if TYPE_CHECKING:
    from satgrover.solvers.kernels.particles import Population, Tables

Logs = npt.NDArray[np.float64]

_SCORED_ROWS = 8
_TRUST = (1.0, 0.5, 0.0)
_FEWEST, _MOST = 16, 8192
_BYTES_A_STEP_OF_WORK = 16


class Weighted(NamedTuple):
    """Solutions as rows of search bits, with the natural logarithm of each one's weight."""

    rows: npt.NDArray[np.bool_]
    log_weights: Logs


def weighted_solutions(problem: Problem, runs: int, work: float) -> Iterator[Weighted]:
    """Independent runs, which read about `work` literals in all. One that dies out has no rows."""
    cnf, size = problem_as_cnf(problem), problem.num_search
    visits = sum(len(clause) ** 2 for clause in cnf.clauses)
    each = visits + size * cnf.num_variables / _BYTES_A_STEP_OF_WORK
    population = int(min(work / runs / (each + 1), _MOST))
    if population < _FEWEST or () in cnf.clauses:
        return
    load_kernels(PARTICLES)
    from satgrover.solvers.kernels.particles import Tables

    layout = occurrences(cnf.clauses, cnf.num_variables)
    widths = np.arange(max(map(len, cnf.clauses), default=0) + 2)
    chances = np.log1p(-(0.5 ** np.maximum(widths, 1)))
    tables = Tables(*layout, chances, np.zeros(len(layout.literals) + 1, np.int32))
    units = [2 * abs(c[0]) - 2 + (c[0] < 0) for c in cnf.clauses if len(c) == 1]
    # On a large formula one scoring picks several variables, so that it stays the lesser work.
    stride = 1 + int(2 * _SCORED_ROWS * size * len(layout.literals) * runs / work)
    for seed in range(runs):
        yield _Run(tables, population, seed).finish(units, size, stride)


class _Run:
    def __init__(self, tables: Tables, population: int, seed: int) -> None:
        self._tables, self._most, self._rng = tables, population, np.random.default_rng(seed)
        self._width = len(tables.holder_starts) // 2
        self._old, self._new = self._room(), self._room()
        self._rows = np.zeros(1, np.int32)
        self._log_weights = np.zeros(2 * population)

    def finish(self, units: list[int], size: int, stride: int) -> Weighted:
        """Set the units, and then the first `size` variables, which determine the others."""
        from satgrover.solvers.kernels.particles import add_scores

        for literal in units:
            self._branch(literal, 1)
        decided = np.zeros(size, bool)
        while len(self._rows) and not decided.all():
            scores = np.zeros(self._width)
            some = self._rng.choice(self._rows, _SCORED_ROWS)
            add_scores(self._tables, self._old.values, some, scores)
            undecided = np.flatnonzero(~decided)
            for variable in undecided[np.argsort(-scores[undecided], kind="stable")[:stride]]:
                decided[variable] = True
                self._branch(2 * int(variable), 2)
        values = self._old.values.reshape(-1, self._width)[self._rows, :size]
        return Weighted(values == 1, self._log_weights[self._rows])

    def _branch(self, literal: int, signs: int) -> None:
        from satgrover.solvers.kernels.particles import branch

        check_deadline()
        made = branch(self._tables, self._old, self._rows, self._new, literal, signs)
        self._old, self._new = self._new, self._old
        weights = self._log_weights
        weights[:made] = weights[self._old.parents[:made]]
        self._rows = np.arange(made, dtype=np.int32)
        if made > self._most:
            chances = _keeping_chances(weights[:made], self._old.promise[:made], self._most)
            # Systematic sampling: a row is kept if a whole number lies in its stretch.
            marks = np.floor(np.cumsum(chances) + self._rng.random())
            self._rows = self._rows[np.diff(marks, prepend=0) > 0][: self._most]
            weights[self._rows] -= np.log(chances[self._rows])

    def _room(self) -> Population:
        from satgrover.solvers.kernels.particles import Population

        rows = 2 * self._most
        values = np.zeros(rows * self._width, np.int8)
        return Population(values, np.zeros(rows), np.zeros(rows, np.int32))


def _keeping_chances(log_weights: Logs, promise: Logs, most: int) -> Logs:
    """Chances min(1, c * worth) that sum to `most`.

    The promise can be far off where clauses depend on each other. So the worth is a defensive
    mixture of shares that trust it fully, by half, and not at all.
    """
    logs = log_weights + np.outer(_TRUST, promise)
    shares = np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -600))
    worths = (shares / shares.sum(axis=1, keepdims=True)).sum(axis=0)
    rising = np.sort(worths)
    sums, falling = np.cumsum(rising)[::-1][:most], rising[::-1][:most]
    factors = (most - np.arange(most)) / sums  # For each number of rows that are surely kept.
    return np.minimum(worths * factors[np.argmax(factors * falling <= 1)], 1)  # type: ignore[no-any-return]
