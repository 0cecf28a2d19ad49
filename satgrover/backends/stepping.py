"""Cirq's state vector, driven gate by gate so that a time limit can stop it.

The arithmetic and the draws are those of `cirq.Simulator` without split states. Its `run` would
first go over the whole circuit several times, and then not return until the last shot.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

import cirq
import numpy as np

from satgrover.backends.states import Qubits, StateVector
from satgrover.support.runtime.deadline import check_deadline
from satgrover.support.runtime.threads import awaited

T = TypeVar("T")

# From here on, a single pass over the state takes too long to go without a check.
_WIDE_QUBITS = 22
_SHOTS_BETWEEN_CHECKS = 5_000


def sampled(circuit: cirq.Circuit, shots: int, seed: int) -> cirq.Result:
    """Shots of a flat, unitary circuit that ends in one measurement."""
    (measurement,) = (op for op in circuit[-1] if isinstance(op.gate, cirq.MeasurementGate))
    assert isinstance(measurement, cirq.GateOperation)
    used: set[cirq.Qid] = set()
    for moment in circuit:
        check_deadline()
        used |= moment.qubits
    qubits, rng = tuple(sorted(used)), np.random.RandomState(seed)
    gates = (op for op in circuit.all_operations() if op is not measurement)
    end = cirq.SparseSimulatorStep(_after(gates, qubits, 0, np.complex64))
    # Each batch works out the probabilities again, so a wide state takes more shots at once.
    batch = max(_SHOTS_BETWEEN_CHECKS, 1 << len(qubits) >> 8)
    parts: list[np.ndarray] = []
    for done in range(0, shots, batch):
        draw = partial(end.sample_measurement_ops, [measurement], min(batch, shots - done), rng)
        parts += _step(draw, qubits).values()
    key = cirq.measurement_key_name(measurement)
    return cirq.ResultDict(measurements={key: np.concatenate(parts)})


def evolved(circuit: cirq.Circuit, qubits: Qubits, state: StateVector | int) -> StateVector:
    """The state after a flat, unitary circuit, in double precision."""
    vector: StateVector = _after(
        circuit.all_operations(), qubits, state, np.complex128
    ).target_tensor
    return _step(lambda: np.divide(vector, np.linalg.norm(vector), out=vector).ravel(), qubits)


def _after(
    gates: Iterable[cirq.Operation],
    qubits: Qubits,
    start: StateVector | int,
    dtype: type[np.complexfloating],
) -> cirq.StateVectorSimulationState:
    make = partial(cirq.StateVectorSimulationState, qubits=qubits, initial_state=start, dtype=dtype)
    state = _step(make, qubits)
    for gate in gates:
        _step(partial(cirq.act_on, gate, state), qubits)
    return state


def _step(work: Callable[[], T], qubits: Qubits) -> T:
    check_deadline()
    return work() if len(qubits) < _WIDE_QUBITS else awaited(work)
