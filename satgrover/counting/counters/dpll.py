"""Count clauses by a compiled search, divided among threads by cubes of literals.

Each cube is searched with a cache of its own, so its work and its graph of decisions are the same
whichever thread takes it, and whenever.
"""

from __future__ import annotations

import random
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import numpy.typing as npt

from satgrover.counting.cnf import Cnf
from satgrover.counting.counter import (
    MILLISECOND,
    SECOND,
    Allowance,
    Bid,
    Engine,
    Rows,
    Turns,
    share_out,
)
from satgrover.counting.cubes import no_members
from satgrover.counting.dpll import SEARCH
from satgrover.counting.function import Function
from satgrover.counting.thread_pool import MOST_THREADS, Team
from satgrover.support.jit.kernels import load_kernels
from satgrover.support.runtime.deadline import check_deadline

if TYPE_CHECKING:
    from satgrover.counting.dpll.state import Counted, Outcome, Workbench

Ints = npt.NDArray[np.int32]

_PILOT_WORK = 20 * MILLISECOND
_CUBE_WORK, _MOST_CUBE_WORK = 4 * MILLISECOND, 2 * SECOND
_FEWEST_CUBES, _MOST_CUBES = 16, 512
_FIRST_CUBES, _LONGEST_TURN, _HALVING_TURN = 6, 8 * SECOND, 250 * MILLISECOND
# A search that finds this share of its components in the cache would lose much by being divided.
_HIGH_REUSE = 0.33
_LEAST_MEMORY, _BYTES_PER_LITERAL = 1 << 20, 200
_HANDICAP = 4
_UNLIMITED = 1 << 62


@dataclass
class _Cube:
    """Some of a component's models. Their graph is dropped if memory is short, and made again."""

    literals: Ints
    models: int
    counted: Counted | None


class _Component(NamedTuple):
    record: Ints
    cubes: list[_Cube]


