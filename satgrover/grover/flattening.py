"""An oracle or a whole search as one flat circuit, for counting and export."""

from __future__ import annotations

from typing import NamedTuple

import cirq

from satgrover import limits
from satgrover.gates.emit import to_circuit
from satgrover.gates.lowering import lower_clifford_t
from satgrover.gates.read import StepReader
from satgrover.gates.steps import Step, toffoli_count
from satgrover.grover.circuit import GroverCircuits
from satgrover.messages import command
from satgrover.oracle.oracle import Oracle
from satgrover.support.runtime.progress import report

_UNROLLED = limits.UNROLLED_GATES.advising(
    "use fewer iterations", "use " + command("estimate") + " for totals"
)


class Flat(NamedTuple):
    """A circuit without subcircuits, its qubits, and its Toffolis if they had to be counted."""

    circuit: cirq.FrozenCircuit
    qubits: tuple[cirq.Qid, ...]
    toffolis: int | None


def flattened(oracle: Oracle, iterations: int | None, lowered: bool, measuring: bool) -> Flat:
    """Grover's circuit with so many iterations, or with None one oracle call.

    If it is `lowered`, its gates are Clifford+T, and `measuring` erases ANDs by measurement.
    """
    if iterations is None and not lowered:
        return Flat(oracle.circuit, oracle.qubits, None)
    report("lowering the circuit" if lowered else "unrolling the circuit")
    grover = None if iterations is None else GroverCircuits(oracle)
    size, qubits = len(oracle.search_qubits), grover.qubits if grover else oracle.qubits
    reader, clean = StepReader(qubits), range(size, len(qubits))
    steps: list[Step] = []
    toffolis = 0
    for part in (oracle.circuit, grover.diffuser) if grover else (oracle.circuit,):
        read = reader.read_circuit(part)
        toffolis += toffoli_count(read)
        steps += lower_clifford_t(read, clean, measuring) if lowered else read
    if grover is None or iterations is None:
        return Flat(to_circuit(steps, qubits), qubits, toffolis)
    _UNROLLED.check(len(steps) * iterations, "the Grover circuit")
    opening = [step for operation in grover.superposition for step in reader.read(operation)]
    whole = to_circuit(opening + steps * iterations, qubits).unfreeze()
    whole.append(grover.measurement.operations)
    return Flat(whole.freeze(), qubits if iterations else qubits[:size], toffolis * iterations)
