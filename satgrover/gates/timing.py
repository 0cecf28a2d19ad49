"""Reorder commuting gates to reduce the depth, and pack gates into moments."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

from satgrover.gates.steps import Step, read_wires
from satgrover.support.runtime.deadline import paced


class _OnWires(Protocol):
    @property
    def wires(self) -> tuple[int, ...]: ...


_AnyGate = TypeVar("_AnyGate", bound=_OnWires)


def interleave(steps: Sequence[Step]) -> list[Step]:
    """Move each step to the earliest moment that it can commute to.

    Controls and phases only read a wire, so between two writes they may come in any order.
    """
    written: defaultdict[int, int] = defaultdict(int)  # The first moment after the last write.
    touched: defaultdict[int, int] = defaultdict(int)  # The first moment after any use.
    # For each wire, from a moment in which it is read to a later one that may be free.
    taken: defaultdict[int, dict[int, int]] = defaultdict(dict)
    moments: defaultdict[int, list[Step]] = defaultdict(list)
    for step in paced(steps):
        reads = read_wires(step)
        writes = step.wires[len(reads) :]
        moment = max([written[w] for w in reads] + [touched[w] for w in writes])
        while reads and (free := max([_next_free(taken[w], moment) for w in reads])) != moment:
            moment = free
        for wire in reads:
            taken[wire][moment] = moment + 1
            touched[wire] = max(touched[wire], moment + 1)
        for wire in writes:
            written[wire] = touched[wire] = moment + 1
            taken.pop(wire, None)
        moments[moment].append(step)
    return [step for moment in paced(sorted(moments)) for step in moments[moment]]


def packed(gates: Iterable[_AnyGate]) -> list[list[_AnyGate]]:
    """The gates in moments, each as early as the order on its wires allows."""
    moments: list[list[_AnyGate]] = []
    free: defaultdict[int, int] = defaultdict(int)
    for gate in paced(gates):
        moment = 0
        for wire in gate.wires:  # Several times faster than `max`, on so few.
            if free[wire] > moment:
                moment = free[wire]
        if moment == len(moments):
            moments.append([])
        moments[moment].append(gate)
        for wire in gate.wires:
            free[wire] = moment + 1
    return moments


def _next_free(taken: dict[int, int], moment: int) -> int:
    passed = []
    while moment in taken:
        passed.append(moment)
        moment = taken[moment]
    for earlier in passed:
        taken[earlier] = moment
    return moment
