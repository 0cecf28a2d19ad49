"""Change how a phase oracle marks, from its gates alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from satgrover.errors import UnsupportedCircuitError
from satgrover.gates.basis import XBasis
from satgrover.gates.controlled import narrowed
from satgrover.gates.steps import Step, cancel_pairs, flip, phase, within
from satgrover.support.runtime.deadline import paced


def remarked(
    steps: Iterable[Step], ancillas: range, mark: Callable[[list[int], float], Step]
) -> list[Step]:
    """An oracle as flips without H, and with `mark(wires, exponent)` in place of each phase."""
    changed: list[Step] = []
    rotated = XBasis()
    constants = dict.fromkeys(ancillas, False)
    for step in paced(steps):
        if action := rotated.action(step):
            controls, target = action
            if target is not None:
                changed.append(flip(*controls, target))
                if (value := constants.pop(target, None)) is not None and not controls:
                    constants[target] = not value
            # A |-> qubit is a constant 1 in this picture, so it need not be a control.
            elif all(constants.get(wire, True) for wire in controls):
                changed.append(mark([w for w in controls if w not in constants], step.exponent))
    return changed


def rephased(steps: Sequence[Step], ancillas: range, exponent: float) -> list[Step]:
    """An oracle that marks with -1, marking with exp(i pi exponent). It may take two more wires.

    If one gate gives the sign, it gives the new phase. Several signs multiply, which other phases
    would not: their parity goes into a flag, at the cost of running the oracle twice.
    """
    flag, spare = ancillas.stop, ancillas.stop + 1
    plain = remarked(steps, ancillas, lambda wires, old: phase(*wires, exponent=old))
    signs = [step for step in plain if step.kind == "z"]
    if any(sign.exponent != 1 for sign in signs):
        raise UnsupportedCircuitError("it has phase gates other than Z, CZ and their like")
    if len(signs) == 1 and signs[0].wires:
        changed = [s._replace(exponent=exponent) if s.kind == "z" else s for s in plain]
    else:
        flagging = [flip(*step.wires, flag) if step.kind == "z" else step for step in plain]
        changed = within(flagging, [phase(flag, exponent=exponent)])
    return cancel_pairs(narrowed(changed, spare))
