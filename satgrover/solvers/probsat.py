"""probSAT (Balint and Schöning, 2012): local search, the best rival on wide random clauses.

It takes a broken clause at random, and flips one of its variables, with a chance that falls with
the number of clauses which the flip would break. It cannot refute a formula.
"""

from __future__ import annotations

import random
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import numpy.typing as npt

from satgrover.errors import BackendError
from satgrover.problem.cnf import as_cnf
from satgrover.problem.formula import Formula, largest_variable, plain_clauses
from satgrover.problem.problem import Bits, Problem
from satgrover.solvers.cdcl import LOCAL_SEARCH, SolverRun, Stopwatch
from satgrover.solvers.dense import dense_clauses
from satgrover.solvers.kernels import WALK
from satgrover.solvers.occurrences import occurrences
from satgrover.support.jit.kernels import load_kernels

if TYPE_CHECKING:
    from satgrover.solvers.kernels.walk import Walk

RUNS = 20
# Its author's settings, by the longest clause: (0.9 + breaks)^-2.06 up to 3, then base^-breaks.
_BASES = {4: 2.85, 5: 3.7, 6: 5.1}
_WIDEST_BASE = 5.4
_LEAST_WEIGHT = 1e-300  # So that a clause's weights never sum to 0.
_VISITS_BETWEEN_CLOCKS, _BRIEF_VISITS = 2_000_000, 60_000_000


def run_probsat(formula: Formula, seed: int, seconds: float, runs: int = RUNS) -> SolverRun:
    """Walk from `runs` random starts, or from as many as fit in `seconds`, and check each model.

    One walk's time is close to exponentially distributed, so a single one says little. The result
    has the time and flips for each model found, with those of a last, unfinished walk included.
    """
    clauses = dense_clauses(plain_clauses(as_cnf(formula).clauses))
    if not all(clauses):
        return SolverRun(LOCAL_SEARCH)
    walk = new_walk(clauses, seed)
    from satgrover.solvers.kernels.walk import collect

    stride = max(_VISITS_BETWEEN_CLOCKS // (len(walk.weights) + len(walk.sums)), 1)
    models, found, left, flips = np.zeros((runs, len(walk.values)), np.int8), 0, 0, 0
    ends = time.perf_counter() + seconds
    # All walks share a call, since a call from Python takes longer than a walk on a small formula.
    with (watch := Stopwatch()):
        while found < runs and time.perf_counter() < ends:
            found, left, more = collect(walk, models.reshape(-1), runs, found, left, stride)
            flips += more
    for values in models[:found].tolist():
        model = {v if value else -v for v, value in enumerate(values, 1)}
        if any(map(model.isdisjoint, clauses)):
            raise BackendError("probsat gave a model that fails a clause; please report this")
    if not found:
        return SolverRun(LOCAL_SEARCH)
    return SolverRun(LOCAL_SEARCH, "SAT", watch.seconds / found, flips=flips / found, runs=found)


def walked_solutions(problem: Problem) -> list[Bits]:
    """What a few walks find within a fixed amount of work. Local search is poor on circuits."""
    if problem.gates or problem.xors or problem.at_most or not all(problem.clauses):
        return []
    walk = new_walk(problem.clauses, seed=0)
    from satgrover.solvers.kernels.walk import collect

    models = np.zeros((RUNS, len(walk.values)), np.int8)
    found, _, _ = collect(walk, models.reshape(-1), RUNS, 0, 0, _BRIEF_VISITS // len(walk.weights))
    unused = [0] * (problem.num_search - len(walk.values))
    return list(dict.fromkeys((*values, *unused) for values in models[:found].tolist()))


def new_walk(clauses: Sequence[Sequence[int]], seed: int) -> Walk:
    """Lay out clauses over variables 1..n, none empty, and have the kernels ready for them."""
    load_kernels(WALK)
    from satgrover.solvers.kernels.walk import Walk, collect

    variables, layout = largest_variable(clauses), occurrences(clauses, largest_variable(clauses))
    longest = max(map(len, clauses), default=0)
    walk = Walk(
        *layout,
        weights=_weights(longest, int(np.diff(layout.holder_starts).max(initial=0))),
        values=np.zeros(variables, np.int32),
        true_counts=np.zeros(len(clauses), np.int32),
        true_variables=np.zeros(len(clauses), np.int32),
        breaks=np.zeros(1 << variables.bit_length(), np.int32),
        broken=np.zeros(len(clauses), np.int32),
        places=np.zeros(len(clauses), np.int32),
        sums=np.zeros(longest),
        random=np.array([random.Random(seed).getrandbits(63)], np.int64),
    )
    collect(walk, np.zeros(0, np.int8), 0, 0, 0, 0)  # A kernel's first call is slow.
    return walk


def _weights(longest: int, most_breaks: int) -> npt.NDArray[np.float64]:
    breaks = np.arange(most_breaks + 1, dtype=np.float64)
    if longest <= 3:
        return (0.9 + breaks) ** -2.06
    with np.errstate(under="ignore"):
        return np.maximum(_BASES.get(longest, _WIDEST_BASE) ** -breaks, _LEAST_WEIGHT)
