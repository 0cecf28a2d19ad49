"""Searches without a formula: on any oracle, and on Python lists."""

from __future__ import annotations

import numbers
import reprlib
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from itertools import islice
from typing import Any

from satgrover import limits
from satgrover.errors import ArgumentError
from satgrover.grover.loop import Search, Target
from satgrover.grover.minimum import descend
from satgrover.oracle.marked import compile_marked
from satgrover.oracle.oracle import Oracle
from satgrover.problem.marked import Marked
from satgrover.problem.problem import Bits
from satgrover.run.notes import TIMED_OUT, UNBOUNDED
from satgrover.run.options import Options
from satgrover.run.results.base import Result
from satgrover.run.results.solve import Round
from satgrover.run.runner import Runner
from satgrover.support.text.strings import as_text

_READ_CLASSICALLY = (
    "Every item was read to build the oracle, so this shows the algorithm and saves no work."
)


@dataclass(frozen=True)
class SearchResult(Result):
    """The outcome of `search`, `search_list` or `find_minimum`.

    Attributes:
        bits: The measured bit string that passed the check; None if there was none.
        index: The same as a number, first bit highest: for a list, the position.
        item: For a list, the item there.
        oracle_queries: Iterations times shots, summed over the rounds.
        rounds: Every circuit that was run.
        miss_probability: A bound on the chance that a solution, or a smaller item, was missed.
            None if a search found its solution, and on a noisy backend.
        backend: What ran the circuits.
        simulated: Whether that is a simulator; None for a sampler that we do not know.
        seed: Gives this result again.
        notes: What a reader should know about this result, as sentences.
    """

    bits: str | None = None
    index: int | None = None
    item: Any = None
    oracle_queries: int = 0
    rounds: list[Round] = field(default_factory=list, repr=False)
    miss_probability: float | None = None
    backend: str = "exact"
    simulated: bool | None = True
    seed: int = 0
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return asdict(replace(self, item=None)) | {"item": self.item}  # It may not be copyable.


class Table:
    """A list, indexed by a register that is wide enough for it."""

    def __init__(self, items: Iterable[Any]) -> None:
        if not isinstance(items, Iterable):
            raise ArgumentError(f"expected a list, not {type(items).__name__}")
        self.items = list(islice(items, limits.LIST_ITEMS.most + 1))
        limits.LIST_ITEMS.check(len(self.items), "the list")
        self._width = max(len(self.items) - 1, 1).bit_length()

    def oracle(self, marks: Callable[[int], bool]) -> Oracle:
        """The oracle for the positions, padding included, that `marks` accepts."""
        positions = filter(marks, range(1 << self._width))
        return compile_marked(Marked((f"{i:0{self._width}b}" for i in positions), self._width))


def search_oracle(
    make_oracle: Callable[[], Oracle],
    check: Callable[[str], object],
    options: Options,
    table: Table | None = None,
) -> SearchResult:
    """Search until `check` accepts a measured bit string, which may be a position in `table`."""
    schedule, runner = options.schedule, Runner(options)
    search, bits = Search(runner), None
    with runner.working(TIMED_OUT):
        target = runner.admit(make_oracle())
        bits = search.find(target, lambda measured: bool(check(as_text(measured))), schedule)
    if bits is None and options.preparation is not None and not schedule.least_success:
        runner.log.notes.append(UNBOUNDED)
    return _result(runner, bits, table, search.miss if bits is None else None)


def search_minimum(table: Table, options: Options) -> SearchResult:
    """Search again and again for a smaller one among a table's integers."""
    if not table.items:
        raise ArgumentError("an empty list has no minimum; pass at least one integer")
    for value in table.items:
        if not isinstance(value, numbers.Integral):
            raise ArgumentError(f"expected a list of integers, but it holds {reprlib.repr(value)}")
    table.items = integers = [int(value) for value in table.items]
    schedule, runner = options.schedule, Runner(options)
    search, best = Search(runner), None

    def value_at(bits: Bits) -> int | None:
        return integers[index] if (index := int(as_text(bits), 2)) < len(integers) else None

    def target_below(bound: int | None) -> Target:
        if bound is None:  # Marking the padding is the same but for a global sign, and shorter.
            return runner.admit(table.oracle(lambda i: i >= len(integers)))
        return runner.admit(table.oracle(lambda i: i < len(integers) and integers[i] < bound))

    with runner.working(TIMED_OUT):
        for bits, _ in descend(search, target_below, value_at, schedule):
            best, runner.log.answered = bits, True
    miss = search.miss if best is None else 1.0 if runner.log.stopped else schedule.error
    return _result(runner, best, table, miss)


def _result(
    runner: Runner, bits: Bits | None, table: Table | None, miss: float | None
) -> SearchResult:
    index = None if bits is None else int(as_text(bits), 2)
    if table:
        runner.log.notes.insert(0, _READ_CLASSICALLY)
    return SearchResult(
        bits=None if bits is None else as_text(bits),
        index=index,
        item=table.items[index] if table and index is not None else None,
        oracle_queries=runner.oracle_queries or 0,
        rounds=list(runner.rounds),
        miss_probability=miss if runner.bounds_hold else None,
        **runner.provenance(),
    )
