"""Shots of a wide noisy circuit, from state vectors that each meet randomly drawn errors.

Shots travel together and part only where they draw different errors, so the work grows with the
number of distinct histories instead of the number of shots.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from satgrover.backends.google.noise.channels import PAULI_PAIRS, Fused, FusedChannel
from satgrover.support.runtime.deadline import check_deadline
from satgrover.support.runtime.progress import report

Complex = NDArray[np.complex64]

_NEGLIGIBLE = 1e-12


def bytes_needed(qubits: int) -> int:
    """Working copies, and the states at which up to a million shots have parted, at 8 bytes."""
    return 24 * 8 << qubits


def sample_outcomes(circuit: Fused, shots: int, rng: np.random.Generator) -> NDArray[np.int64]:
    """A bit string on the final axes for each shot, the first axis being the top bit."""
    operators = [_kraus(block) for block in circuit.blocks]
    effects = [np.einsum("kai,kaj->kji", k.conj(), k).reshape(len(k), -1) for k in operators]
    held = [[axis for axis in block.axes if axis is not None] for block in circuit.blocks]
    outcomes: list[NDArray[Any]] = []
    start, done = np.ones((1, 1), np.complex64), 0
    pending: list[tuple[int, Complex, Complex, int]] = [(0, start, start, shots)]
    while pending:
        index, operator, before, count = pending.pop()
        report("simulating the noisy shots", done / shots)
        state = (operator @ before).ravel()
        if index == len(operators):
            chances = np.abs(state).astype(float) ** 2
            outcomes.append(rng.choice(len(state), count, p=chances / chances.sum()))
            done += count
            continue
        state = _to_front(state, held[index])
        reduced = state @ state.conj().T
        weights = (effects[index] @ reduced.ravel()).real.astype(float).clip(0)
        shares = rng.multinomial(count, weights / weights.sum())
        # The largest group goes on last, which keeps few states waiting.
        for k in sorted(shares.nonzero()[0], key=lambda k: -shares[k]):
            scaled = operators[index][k] * np.float32(weights[k] ** -0.5)
            pending.append((index + 1, scaled, state, shares[k]))
    return rng.permutation(np.concatenate(outcomes))


def _to_front(state: Complex, axes: list[int]) -> Complex:
    """The state as a matrix with a row for each value of the given axes."""
    if not axes:
        return state[None]
    if len(axes) == 1:
        return state.reshape(1 << axes[0], 2, -1).swapaxes(0, 1).reshape(2, -1)
    low, high = sorted(axes)
    split = state.reshape(1 << low, 2, 1 << high - low - 1, 2, -1)
    return split.transpose(*((1, 3) if axes[0] == low else (3, 1)), 0, 2, 4).reshape(4, -1)


def _kraus(block: FusedChannel) -> Complex:
    """Kraus operators from the qubits held to those kept, by way of the Choi matrix."""
    check_deadline()
    choi = np.einsum("ij,iac,jdb->abcd", block.channel, PAULI_PAIRS, PAULI_PAIRS, optimize=True)
    weights, vectors = np.linalg.eigh(choi.reshape(16, 16) / 4)
    full = (vectors * np.sqrt(weights.clip(0))).T[weights > _NEGLIGIBLE].reshape(-1, 2, 2, 2, 2)
    for side in (1, 0):
        if block.axes[side] is None:
            full = full.take(0, 3 + side)
    # A qubit that is not kept is measured: each of its values gives an operator of its own.
    order = sorted((1, 2), key=lambda axis: block.kept[axis - 1])
    full = full.transpose(0, *order, *range(3, full.ndim))
    return np.asarray(full, np.complex64).reshape(-1, 1 << sum(block.kept), 1 << full.ndim - 3)
