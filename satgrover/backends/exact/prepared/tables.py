"""What a run of flips and phases does to each string of the register, whatever its ancillas."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from satgrover.backends.exact.analysis import Ancillas
from satgrover.errors import UnsupportedCircuitError
from satgrover.gates.basis import XBasis
from satgrover.gates.read import StepReader
from satgrover.gates.steps import Step
from satgrover.support.runtime.deadline import check_deadline

Amplitudes = npt.NDArray[np.complex128]
_Action = tuple[tuple[int, ...], int | None, float]

_BITS_AT_ONCE = 1 << 28
_MOST_STRINGS_AT_ONCE = 1 << 16


class PhaseTable(NamedTuple):
    """String x gets the factor `phases[x]`, and becomes the string `images[x]`."""

    phases: Amplitudes
    images: npt.NDArray[np.int32]

    def apply(self, state: Amplitudes) -> Amplitudes:
        """The state after the run."""
        moved = np.empty_like(state)
        moved[self.images] = state * self.phases
        return moved


def tabulate(
    steps: Sequence[Step], size: int, entry: Ancillas, reader: StepReader
) -> tuple[PhaseTable, Ancillas]:
    """Run the steps on every string of wires 0..size-1, with one bit of an integer for each.

    The ancillas must end in one state for all strings, which is returned too. Otherwise they would
    be entangled with the register, and it would have no state of its own.
    """
    rotated = XBasis(entry.rotated)
    actions = [
        (*a, step.exponent) for step in steps if (a := rotated.action(step, reader.describe))
    ]
    wires = len(reader.qubits)
    room = 1 << max((_BITS_AT_ONCE // wires).bit_length() - 1, 3)
    batch = min(1 << size, _MOST_STRINGS_AT_ONCE, room)
    table = PhaseTable(np.empty(1 << size, np.complex128), np.zeros(1 << size, np.int32))
    everywhere, ones = (1 << batch) - 1, None
    for first in range(0, 1 << size, batch):
        check_deadline()
        strings, part = np.arange(first, first + batch), slice(first, first + batch)
        values = [_packed(strings >> (size - 1 - wire) & 1) for wire in range(size)]
        values += [everywhere if wire in entry.ones else 0 for wire in range(size, wires)]
        table.phases[part] = _run(actions, values, batch)
        for wire in range(size):
            table.images[part] = table.images[part] << 1 | _unpacked(values[wire], batch)
        if ones is None:
            ones = frozenset(wire for wire in range(size, wires) if values[wire])
        for wire in range(size, wires):
            if values[wire] != (everywhere if wire in ones else 0):
                raise UnsupportedCircuitError(
                    f"cannot take the circuit: ancilla {reader.qubits[wire]} is dirty: it is not "
                    "uncomputed before the next rotation of the register"
                )
    return table, Ancillas(ones or frozenset(), frozenset(rotated))


def _run(actions: Sequence[_Action], values: list[int], batch: int) -> Amplitudes:
    """Change the wires' `values`, and return each string's phase."""
    everywhere, sign, turns = (1 << batch) - 1, 0, np.zeros(batch)
    for controls, target, exponent in actions:
        active = everywhere
        for wire in controls:
            active &= values[wire]
        if target is not None:
            values[target] ^= active
        elif exponent == 1:
            sign ^= active
        else:
            turns += exponent * _unpacked(active, batch)
    phases: Amplitudes = np.exp(1j * np.pi * turns)
    phases[_unpacked(sign, batch) == 1] *= -1
    return phases


def _packed(bits: npt.NDArray[np.integer]) -> int:
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")


def _unpacked(value: int, batch: int) -> npt.NDArray[np.uint8]:
    packed = np.frombuffer(value.to_bytes(-(-batch // 8), "little"), np.uint8)
    return np.unpackbits(packed, count=batch, bitorder="little")
