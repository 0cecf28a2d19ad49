"""The exact outcome distribution of a narrow noisy circuit, from its density matrix."""

from __future__ import annotations

import numpy as np

from satgrover.backends.google.noise.channels import READOUT, ZERO, Fused, Real
from satgrover.support.runtime.progress import report


def bytes_needed(qubits: int) -> int:
    """The state, a reordered copy and the next state, at four bytes an entry."""
    return 3 * 4 << 2 * qubits


def outcome_probabilities(circuit: Fused) -> Real:
    """The chance of each bit string on the final axes, the first axis being the top bit."""
    state: Real = np.ones((), np.float32)
    for index, (channel, axes, kept) in enumerate(circuit.blocks):
        report("simulating the noisy circuit", index / len(circuit.blocks))
        tensor = channel.reshape(4, 4, 4, 4)
        for side in (1, 0):
            if axes[side] is None:
                tensor = np.tensordot(tensor, ZERO, (2 + side, 0))
        # Tracing a qubit out leaves the coefficient of its identity.
        tensor = tensor[tuple(slice(None) if keep else 0 for keep in kept)]
        inputs = range(sum(kept), tensor.ndim), [axis for axis in axes if axis is not None]
        state = np.tensordot(tensor.astype(np.float32), state, inputs)
    for _ in circuit.columns:
        state = np.tensordot(state, READOUT.astype(np.float32), (0, 1))
    chances = state.astype(float).clip(0).ravel()
    normalised: Real = chances / chances.sum()
    return normalised
