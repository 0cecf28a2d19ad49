"""Grover circuits in the gates that another vendor's sampler takes."""

from __future__ import annotations

import pickle
from contextlib import suppress
from functools import partial

import cirq

from satgrover import limits
from satgrover.backends.states import Circuits, Qubits
from satgrover.errors import ArgumentError, UnsupportedCircuitError
from satgrover.gates.emit import to_circuit
from satgrover.gates.lowering import lower_clifford_t
from satgrover.gates.read import StepReader
from satgrover.gates.synthesis import synthesised
from satgrover.gates.unrolling import unrolled, unrolled_size
from satgrover.support.runtime.deadline import can_be_stopped, check_deadline
from satgrover.support.runtime.isolation import call_isolated
from satgrover.support.runtime.progress import report
from satgrover.support.runtime.threads import awaited

_WIDEST_MATRIX = 3
# Gates that take Cirq about as long to convert as a child process takes to import it.
_WORTH_A_PROCESS = 1_500


class Converter:
    """Converts the opening and one iteration, once, and joins them for any number of iterations."""

    def __init__(self, gateset: object) -> None:
        if not isinstance(gateset, cirq.CompilationTargetGateset):
            raise ArgumentError(
                "gateset must be a cirq.CompilationTargetGateset, such as cirq.CZTargetGateset(), "
                f"not {type(gateset).__name__}"
            )
        self._gateset = gateset
        self._circuits: Circuits | None = None
        self._opening = cirq.Circuit()
        self._iteration: cirq.Circuit | None = None

    def circuit(self, circuits: Circuits, iterations: int) -> cirq.Circuit:
        """The flat circuit, with its measurement."""
        *opening, measurement = unrolled(circuits.circuit(0))
        if circuits is not self._circuits:
            self._opening = self._converted(cirq.Circuit.from_moments(*opening))
            self._circuits, self._iteration = circuits, None
        if iterations and self._iteration is None:
            parts = (_lowered(part, circuits.qubits) for part in (circuits.call, circuits.diffuser))
            self._iteration = self._converted(cirq.Circuit(parts))
        once = list(self._iteration or ())
        limits.UNROLLED_GATES.check(iterations * sum(map(len, once)), "the converted circuit")
        repeated = once * iterations if once else []
        return cirq.Circuit.from_moments(*self._opening, *repeated, measurement)

    def _converted(self, circuit: cirq.Circuit) -> cirq.Circuit:
        """Cirq converts in one long call, and would give other gates if it were given pieces."""
        report("converting the circuit")
        if can_be_stopped() and unrolled_size(circuit) > _WORTH_A_PROCESS:
            # A gateset or qubits of the caller's own making may not reach another process.
            with suppress(pickle.PicklingError, AttributeError, TypeError):
                job = pickle.dumps((circuit, self._gateset))
                if (converted := call_isolated(_convert_pickled, job)) is not None:
                    return converted
        return awaited(partial(_convert, circuit, self._gateset))


def _convert_pickled(job: bytes) -> cirq.Circuit | None:
    try:
        circuit, gateset = pickle.loads(job)
    except (AttributeError, ImportError):
        return None
    return _convert(circuit, gateset)


def _convert(circuit: cirq.Circuit, gateset: cirq.CompilationTargetGateset) -> cirq.Circuit:
    name = type(gateset).__name__
    try:
        # Some gatesets refuse the global phases of their own decompositions, so check later.
        converted = cirq.optimize_for_target_gateset(_plain(circuit), gateset=gateset)
    except ValueError as error:
        raise _refusal(name, str(error)) from error
    converted = _without_global_phase(unrolled(converted))
    for operation in converted.all_operations():
        check_deadline()
        if operation not in gateset:
            raise _refusal(name, f"{operation} is left")
    return converted


def _refusal(gateset: str, cause: str) -> UnsupportedCircuitError:
    return UnsupportedCircuitError(
        f"Cirq cannot convert the circuit to {gateset}: {cause[:200]}; choose another gateset"
    )


def _plain(circuit: cirq.Circuit) -> cirq.Circuit:
    """Without global phases, and without the bare matrices that are too wide for Cirq."""
    qubits = sorted(circuit.all_qubits())
    reader = StepReader(qubits)

    def narrowed(operation: cirq.Operation) -> cirq.OP_TREE:
        if len(operation.qubits) <= _WIDEST_MATRIX:
            return operation
        return to_circuit(synthesised(reader, operation), qubits).all_operations()

    return _without_global_phase(cirq.Circuit(map(narrowed, circuit.all_operations())))


def _lowered(circuit: cirq.FrozenCircuit, qubits: Qubits) -> cirq.AbstractCircuit:
    """Our lowering takes 3 CNOTs for a Toffoli that is undone later, where Cirq's takes 6 or 8."""
    with suppress(UnsupportedCircuitError):
        steps = [step for step in StepReader(qubits).read_circuit(circuit) if step.wires]
        if all(len(step.wires) <= 3 for step in steps):
            return to_circuit(lower_clifford_t(steps), qubits)
    return unrolled(circuit)


def _without_global_phase(circuit: cirq.Circuit) -> cirq.Circuit:
    """No measurement sees it, and serializers refuse it even where their gateset allows it."""
    return cirq.Circuit(operation for operation in circuit.all_operations() if operation.qubits)
