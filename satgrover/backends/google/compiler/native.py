"""Routed gates as the processor runs them: layers of one-qubit gates and of CZs, in turn."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import cirq
import numpy as np

from satgrover.backends.google.compiler.routing import Routed
from satgrover.backends.google.compiler.stages import Matrix, NativeGate, cz_count
from satgrover.support.runtime.deadline import check_deadline

_IDENTITY: Matrix = np.eye(2, dtype=complex)
_CZ: Matrix = np.diag([1, 1, 1, -1 + 0j])
_TOLERANCE = 1e-8

Layers = list[list[NativeGate]]


def to_layers(routed: Routed) -> Layers:
    """Merge what can be merged, and run each gate as late as it can be.

    A qubit loses nothing while it is still in |0>, so a late start is the better one.
    """
    layers: Layers = []
    busy_until: dict[int, int] = {}
    measured = set(routed.measured)
    for gate in reversed(_merge_rotations(_merge_blocks(routed.gates))):
        if not any(site in measured or site in busy_until for site in gate.wires):
            continue  # No measurement can see it.
        index = max(busy_until.get(site, 0) for site in gate.wires)
        index += (index + len(gate.wires) - 1) % 2  # CZs take the odd layers.
        layers += [[] for _ in range(index + 1 - len(layers))]
        layers[index].append(gate)
        busy_until.update(dict.fromkeys(gate.wires, index + 1))
    return [layer for layer in reversed(layers) if layer]


def to_moments(layers: Layers, qubits: dict[int, cirq.GridQubit]) -> list[cirq.Moment]:
    """Only PhasedXZ and CZ: the virtual machine gives other gates too little noise, or none."""

    def operation(gate: NativeGate) -> cirq.Operation:
        check_deadline()
        native = cirq.CZ if gate.matrix is None else cirq.PhasedXZGate.from_matrix(gate.matrix)
        return native.on(*(qubits[site] for site in gate.wires))

    return [cirq.Moment(map(operation, layer)) for layer in layers]


def _merge_blocks(gates: Sequence[NativeGate]) -> list[NativeGate]:
    """Rebuild each run of gates on one pair with the fewest CZs."""
    blocks: list[list[NativeGate]] = []
    latest: dict[int, list[NativeGate]] = {}
    for gate in gates:
        block = latest.get(gate.wires[0])
        if block is None or latest.get(gate.wires[-1]) is not block:
            blocks.append(block := [])
            latest.update(dict.fromkeys(gate.wires, block))
        block.append(gate)
    return [gate for block in blocks for gate in _shortest(block)]


def _shortest(block: list[NativeGate]) -> list[NativeGate]:
    if cz_count(block) < 2:
        return block
    check_deadline()
    pair, unitary = block[0].wires, np.eye(4, dtype=complex)
    for wires, matrix in block:
        if matrix is None:
            unitary = _CZ @ unitary
        else:
            factors = (matrix, _IDENTITY) if wires[0] == pair[0] else (_IDENTITY, matrix)
            unitary = np.kron(*factors) @ unitary
    rebuilt = _synthesis((unitary.round(13) + 0.0).tobytes())
    if cz_count(rebuilt) >= cz_count(block):
        return block
    return [NativeGate(tuple(pair[i] for i in gate.wires), gate.matrix) for gate in rebuilt]


@lru_cache(maxsize=4096)
def _synthesis(unitary: bytes) -> list[NativeGate]:
    line: list[cirq.Qid] = [*cirq.LineQubit.range(2)]
    matrix = np.frombuffer(unitary, dtype=complex).reshape(4, 4)
    operations = cirq.two_qubit_matrix_to_cz_operations(
        line[0], line[1], matrix, allow_partial_czs=False, clean_operations=False
    )
    return [
        NativeGate((line.index(op.qubits[0]),), cirq.unitary(op))
        if len(op.qubits) == 1
        else NativeGate((0, 1))
        for op in operations
    ]


def _merge_rotations(gates: Sequence[NativeGate]) -> list[NativeGate]:
    """At most one gate between CZs. A mere phase passes through them, and is not measured."""
    merged: list[NativeGate] = []
    pending: dict[int, Matrix] = {}

    def release(site: int) -> None:
        if abs(pending.get(site, _IDENTITY)[0, 1]) > _TOLERANCE:
            merged.append(NativeGate((site,), pending.pop(site)))

    for gate in gates:
        if gate.matrix is None:
            for site in gate.wires:
                release(site)
            merged.append(gate)
        else:
            pending[gate.wires[0]] = gate.matrix @ pending.get(gate.wires[0], _IDENTITY)
    for site in list(pending):
        release(site)
    return merged