class Searched:
    """Members as a product of independent components, each a union of cubes."""

    def __init__(self, width: int, cnf: Cnf, memory: int) -> None:
        self._width, self._cnf, self._memory = width, cnf, memory
        self.components: list[_Component] = []
        self.implied: Ints = np.zeros(0, np.int32)
        self.count = 1

    @cached_property
    def packed(self) -> tuple[Any, Ints, Ints]:
        """The clauses for the kernels, the record that holds them all, and the unit literals."""
        load_kernels(SEARCH)
        from satgrover.counting.dpll.state import pack

        return pack(self._cnf.clauses, self._cnf.variables)

    def team(self) -> Team[Workbench]:
        """Threads that together take up to half the memory."""
        clauses = self.packed[0]
        from satgrover.counting.dpll.state import Workbench

        return Team(partial(Workbench, clauses, self._memory // 2 // MOST_THREADS))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "packed"}

    def draw(self, rows: Rows, rng: np.random.Generator) -> None:
        team, implied = self.team(), self.implied[self.implied >> 1 <= self._width]
        rows[:, (implied >> 1) - 1] = ~implied & 1
        for record, cubes in self.components:
            tasks = [
                (cubes[index], shots, rng.integers(-(2**63), 2**63, len(shots)))
                for index, shots in share_out([cube.models for cube in cubes], len(rows), rng)
            ]
            team.map(partial(_draw, record, rows), tasks)


def _draw(record: Ints, rows: Rows, bench: Workbench, task: tuple[_Cube, Any, Any]) -> None:
    cube, shots, seeds = task
    counted = cube.counted or bench.count(record, cube.literals, _UNLIMITED).counted
    if counted:  # Otherwise the thread was told to stop.
        bench.draw(counted, part := rows[shots], seeds)
        rows[shots] = part


def by_search(function: Function, memory: int) -> Engine:
    """The engine. It takes gates too, as clauses over further variables."""
    yield Bid(0, function.encoding_work + _PILOT_WORK, 2 * function.depth_handicap, loads=True)
    cnf = function.cnf
    if not all(cnf.clauses):
        return no_members()
    if memory < _LEAST_MEMORY + _BYTES_PER_LITERAL * sum(map(len, cnf.clauses)):
        raise MemoryError
    found = Searched(function.width, cnf, memory)
    _, whole, units = found.packed
    counter = _Counter(found.team(), memory, function.depth_handicap)
    opening = counter.team.tools.open(whole, units)
    if opening is None:
        return no_members()
    # Cubes of one large component would each count every other again, so they are taken apart.
    found.count, found.implied = 1 << opening.unconstrained, opening.literals
    for record in sorted(opening.records, key=len):
        cubes = yield from counter.count(record, opening.literals)
        found.count *= sum(cube.models for cube in cubes)
        if not found.count:
            return no_members()
        found.components.append(_Component(record, cubes))
    return found


class _Counter:
    def __init__(self, team: Team[Workbench], memory: int, doubt: int) -> None:
        self.team, self._allowance, self._doubt = team, Allowance(memory // 4), doubt
        self._spent = 0
        self._rng = random.Random(0)

    def count(self, record: Ints, literals: Ints) -> Turns[list[_Cube]]:
        """Count a component whole if that is quick or its cache is busy, and else cube by cube."""
        check_deadline()
        found: list[_Cube] = []
        most_work = _PILOT_WORK
        outcome = self.team.tools.count(record, literals, most_work)
        large = self._take([literals], [outcome], found)
        while large and outcome.reuse > _HIGH_REUSE and most_work < _MOST_CUBE_WORK:
            most_work *= 10
            yield self._bid(most_work, large[0][1])
            (outcome,) = self._run(record, [literals], most_work)
            large = self._take([literals], [outcome], found)
        while large:
            large += yield from self._divide(record, *large.pop(), found, sum(w for _, w in large))
        return found

    def _divide(
        self, record: Ints, literals: Ints, expected: float, found: list[_Cube], elsewhere: float
    ) -> Turns[list[tuple[Ints, float]]]:
        """Count the cubes of one that proved too large. Returns those that are too large in turn.

        They are tried in random order, so that those done so far tell what the rest will take.
        """
        wanted = min(max(expected / _CUBE_WORK, _FEWEST_CUBES), _MOST_CUBES)
        waiting = yield from self._cubes(record, literals, int(wanted), expected + elsewhere)
        if len(waiting) == 1:  # Nothing large is left to branch on.
            if self._take(waiting, self._run(record, waiting, _UNLIMITED), found):
                raise MemoryError
            return []
        self._rng.shuffle(waiting)
        large: list[tuple[Ints, float]] = []
        size, most_work, tried, finished, total = _FIRST_CUBES, _PILOT_WORK, 0, 0, 0.0
        while waiting:
            turn, waiting = sorted(waiting[:size], key=len), waiting[size:]  # Long work first.
            outcomes = self._run(record, turn, most_work)
            unfinished = self._take(turn, outcomes, found)
            if tried:
                large += unfinished
            else:  # The first few had little work, to see cheaply how large cubes are.
                waiting += [cube for cube, _ in unfinished]
            tried, finished = tried + len(turn), finished + len(turn) - len(unfinished)
            total += sum(outcome.work / outcome.covered for outcome in outcomes)
            mean = total / tried + 1
            left = elsewhere + mean * len(waiting) + sum(work for _, work in large)
            most_work = int(min(50 * mean + _PILOT_WORK, _MOST_CUBE_WORK))
            # An unfinished cube can be far larger than it looks, so only the others grow a turn.
            size = int(max(min(4 * finished, _LONGEST_TURN / mean), _FIRST_CUBES))
            yield self._bid(size * min(mean, most_work), left)
            if mean > _MOST_CUBE_WORK and tried > _FIRST_CUBES:
                return large + [(cube, mean) for cube in waiting]
        return large

    def _bid(self, ask: float, left: float) -> Bid:
        return Bid(self._spent, ask, _HANDICAP * self._doubt, left * self._doubt)

    def _cubes(self, record: Ints, literals: Ints, wanted: int, left: float) -> Turns[list[Ints]]:
        """Halve next the cube with the fewest literals, which is likely to be the most work.

        On many gates the halving itself is long, so it goes in turns and adds to what is `left`.
        """
        bench, halving, turn_began = self.team.tools, [literals], self._spent
        whole: list[Ints] = []
        for _ in range(2 * wanted):
            if not halving or len(halving) + len(whole) >= wanted:
                break
            check_deadline()
            if self._spent - turn_began > _HALVING_TURN:
                halvings = wanted - len(halving) - len(whole)
                yield self._bid(_HALVING_TURN, left + halvings * bench.work)
                turn_began = self._spent
            halving.sort(key=len, reverse=True)
            halves = bench.halves(record, halving.pop())
            (halving if len(halves) == 2 else whole).extend(halves)
            self._spent += bench.work
        return [*halving, *whole]

    def _run(self, record: Ints, cubes: list[Ints], most_work: int) -> list[Outcome]:
        def count(bench: Workbench, cube: Ints) -> Outcome:
            return bench.count(record, cube, most_work, self._allowance.take)

        return self.team.map(count, cubes)

    def _take(
        self, cubes: list[Ints], outcomes: list[Outcome], found: list[_Cube]
    ) -> list[tuple[Ints, float]]:
        """Keep what is finished, and return the rest with the work that each seems to need."""
        unfinished = []
        for cube, outcome in zip(cubes, outcomes, strict=True):
            self._spent += outcome.work
            if outcome.models is None:
                unfinished.append((cube, outcome.work / outcome.covered))
            elif outcome.models:
                found.append(_Cube(cube, outcome.models, outcome.counted))
        return unfinished
