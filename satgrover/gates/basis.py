"""Follow wires into the X basis and back, so that a circuit with H gates stays classical."""

from __future__ import annotations

from collections.abc import Callable
from typing import assert_never

from satgrover.errors import UnsupportedCircuitError
from satgrover.gates.steps import Step, cannot_take


class XBasis(set[int]):
    """The wires that hold H|value> in place of |value>.

    Since HXH = Z, a flip of such a wire is a sign where its value is 1, and a Z on it flips the
    value. That covers a |-> qubit and H-CCX-H alike. Any other use is refused.
    """

    def action(
        self, step: Step, describe: Callable[[Step], str] | None = None
    ) -> tuple[tuple[int, ...], int | None] | None:
        """What a step does to the values, as (controls, target). An H only changes this set.

        Where all controls are 1, the target flips; without a target, the step's phase applies.
        A refusal names the step if it has `describe`, and otherwise gives only the reason.
        """
        kind, wires, exponent = step
        why = "it reads a qubit that an H gate has left in the X basis"
        rotated = [wire for wire in wires if wire in self] if self else None
        if kind == "x":
            if not rotated:
                return wires[:-1], wires[-1]
            if rotated == [wires[-1]]:
                return wires, None
        elif kind == "z":
            if not rotated:
                return wires, None
            if len(rotated) == 1 and exponent == 1:
                return tuple(wire for wire in wires if wire not in self), rotated[0]
        elif kind == "h":
            self.symmetric_difference_update(wires)
            return None
        elif kind == "erase":
            why = "it measures a qubit"
        else:
            assert_never(kind)
        raise cannot_take(describe(step), why) if describe else UnsupportedCircuitError(why)
