"""Find out when each qubit of a circuit needs to exist.

The circuit starts in |0..0>, so a qubit in a known state need not be on the device at all. Gates
on it are worked out here, which turns a flip of a |-> qubit into a phase. An ancilla that visibly
returns to a constant is given up, and its next use is a new wire that may go anywhere.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from satgrover.gates.basis import XBasis
from satgrover.gates.steps import Step, flip, hadamard, phase, read_wires
from satgrover.logic.graph import FALSE, TRUE, Form, Graph, is_constant
from satgrover.support.runtime.deadline import check_deadline


class LiveStep(NamedTuple):
    """A step, and whether its last wire is |0> before it (`opens`) or after it (`closes`)."""

    step: Step
    opens: bool = False
    closes: bool = False


def live_steps(steps: Sequence[Step], measured: Sequence[int]) -> tuple[list[LiveStep], list[int]]:
    """Fewer steps with the same outcomes, and the wires that are then measured."""
    tracker = _Tracker()
    for step in steps:
        check_deadline()
        tracker.apply(step)
    wires = [tracker.live(wire) for wire in measured]
    return tracker.steps, wires


class _Tracker:
    """Follows each wire's value along every path of the superposition at once."""

    def __init__(self) -> None:
        self.steps: list[LiveStep] = []
        self._graph = Graph(0)
        self._values: dict[int, Form] = {}
        self._rotated = XBasis()  # Absent wires that stand for |+> or |->.
        self._names: dict[int, int] = {}
        self._fresh = count()

    def live(self, wire: int) -> int:
        """A wire's name on the device. An absent one is prepared first."""
        if wire not in self._names:
            name = self._names[wire] = next(self._fresh)
            if self._value(wire):
                self.steps.append(LiveStep(flip(name)))
            if wire in self._rotated:
                self._rotated.remove(wire)
                self._hadamard(wire)
        return self._names[wire]

    def apply(self, step: Step) -> None:
        """Work a step out as far as its wires are absent, and keep the rest."""
        if step.kind == "h" and step.wires[0] in self._names:
            self._hadamard(step.wires[0])
            return
        controls = []
        for wire in read_wires(step):
            if wire in self._names or wire in self._rotated:
                controls.append(wire)
            elif not self._value(wire):
                return
        if step.kind == "x" and step.wires[-1] in self._rotated and not self._value(step.wires[-1]):
            return  # A flip leaves |+> as it is.
        names = [self.live(wire) for wire in controls]  # A |+> or |-> that is read must exist.
        if action := self._rotated.action(step):
            _, target = action
            if target is not None:
                self._flip(controls, names, target)
            elif names:
                self.steps.append(LiveStep(phase(*names, exponent=step.exponent)))

    def _value(self, wire: int) -> Form:
        return self._values.get(wire, FALSE)

    def _hadamard(self, wire: int) -> None:
        self.steps.append(LiveStep(hadamard(self._names[wire])))
        self._values[wire] = self._graph.unknown()

    def _flip(self, controls: Sequence[int], names: Sequence[int], target: int) -> None:
        before = self._value(target)
        after = self._values[target] = before ^ self._graph.all_of(map(self._value, controls))
        # Flips of one target commute, so a 1 is added after opening and removed before closing.
        if target not in self._names:
            if not is_constant(after):
                name = self._names[target] = next(self._fresh)
                self.steps.append(LiveStep(flip(*names, name), opens=True))
                if before == TRUE:
                    self.steps.append(LiveStep(flip(name)))
        elif is_constant(after):
            name = self._names.pop(target)
            if after == TRUE:
                self.steps.append(LiveStep(flip(name)))
            self.steps.append(LiveStep(flip(*names, name), closes=True))
        else:
            self.steps.append(LiveStep(flip(*names, self._names[target])))
