"""The two things that a guide's steps can be done in: gates, or many descents at once.

In both, a wire is an integer, `~wire` is its negation, and `NO` and `YES` are the constants.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Protocol

from satgrover import limits
from satgrover.messages import option
from satgrover.problem.gate import Gate
from satgrover.support.runtime.deadline import paced

NO, YES = 0, ~0
TOO_MANY_GATES = limits.ORACLE_GATES.advising(
    "use " + option("guide", "sweep"), "use fewer clauses"
)
TOO_MANY_TO_SWEEP = limits.ORACLE_GATES.advising(
    "search without " + option("guide"), "use fewer clauses"
)


class Logic(Protocol):
    """AND and XOR of any number of wires."""

    def all_of(self, wires: Sequence[int]) -> int: ...
    def parity(self, wires: Iterable[int]) -> int: ...


def any_of(logic: Logic, wires: Iterable[int]) -> int:
    """The OR of wires."""
    return ~logic.all_of([~wire for wire in wires])


def added(logic: Logic, wires: Iterable[int]) -> tuple[int, list[int]]:
    """The lowest bit of the wires' sum, and carries that add 2 each. Two wires take one AND."""
    total, *rest = [wire for wire in wires if wire != NO] or [NO]
    carries = []
    for a, b in paced(zip(rest[::2], [*rest[1::2], NO], strict=False)):
        differ = logic.all_of((logic.parity((total, a)), logic.parity((total, b))))
        carries.append(logic.parity((total, differ)))
        total = logic.parity((total, a, b))
    return total, carries


class Lanes:
    """Bit i of every wire is its value in descent i.

    Attributes:
        ands: At most how many ANDs of two wires the same steps would take as gates.
    """

    def __init__(self) -> None:
        self.ands = 0

    def all_of(self, wires: Sequence[int]) -> int:
        self.ands += len(wires) - 1 if wires else 0
        product = YES
        for wire in wires:
            product &= wire
        return product

    def parity(self, wires: Iterable[int]) -> int:
        total = NO
        for wire in wires:
            total ^= wire
        return total


class Wiring:
    """Makes each gate once, and none that constants settle. Wires 1..`inputs` are the coins."""

    def __init__(self, inputs: int, limit: limits.Limit = TOO_MANY_GATES) -> None:
        self.inputs, self._limit = inputs, limit
        self.gates: list[Gate] = []
        self._wires: dict[tuple[str, frozenset[int]], int] = {}

    def all_of(self, wires: Sequence[int]) -> int:
        distinct = dict.fromkeys(wires)
        distinct.pop(YES, None)
        if NO in distinct or any(~wire in distinct for wire in distinct):
            return NO
        return self._gate(Gate("and", tuple(distinct)), YES)

    def parity(self, wires: Iterable[int]) -> int:
        odd: dict[int, None] = {}
        inverted = NO
        for wire in wires:
            if wire < 0:
                wire, inverted = ~wire, ~inverted
            if wire in odd:
                del odd[wire]
            elif wire:
                odd[wire] = None
        return self._gate(Gate("xor", tuple(odd)), NO) ^ inverted

    def _gate(self, gate: Gate, empty: int) -> int:
        if len(gate.inputs) < 2:
            return gate.inputs[0] if gate.inputs else empty
        key = (gate.kind, frozenset(gate.inputs))
        if key not in self._wires:
            self.gates.append(gate)
            self._wires[key] = self.inputs + len(self.gates)
            self._limit.check(4 * len(self.gates), "the guide")
        return self._wires[key]
