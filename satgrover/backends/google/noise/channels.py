"""A noisy circuit as few channels: all that happens to a pair of qubits, fused into one.

A noise model adds a channel for every qubit in every moment, and a general simulator passes over
its whole state for each. Fusing is exact. So is holding a qubit only from its first block to its
last, which keeps the state small for most of the circuit.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import cirq
import numpy as np
from numpy.typing import NDArray

from satgrover.support.runtime.deadline import check_deadline

Real = NDArray[np.floating[Any]]

# Channels and states are real in the basis of Pauli operators.
_PAULIS = np.array([cirq.unitary(pauli) for pauli in (cirq.I, cirq.X, cirq.Y, cirq.Z)])
PAULI_PAIRS = np.array([np.kron(a, b) for a in _PAULIS for b in _PAULIS])
ZERO = np.array([1.0, 0, 0, 1])
READOUT = np.array([[0.5, 0, 0, 0.5], [0.5, 0, 0, -0.5]])
_IDLE = np.eye(4)


class FusedChannel(NamedTuple):
    """A channel on two qubits, and how it fits the axes of the state that it meets.

    Attributes:
        channel: Its 16 by 16 Pauli transfer matrix.
        axes: For each of the two qubits, its axis, or None if it enters here in |0>.
        kept: For each, whether it is needed again. The kept ones become the first axes.
    """

    channel: Real
    axes: tuple[int | None, ...]
    kept: tuple[bool, ...]


@dataclass(frozen=True)
class Fused:
    """A circuit's blocks, and where its measured bits come from.

    Attributes:
        width: The most qubits held at once.
        columns: For each axis of the final state, its place in the measurement.
        lone: For each other place, whose qubit met no other, the chance of reading 1.
    """

    blocks: list[FusedChannel]
    width: int
    columns: list[int]
    lone: dict[int, float]


def fuse(operations: Iterable[cirq.Operation], measured: Sequence[cirq.Qid]) -> Fused:
    """Fuse channels on one or two qubits, which start in |0>."""
    pairs, pending = _paired(operations)
    last = {qubit: index for index, (pair, _) in enumerate(pairs) for qubit in pair}
    blocks, width = [], 0
    held: list[cirq.Qid] = []
    for index, (pair, channel) in enumerate(pairs):
        after = [pending.get(qubit, _IDLE) if last[qubit] == index else _IDLE for qubit in pair]
        axes = tuple(held.index(qubit) if qubit in held else None for qubit in pair)
        kept = [qubit for qubit in pair if last[qubit] > index or qubit in measured]
        blocks.append(FusedChannel(np.kron(*after) @ channel, axes, tuple(q in kept for q in pair)))
        held = kept + [qubit for qubit in held if qubit not in pair]
        width = max(width, len(held))
    lone = {
        column: float(READOUT[1] @ pending.get(qubit, _IDLE) @ ZERO)
        for column, qubit in enumerate(measured)
        if qubit not in held
    }
    return Fused(blocks, width, [measured.index(qubit) for qubit in held], lone)


def _paired(
    operations: Iterable[cirq.Operation],
) -> tuple[list[tuple[tuple[cirq.Qid, ...], Real]], dict[cirq.Qid, Real]]:
    """Two-qubit channels in order, and what each qubit meets after its last one."""
    pairs: list[tuple[tuple[cirq.Qid, ...], Real]] = []
    latest: dict[cirq.Qid, int] = {}
    pending: dict[cirq.Qid, Real] = {}
    for operation in operations:
        check_deadline()
        channel, qubits = _transfer_matrix(operation), operation.qubits
        if len(qubits) == 1:
            pending[qubits[0]] = channel @ pending.get(qubits[0], _IDLE)
            continue
        channel = channel @ np.kron(pending.pop(qubits[0], _IDLE), pending.pop(qubits[1], _IDLE))
        index = latest.get(qubits[0])
        if index is None or index != latest.get(qubits[1]):
            latest.update(dict.fromkeys(qubits, len(pairs)))
            pairs.append((qubits, channel))
            continue
        pair, earlier = pairs[index]
        if pair != qubits:
            channel = channel.reshape(4, 4, 4, 4).transpose(1, 0, 3, 2).reshape(16, 16)
        pairs[index] = (pair, channel @ earlier)
    return pairs, pending


def _transfer_matrix(operation: cirq.Operation) -> Real:
    basis = _PAULIS if len(operation.qubits) == 1 else PAULI_PAIRS
    kraus = np.array(cirq.kraus(operation))[:, None]
    images = (kraus @ basis @ kraus.conj().swapaxes(-1, -2)).sum(axis=0)
    matrix: Real = np.einsum("iab,jba->ij", basis, images).real / basis.shape[-1]
    return matrix
