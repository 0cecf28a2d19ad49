"""Each step as CZ and one-qubit gates, in every form that the router may choose from."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import permutations
from typing import NamedTuple, assert_never

import cirq
import numpy as np
from numpy.typing import NDArray

from satgrover.backends.google.compiler.lifetimes import LiveStep
from satgrover.errors import UnsupportedCircuitError
from satgrover.support.runtime.deadline import paced

Matrix = NDArray[np.complex128]

_H, _X = cirq.unitary(cirq.H), cirq.unitary(cirq.X).astype(complex)
_TILT, _TILT_BACK = cirq.unitary(cirq.ry(np.pi / 4)), cirq.unitary(cirq.ry(-np.pi / 4))


class NativeGate(NamedTuple):
    """A matrix on one wire, or without one a CZ on two."""

    wires: tuple[int, ...]
    matrix: Matrix | None = None


class RoutingStage(NamedTuple):
    """Equivalent lists of gates, and the wire that is left in |0> for good, if any."""

    forms: list[list[NativeGate]]
    closed: int | None


def to_stages(steps: Iterable[LiveStep]) -> list[RoutingStage]:
    """One stage for each step."""
    return [
        RoutingStage(_forms(live), live.step.wires[-1] if live.closes else None)
        for live in paced(steps)
    ]


def cz_count(gates: Iterable[NativeGate]) -> int:
    """The number of two-qubit gates."""
    return sum(gate.matrix is None for gate in gates)


def cnot(control: int, target: int) -> list[NativeGate]:
    """CNOT from a CZ."""
    return [NativeGate((target,), _H), NativeGate((control, target)), NativeGate((target,), _H)]


def _forms(live: LiveStep) -> list[list[NativeGate]]:
    kind, wires, exponent = live.step
    if kind == "z":
        return _phase_forms(wires, exponent)
    if kind == "h":
        return [[NativeGate(wires, _H)]]
    if kind == "erase":
        raise UnsupportedCircuitError("a processor cannot measure a qubit before the end")
    if kind != "x":
        assert_never(kind)
    if len(wires) == 1:
        return [[NativeGate(wires, _X)]]
    if len(wires) == 3 and (live.opens or live.closes):
        return [_margolus(a, b, wires[2]) for a, b in permutations(wires[:2])]
    turn = NativeGate(wires[-1:], _H)
    return [[turn, *form, turn] for form in _phase_forms(wires, 1.0)]


def _margolus(first: int, second: int, target: int) -> list[NativeGate]:
    """A Toffoli but for a sign on |1, 0, 1>, which is never met if the target starts or ends 0."""
    forward, back = NativeGate((target,), _TILT), NativeGate((target,), _TILT_BACK)
    outer, inner = cnot(second, target), cnot(first, target)
    return [forward, *outer, forward, *inner, back, *outer, back]


def _phase_forms(wires: tuple[int, ...], exponent: float) -> list[list[NativeGate]]:
    if len(wires) == 1:
        return [[_z(wires[0], exponent)]]
    if len(wires) == 2:
        return [[NativeGate(wires)] if exponent == 1 else _controlled_z(*wires, exponent)]
    return [_ccz(a, b, middle, exponent) for a, b, middle in permutations(wires)]


def _z(wire: int, exponent: float) -> NativeGate:
    return NativeGate((wire,), np.diag([1, np.exp(1j * np.pi * exponent)]))


def _controlled_z(a: int, b: int, exponent: float) -> list[NativeGate]:
    half = exponent / 2
    return [_z(a, half), _z(b, half), *cnot(a, b), _z(b, -half), *cnot(a, b)]


def _ccz(a: int, b: int, middle: int, exponent: float) -> list[NativeGate]:
    """Six CZs, or seven on a line: the fourth absorbs the swap that brings the ends together.

    4abm = m - (a^m) + (a^b^m) - (b^m) + 2ab, and the middle wire runs through those parities.
    """
    gates: list[NativeGate] = []
    for control, sign in ((a, 1), (b, -1), (a, 1), (b, -1)):
        gates += [_z(middle, sign * exponent / 4), *cnot(control, middle)]
    return gates + _controlled_z(a, b, exponent / 2)
