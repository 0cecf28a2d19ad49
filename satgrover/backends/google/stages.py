"""Each step as CZ and one-qubit gates, in every form that the router may choose from."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import permutations
from typing import NamedTuple

import cirq
import numpy as np
from numpy.typing import NDArray

from satgrover.backends.google.lifetimes import LiveStep

Matrix = NDArray[np.complex128]

_H, _X = cirq.unitary(cirq.H), cirq.unitary(cirq.X).astype(complex)
_TILT, _TILT_BACK = cirq.unitary(cirq.ry(np.pi / 4)), cirq.unitary(cirq.ry(-np.pi / 4))


class Gate(NamedTuple):
    """A matrix on one wire, or without one a CZ on two."""

    wires: tuple[int, ...]
    matrix: Matrix | None = None


class Stage(NamedTuple):
    """Equivalent lists of gates, and the wire that is left in |0> for good, if any."""

    forms: list[list[Gate]]
    closed: int | None


def to_stages(steps: Iterable[LiveStep]) -> list[Stage]:
    """One stage for each step."""
    return [Stage(_forms(live), live.step.wires[-1] if live.closes else None) for live in steps]


def cz_count(gates: Iterable[Gate]) -> int:
    """The number of two-qubit gates."""
    return sum(gate.matrix is None for gate in gates)


def cnot(control: int, target: int) -> list[Gate]:
    """CNOT from a CZ."""
    return [Gate((target,), _H), Gate((control, target)), Gate((target,), _H)]


def _forms(live: LiveStep) -> list[list[Gate]]:
    kind, wires, exponent = live.step
    if kind == "z":
        return _phase_forms(wires, exponent)
    if len(wires) == 1:
        return [[Gate(wires, _H if kind == "h" else _X)]]
    if len(wires) == 3 and (live.opens or live.closes):
        return [_margolus(a, b, wires[2]) for a, b in permutations(wires[:2])]
    turn = Gate(wires[-1:], _H)
    return [[turn, *form, turn] for form in _phase_forms(wires, 1.0)]


def _margolus(first: int, second: int, target: int) -> list[Gate]:
    """A Toffoli but for a sign on |1, 0, 1>, which is never met if the target starts or ends 0."""
    forward, back = Gate((target,), _TILT), Gate((target,), _TILT_BACK)
    outer, inner = cnot(second, target), cnot(first, target)
    return [forward, *outer, forward, *inner, back, *outer, back]


def _phase_forms(wires: tuple[int, ...], exponent: float) -> list[list[Gate]]:
    if len(wires) == 1:
        return [[_z(wires[0], exponent)]]
    if len(wires) == 2:
        return [[Gate(wires)] if exponent == 1 else _controlled_z(wires[0], wires[1], exponent)]
    return [_ccz(a, b, middle, exponent) for a, b, middle in permutations(wires)]


def _z(wire: int, exponent: float) -> Gate:
    return Gate((wire,), np.diag([1, np.exp(1j * np.pi * exponent)]))


def _controlled_z(a: int, b: int, exponent: float) -> list[Gate]:
    half = exponent / 2
    return [_z(a, half), _z(b, half), *cnot(a, b), _z(b, -half), *cnot(a, b)]


def _ccz(a: int, b: int, middle: int, exponent: float) -> list[Gate]:
    """Six CZs, or seven on a line: the fourth absorbs the swap that brings the ends together.

    4abm = m - (a^m) + (a^b^m) - (b^m) + 2ab, and the middle wire runs through those parities.
    """
    gates: list[Gate] = []
    for control, sign in ((a, 1), (b, -1), (a, 1), (b, -1)):
        gates += [_z(middle, sign * exponent / 4), *cnot(control, middle)]
    return gates + _controlled_z(a, b, exponent / 2)
