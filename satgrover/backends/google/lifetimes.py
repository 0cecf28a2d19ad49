"""Find out when each qubit of a circuit needs to exist.

The circuit starts in |0..0>, so a qubit in a known state need not be on the device at all. Gates
on it are worked out here, which turns a flip of a |-> qubit into a phase. An ancilla that visibly
returns to a constant is given up, and its next use is a new wire that may go anywhere.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from satgrover.gates.steps import Step, flip, hadamard, phase
from satgrover.logic.graph import FALSE, TRUE, Form, Graph, is_constant
from satgrover.support.deadline import check_deadline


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
        self._rotated: set[int] = set()  # Absent wires that stand for |+> or |->.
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
        if step.kind == "h":
            self._hadamard(step.wires[0])
            return
        controls = step.wires if step.kind == "z" else step.wires[:-1]
        known = [w for w in controls if w not in self._names and w not in self._rotated]
        if not all(map(self._value, known)):
            return
        unknown = [wire for wire in controls if wire not in known]
        if step.kind == "z":
            self._phase(unknown, step.exponent)
        elif step.wires[-1] not in self._rotated:
            self._flip(unknown, step.wires[-1])
        elif self._value(step.wires[-1]):
            self._phase(unknown, 1.0)

    def _value(self, wire: int) -> Form:
        return self._values.get(wire, FALSE)

    def _hadamard(self, wire: int) -> None:
        if wire in self._names:
            self.steps.append(LiveStep(hadamard(self._names[wire])))
            self._values[wire] = self._graph.unknown()
        else:
            self._rotated ^= {wire}

    def _phase(self, wires: Sequence[int], exponent: float) -> None:
        if wires:
            names = [self.live(wire) for wire in wires]
            self.steps.append(LiveStep(phase(*names, exponent=exponent)))

    def _flip(self, controls: Sequence[int], target: int) -> None:
        names = [self.live(wire) for wire in controls]
        before = self._value(target)
        after = self._values[target] = before ^ self._graph.all_of(map(self._value, controls))
        # Flips of one target commute, so a 1 is added after opening and removed before closing.
        if target not in self._names:
            if not is_constant(after):
                name = self._names[target] = next(self._fresh)
                self.steps.append(LiveStep(flip(*names, name), opens=True))
                self.steps += [LiveStep(flip(name))] * (before == TRUE)
        elif is_constant(after):
            name = self._names.pop(target)
            self.steps += [LiveStep(flip(name))] * (after == TRUE)
            self.steps.append(LiveStep(flip(*names, name), closes=True))
        else:
            self.steps.append(LiveStep(flip(*names, self._names[target])))
