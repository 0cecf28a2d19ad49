"""Order steps for depth, using the freedom of gates that commute."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from satgrover.gates.steps import Step


def interleave(steps: Sequence[Step]) -> list[Step]:
    """Move each step to the earliest moment that it can commute to.

    Controls and phases only read a wire, so between two writes they may come in any order.
    """
    written: defaultdict[int, int] = defaultdict(int)  # The first moment after the last write.
    touched: defaultdict[int, int] = defaultdict(int)  # The first moment after any use.
    taken: defaultdict[int, dict[int, int]] = defaultdict(
        dict
    )  # Moment to a later, maybe free one.
    moments = []
    for kind, wires, _ in steps:
        reads = wires if kind == "z" else () if kind == "erase" else wires[:-1]
        writes = wires[len(reads) :]
        moment = max([written[w] for w in reads] + [touched[w] for w in writes])
        while (
            free := max([_next_free(taken[w], moment) for w in reads], default=moment)
        ) != moment:
            moment = free
        for wire in reads:
            taken[wire][moment] = moment + 1
            touched[wire] = max(touched[wire], moment + 1)
        for wire in writes:
            written[wire] = touched[wire] = moment + 1
            taken.pop(wire, None)
        moments.append(moment)
    return [steps[index] for index in sorted(range(len(steps)), key=moments.__getitem__)]


def packed(steps: Iterable[Step]) -> list[list[Step]]:
    """The steps in moments, each as early as the order on its wires allows."""
    moments: list[list[Step]] = []
    free: defaultdict[int, int] = defaultdict(int)
    for step in steps:
        moment = max([free[wire] for wire in step.wires])
        if moment == len(moments):
            moments.append([])
        moments[moment].append(step)
        for wire in step.wires:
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
