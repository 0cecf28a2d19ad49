"""Synthesise any unitary operation as steps, up to a global phase."""

from __future__ import annotations

import math
from contextlib import suppress

import cirq
import numpy as np
import numpy.typing as npt

from satgrover.errors import UnsupportedCircuitError
from satgrover.gates.read import StepReader
from satgrover.gates.steps import Step, cannot_take, hadamard, phase, within
from satgrover.support.runtime.deadline import check_deadline

_LARGEST_MATRIX_QUBITS = 8


def synthesised(reader: StepReader, operation: cirq.Operation) -> list[Step]:
    """The steps that `reader` gives where it can. Other gates become CZs and rotations."""
    with suppress(UnsupportedCircuitError):
        return reader.read(operation)
    check_deadline()
    qubits = operation.qubits
    if not cirq.has_unitary(operation) or set(cirq.qid_shape(operation)) - {2}:
        raise cannot_take(operation, "it is no unitary gate on qubits")
    if len(qubits) == 1:
        return _rotation(cirq.unitary(operation), *reader.wires(qubits))
    return [step for part in _parts(operation) for step in synthesised(reader, part)]


def _rotation(matrix: npt.NDArray[np.complex128], wire: int) -> list[Step]:
    """Turns about Z, Y and Z. A quarter turn about Z takes Y to X, and H takes X to Z."""
    before, tilt, after = (
        a / math.pi for a in cirq.deconstruct_single_qubit_matrix_into_angles(matrix)
    )
    about_x = within([hadamard(wire)], [phase(wire, exponent=tilt)])
    return [phase(wire, exponent=before - 0.5), *about_x, phase(wire, exponent=after + 0.5)]


def _parts(operation: cirq.Operation) -> list[cirq.Operation]:
    qubits = list(operation.qubits)
    if len(qubits) == 2:
        matrix = cirq.unitary(operation)
        return cirq.two_qubit_matrix_to_cz_operations(qubits[0], qubits[1], matrix, False)
    parts = cirq.decompose_once(operation, None)
    if parts is not None and all(set(part.qubits) <= set(qubits) for part in parts):
        return parts
    if len(qubits) > _LARGEST_MATRIX_QUBITS:
        why = f"it is a bare matrix on over {_LARGEST_MATRIX_QUBITS} qubits"
        raise cannot_take(operation, f"{why}; write it with smaller gates")
    return list(cirq.quantum_shannon_decomposition(qubits, cirq.unitary(operation)))
