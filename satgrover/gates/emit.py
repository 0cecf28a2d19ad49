"""From steps to a Cirq circuit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache

import cirq

from satgrover.gates.steps import Step
from satgrover.support.deadline import check_deadline

_FLIPS = (cirq.X, cirq.CNOT, cirq.TOFFOLI)
_PHASES = (cirq.Z, cirq.CZ, cirq.CCZ)


def to_circuit(steps: Iterable[Step], qubits: Sequence[cirq.Qid]) -> cirq.FrozenCircuit:
    """Put wire i on `qubits[i]` and pack the gates as `cirq.Circuit(ops)` would, but faster."""
    moments: list[list[cirq.Operation]] = []
    next_moment = [0] * len(qubits)
    operations: dict[Step, cirq.Operation] = {}
    erased = 0

    def place(operation: cirq.Operation, wires: Sequence[int], earliest: int = 0) -> int:
        moment = max(earliest, *[next_moment[wire] for wire in wires])
        if moment == len(moments):
            check_deadline()
            moments.append([])
        moments[moment].append(operation)
        for wire in wires:
            next_moment[wire] = moment + 1
        return moment

    for step in steps:
        if step.kind == "erase":
            first, second, target = (qubits[wire] for wire in step.wires)
            key, erased = f"e{erased}", erased + 1
            measured = place(cirq.measure(target, key=key), step.wires[2:])
            place(cirq.reset(target), step.wires[2:])
            place(cirq.CZ(first, second).with_classical_controls(key), step.wires[:2], measured + 1)
            continue
        if (operation := operations.get(step)) is None:
            gate = _gate(step.kind, len(step.wires), step.exponent)
            operation = operations[step] = gate.on(*[qubits[wire] for wire in step.wires])
        place(operation, step.wires)
    return cirq.FrozenCircuit.from_moments(*(cirq.Moment.from_ops(*ops) for ops in moments))


@lru_cache(maxsize=256)
def _gate(kind: str, arity: int, exponent: float) -> cirq.Gate:
    if kind == "h":
        return cirq.H
    gate: cirq.Gate = (_FLIPS if kind == "x" else _PHASES)[arity - 1]
    return gate if exponent == 1 else gate**exponent
