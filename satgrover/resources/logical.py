"""What a circuit costs, counted on its operations."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import cirq

from satgrover.resources.physical import LogicalCost
from satgrover.support.runtime.deadline import check_deadline


class GateCounts(NamedTuple):
    """Measurements count as none of these; a classically controlled CZ is a two-qubit gate."""

    two_qubit: int
    three_qubit: int
    t_gates: int
    measurements: int


def count_gates(circuit: cirq.AbstractCircuit) -> GateCounts:
    """Count the operations of a circuit that has no subcircuits."""
    by_width = [0] * 4
    t_gates = measurements = 0
    for moment in circuit:
        check_deadline()
        for operation in moment:
            gate = operation.gate
            if isinstance(gate, cirq.MeasurementGate):
                measurements += 1
                continue
            by_width[len(operation.qubits)] += 1
            t_gates += isinstance(gate, cirq.ZPowGate) and gate.exponent % 0.5 != 0
    return GateCounts(by_width[2], by_width[3], t_gates, measurements)


def logical_cost(circuit: cirq.AbstractCircuit, qubits: int) -> LogicalCost:
    """Count a Toffoli-level circuit that has no subcircuits, and is `qubits` wide.

    Smaller gates add nothing to the depth, but a path may run through them from qubit to qubit.
    """
    depths: defaultdict[cirq.Qid, int] = defaultdict(int)
    toffolis = 0
    for moment in circuit:
        check_deadline()
        for operation in moment:
            if len(touched := operation.qubits) > 1:
                depth = max([depths[qubit] for qubit in touched])
                if len(touched) == 3:
                    toffolis, depth = toffolis + 1, depth + 1
                for qubit in touched:
                    depths[qubit] = depth
    return LogicalCost(qubits, toffolis, max(depths.values(), default=0))
