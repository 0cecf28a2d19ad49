"""The arrays that the search's kernels work in, and the Python calls that drive them."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import chain, count
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from satgrover.counting.dpll import assignment as a
from satgrover.counting.dpll import components, decisions, search
from satgrover.counting.dpll.truth_table import TABLE_VARIABLES
from satgrover.support.jit.native import Bytes, Doubles, Ints, Words, aligned_words, patterns

_CACHE_ENTRIES = 1 << 18
_DEEPEST = 100_000
_DEEPEST_SHARE = 500  # Keeps estimates within the range of a float.


class Counted(NamedTuple):
    """A finished search's decisions, and `decisions.count_bits` of them."""

    graph: decisions.Decisions
    bits: Doubles


class CubeCount(NamedTuple):
    """The result of counting one cube, finished or not.

    Attributes:
        work: The work that it took.
        covered: The share of its tree that it finished, if each decision halves the tree.
        reuse: The share of components that it found in the cache.
        models: The count, if it finished.
        counted: The decisions, if they were to be kept.
    """

    work: int
    covered: float
    reuse: float
    models: int | None = None
    counted: Counted | None = None


class Opening(NamedTuple):
    """A search's first frame: the literals that must hold, and the components left."""

    literals: Ints
    unconstrained: int
    records: list[Ints]


def pack(clauses: Sequence[Sequence[int]], variables: int) -> tuple[a.Clauses, Ints, Ints]:
    """The kernels' form of some clauses, the record that holds them all, and the unit literals."""
    units = [2 * abs(c[0]) + (c[0] < 0) for c in clauses if len(c) == 1]
    clauses = [clause for clause in clauses if len(clause) > 1]
    widths = np.fromiter(map(len, clauses), np.int64, len(clauses))
    signed = np.fromiter(chain.from_iterable(clauses), np.int32)
    literals = 2 * abs(signed) + (signed < 0)
    owners = np.repeat(np.arange(len(clauses)), widths)
    places = np.arange(len(literals)) - (widths.cumsum() - widths)[owners]

    early = places < 3
    heads = np.zeros((len(clauses), 4), np.int32)
    heads[owners[early], places[early]] = literals[early]
    runs = np.where(widths > 3, widths - 2, 0)
    heads[:, 3] = np.where(runs, runs.cumsum() - runs + 1, 0)
    tails = np.zeros(runs.sum() + 1, np.int32)
    tails[heads[owners[~early], 3] + places[~early] - 3] = literals[~early]

    order = np.argsort(literals, kind="stable")
    first_use = np.searchsorted(literals[order], np.arange(2 * variables + 3)).astype(np.int32)
    used_in = owners[order].astype(np.int32)
    partners = heads[used_in[:, None], (places[order, None] + [1, 2]) % 3]
    partners[widths[used_in] > 3] = -1

    keys = np.random.default_rng(0).integers(-(2**63), 2**63, 2 * (variables + 1 + len(clauses)))
    packed = a.Clauses(
        heads.ravel(),
        tails,
        first_use,
        used_in,
        partners.ravel(),
        keys[: 2 * variables + 2],
        keys[2 * variables + 2 :],
        patterns(),
    )
    whole = np.r_[variables, len(clauses), 0, 1 : variables + 1, : len(clauses)]
    return packed, whole.astype(np.int32), np.array(units, np.int32)


