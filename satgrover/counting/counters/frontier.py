"""Visit every partial string that the gates tell apart, and no other.

A string divides only where the gates show that an input matters, and is dropped when it fails a
condition. That suits deep circuits which read their inputs one by one and fail early.
`kernels/lanes.py` has the method.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import numpy.typing as npt

from satgrover.counting.bitsliced import LANES
from satgrover.counting.bitsliced.code import (
    INSTRUCTION,
    LANE_COUNT,
    READ,
    UNREAD,
    Schedule,
)
from satgrover.counting.counter import (
    MILLISECOND,
    SECOND,
    Bid,
    Engine,
    Rows,
    share_out,
)
from satgrover.counting.function import Function
from satgrover.counting.redundancy import is_worth_thinning, thinned
from satgrover.counting.straight_line import make_schedule
from satgrover.counting.thread_pool import MOST_THREADS, Team
from satgrover.counting.tree_size import estimate_leaves
from satgrover.support.jit.kernels import load_kernels

if TYPE_CHECKING:
    from satgrover.counting.bitsliced.walkers import Position, TreeWalker

Words = npt.NDArray[np.int64]

_SCHEDULING_WORK = 3_000  # For each gate.
_GATE_WORK, _READ_WORK, _INPUT_WORK, _MEMBER_WORK = 4, 20, 30, 20
_FEWEST_ROUNDS = 40  # Lanes fill by doubling.
_SHORTEST_STRETCH, _LONGEST_STRETCH = 20 * MILLISECOND, SECOND // 2
# Thinning may take this share of the work that the walk would take without it.
_THINNING_SHARE, _THINNING_HANDICAP = 1 / 16, 1


class _Stretch(NamedTuple):
    """Part of a walk, which can be made again, and its tally of leaves by their reads."""

    start: Position
    rounds: int
    tally: dict[int, int]


class Walked:
    """The members that some stretches found. Only those that are drawn are ever written out."""

    def __init__(
        self, width: int, schedule: Schedule, stretches: list[_Stretch], memory: int
    ) -> None:
        self._schedule, self._stretches, self._memory = schedule, stretches, memory
        self._counts = [
            [leaves << width - reads for reads, leaves in stretch.tally.items()]
            for stretch in stretches
        ]
        self.count = sum(map(sum, self._counts))

    def draw(self, rows: Rows, rng: np.random.Generator) -> None:
        tasks, first = [], 0
        for index, shots in share_out(list(map(sum, self._counts)), len(rows), rng):
            stretch = self._stretches[index]
            classes, ranks = list(stretch.tally.items()), []
            for chosen, share in share_out(self._counts[index], len(shots), rng):
                reads, leaves = classes[chosen]
                ranks.append((reads, np.sort(rng.integers(leaves, size=len(share)))))
            tasks.append((stretch, ranks, rows[first : first + len(shots)]))
            first += len(shots)
        _walkers(self._schedule, self._memory).map(self._write, tasks)

    def _write(
        self, walker: TreeWalker, task: tuple[_Stretch, list[tuple[int, Words]], Rows]
    ) -> None:
        stretch, ranks, rows = task
        values, columns = walker.leaves(stretch.start, stretch.rounds, ranks), self._schedule.inputs
        rows[:, columns - 1] = np.where(values == UNREAD, rows[:, columns - 1], values)


def by_frontier(function: Function, memory: int) -> Engine:
    """The engine. On plain clauses the search nearly always does better."""
    spent = _SCHEDULING_WORK * function.netlist.size
    yield Bid(0, spent, handicap=1000 if function.is_clausal else 1, loads=True)
    schedule, team, round_work, expected = _sized_up(function.schedule, memory)
    if is_worth_thinning(function, most_work := expected * _THINNING_SHARE):
        bid = Bid(spent, 0, _THINNING_HANDICAP, left=expected)
        netlist = yield from thinned(function, memory, most_work, bid)
        if len(netlist.conditions) < len(function.netlist.conditions):
            schedule, team, round_work, expected = _sized_up(make_schedule(netlist), memory)
    walked, room, positions = 0, memory // 2, [team.tools.root()]
    stretches: list[_Stretch] = []
    while positions:
        # Past the estimate, take it that as much again is left.
        left = expected - walked if walked < expected else walked
        yield Bid(spent + walked, 0, left=left)
        length = min(max(walked // (4 * MOST_THREADS), _SHORTEST_STRETCH), _LONGEST_STRETCH)
        rounds = max(length // round_work, _FEWEST_ROUNDS)
        outcomes = team.map(partial(_walk, rounds), positions)
        ends = []
        for start, (end, tally, done) in zip(positions, outcomes, strict=True):
            walked += done * round_work + _MEMBER_WORK * int(tally.sum())
            if tally.any():
                stretches.append(
                    _Stretch(start, done, {k: n for k, n in enumerate(tally.tolist()) if n})
                )
                if (room := room - sum(array.nbytes for array in start)) < 0:
                    raise MemoryError
            if end.busy.any():
                ends.append(end)
        # The number of walks must not depend on the machine, or the draws would.
        spare = min(MOST_THREADS - len(ends), len(ends))
        positions = [half for end in ends[:spare] for half in end.halves()] + ends[spare:]
    return Walked(function.width, schedule, stretches, memory)


def _sized_up(schedule: Schedule, memory: int) -> tuple[Schedule, Team[TreeWalker], int, float]:
    """A schedule with its walkers, the work of one round, and that expected of the whole walk."""
    team = _walkers(schedule, memory)
    round_work = (
        _GATE_WORK * len(schedule.code) // INSTRUCTION
        + _READ_WORK * len(schedule.reads) // READ
        + _INPUT_WORK * (len(schedule.inputs) + 1)
    )
    leaves = estimate_leaves(team.tools, len(schedule.inputs))
    return schedule, team, round_work, round_work * (_FEWEST_ROUNDS + leaves / LANE_COUNT)


def _walk(rounds: int, walker: TreeWalker, start: Position) -> tuple[Position, Words, int]:
    return walker.walk(start, rounds)


def _walkers(schedule: Schedule, memory: int) -> Team[TreeWalker]:
    """As many threads as fit in a quarter of the memory."""
    load_kernels(LANES)
    from satgrover.counting.bitsliced.walkers import TreeWalker

    if not (most := memory // 4 // TreeWalker.size(schedule)):
        raise MemoryError
    return Team(partial(TreeWalker, schedule), most)
