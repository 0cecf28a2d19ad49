"""Unrolling repeated subcircuits, for backends and formats that must."""

from __future__ import annotations

import cirq

from satgrover import limits
from satgrover.gates.read import repeated_body, subcircuit
from satgrover.support.runtime.deadline import check_deadline


def unrolled_size(circuit: cirq.AbstractCircuit) -> int:
    """The number of operations after unrolling, without unrolling."""
    size = 0
    for moment in circuit:
        check_deadline()
        for operation in moment.operations:
            if nested := subcircuit(operation):
                body, count = repeated_body(nested)
                size += count * unrolled_size(body)
            else:
                size += 1
    return size


def unrolled(circuit: cirq.AbstractCircuit) -> cirq.Circuit:
    """The same circuit without subcircuits. One past the limit is refused before any is made."""
    limits.UNROLLED_GATES.check(unrolled_size(circuit), "the circuit")
    moments: list[cirq.Moment] = []
    for moment in circuit:
        check_deadline()
        nested = list(filter(None, map(subcircuit, moment)))
        if len(nested) < len(moment):
            plain = [op for op in moment if not subcircuit(op)]
            moments.append(cirq.Moment(plain) if nested else moment)
        for operation in nested:
            if cirq.is_measurement(operation):  # Cirq knows how keys map and repeat.
                moments += operation.mapped_circuit(deep=True).moments
            else:
                body, count = repeated_body(operation)
                once = unrolled(body).moments if count else []
                moments += list(once) * count if once else []
    return cirq.Circuit.from_moments(*moments)