class SolverState:
    """One thread's solver state. It takes up to `memory` bytes beyond the size of the formula."""

    def __init__(self, clauses: a.Clauses, memory: int, stop: Words) -> None:
        variables, size = len(clauses.variable_keys) // 2, len(clauses.clause_keys) // 2 + 1
        self._clauses, self._serials = clauses, count(1)
        value = np.full(2 * variables, a.FREE, np.int8)
        value[:2] = a.FALSE, a.TRUE
        self._scratch = a.Scratch(
            tally=aligned_words(16),
            value=value,
            trail=np.zeros(variables, np.int32),
            pull=np.zeros(2 * variables, np.float32),
            risk=np.ones(2 * variables, np.float32),
            score=np.zeros(variables, np.float32),
            free=np.zeros(variables, np.int32),
            open=np.zeros(size, np.int32),
            component=np.zeros(size, np.int32),
            label=np.zeros(variables, np.int32),
            spare=np.zeros(2 * variables, np.int32),
            table=aligned_words(1 << TABLE_VARIABLES - 6),
        )
        # Pages are only taken as they are written, so generous sizes cost nothing.
        room = min(memory // 14, 1 << 28) + 8 * (variables + size + components.HEADER)
        slots = min(_CACHE_ENTRIES, 1 << max(memory // 256, 1).bit_length() - 1)
        frames = np.zeros(search.FRAME * (min(variables, _DEEPEST) + 2), np.int64)
        cache = aligned_words(4 * slots)
        self._search = search.SearchArrays(np.empty(room, np.int32), frames, cache, stop)
        self._graph = decisions.Decisions(np.empty(room // 3, np.int32), np.empty(room, np.int32))

    @property
    def work(self) -> int:
        """The work of the last call."""
        return int(self._scratch.tally[a.WORK])

    def count(
        self, record: Ints, cube: Ints, most_work: int, keep: Callable[[int], bool] = bool
    ) -> CubeCount:
        """Count a component where the literals of `cube` hold. `keep` is asked with a size."""
        root = self._explore(record, cube, most_work)
        tally = self._scratch.tally.tolist()
        work, reuse = tally[a.WORK], tally[a.HITS] / (tally[a.HITS] + tally[a.NODES] + 1)
        if root < search.NO_MODELS:
            seconds = self._search.frames[search.SECOND :: search.FRAME][1 : tally[a.DEPTH] + 1]
            shares = np.ldexp(1.0, -np.arange(1, len(seconds) + 2).clip(max=_DEEPEST_SHARE))
            covered = float(shares @ np.append(seconds, 1))
            return CubeCount(work, covered, reuse)
        starts = self._graph.starts[: root + 2].copy()
        graph = decisions.Decisions(starts, self._graph.entries[: starts[-1]].copy())
        decisions.count_bits(graph, bits := np.empty(root + 1))
        models = _exact_count(graph, bits[-1]) if len(bits) else 0
        size = starts.nbytes + graph.entries.nbytes + bits.nbytes
        return CubeCount(work, 1.0, reuse, models, Counted(graph, bits) if keep(size) else None)

    def open(self, record: Ints, cube: Ints) -> Opening | None:
        """Simplify and split a component under a cube. None if that shows it has no models."""
        if self._explore(record, cube, -1) == search.NO_MODELS:
            return None
        stack, frame = self._search.stack, self._search.frames[: search.FRAME].tolist()
        records, at = [], frame[search.BEGIN]
        while at < frame[search.END]:
            size = components.HEADER + int(stack[at] + stack[at + 1])
            records.append(stack[at : at + size].copy())
            at += size
        literals = self._scratch.trail[: self._scratch.tally[a.ASSIGNED]].copy()
        return Opening(literals, frame[search.UNCONSTRAINED], records)

    def halves(self, record: Ints, cube: Ints) -> list[Ints]:
        """Longer cubes that divide the models among them: two, or fewer if no more are needed."""
        opening = self.open(record, cube)
        if opening is None:
            return []
        largest = max(opening.records, key=itemgetter(components.VARIABLES), default=None)
        if largest is None or largest[components.VARIABLES] <= TABLE_VARIABLES:
            return [opening.literals]
        literal = 2 * largest[components.BRANCH]
        return [np.append(opening.literals, literal + sign) for sign in (0, 1)]

    def draw(self, counted: Counted, rows: Bytes, seeds: Words) -> None:
        """Write a uniform model into each row, leaving the unconstrained variables alone."""
        pending = np.empty(len(self._scratch.trail) + 1, np.int32)
        listed = np.empty(len(self._scratch.open) + TABLE_VARIABLES + 1, np.int32)
        request = decisions.Draws(
            counted.bits, seeds, rows.reshape(-1), rows.shape[1], pending, listed, self._search.stop
        )
        decisions.draw(self._clauses, self._scratch, counted.graph, request)

    def _explore(self, record: Ints, cube: Ints, most_work: int) -> int:
        self._search.stack[: len(record)] = record
        memory = (self._clauses, self._scratch, self._search, self._graph)
        return search.explore(*memory, cube, most_work, next(self._serials))


def _exact_count(graph: decisions.Decisions, bits: float) -> int:
    """The last node's count, from enough remainders that the Chinese remainder theorem fixes it."""
    remainders = np.empty(len(graph.starts) - 1, np.int64)
    value, product = 0, 1
    for modulus in range(2**31 - 1, 2**30, -2):
        if product.bit_length() > bits + 2:
            break
        if math.gcd(product, modulus) == 1:
            decisions.count_modulo(graph, modulus, remainders)
            value += product * ((int(remainders[-1]) - value) * pow(product, -1, modulus) % modulus)
            product *= modulus
    return value
