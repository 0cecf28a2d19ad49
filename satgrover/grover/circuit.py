"""Grover circuits: superposition, repeated oracle and diffuser, measurement."""

from __future__ import annotations

from functools import cached_property

import cirq

from satgrover import limits
from satgrover.errors import LimitError
from satgrover.gates.controlled import phase_ancillas
from satgrover.gates.emit import to_circuit
from satgrover.grover.diffuser import diffuser_steps
from satgrover.oracle.oracle import Oracle, checked_oracle
from satgrover.support.arguments import whole_number

KEY = "x"


class GroverCircuits:
    """The circuits for one oracle. They share their parts, so a backend can cache on them.

    With an `exponent` other than 1, oracle and diffuser mark with exp(i pi exponent).
    """

    def __init__(self, oracle: Oracle, exponent: float = 1.0) -> None:
        register = checked_oracle(oracle).search_qubits
        if not register:
            raise LimitError(
                "there is no circuit to run: the formula has no variables, or reduction left none "
                "to search; drop --reduce, or use `satgrover solve` for the answer"
            )
        limits.SEARCH_QUBITS.check(len(register), "the search")
        self.oracle = oracle if exponent == 1 else oracle.with_exponent(exponent)
        self._exponent = exponent
        self.superposition = cirq.Moment(cirq.H.on_each(register))
        self.measurement = cirq.Moment(cirq.measure(*register, key=KEY))

    @cached_property
    def qubits(self) -> tuple[cirq.Qid, ...]:
        """The oracle's qubits, and an ancilla for the diffuser if it needs one and finds none."""
        qubits = self.oracle.qubits
        if len(self.oracle.ancillas) >= phase_ancillas(len(self.oracle.search_qubits)):
            return qubits
        last = max(qubits)
        if isinstance(last, cirq.LineQubit):
            return (*qubits, last + 1)
        return (*qubits, cirq.NamedQubit(f"{last}_ancilla"))

    @cached_property
    def diffuser(self) -> cirq.FrozenCircuit:
        """The reflection about the uniform state, on the oracle's clean ancillas."""
        search = len(self.oracle.search_qubits)
        clean = range(search, len(self.qubits))
        return to_circuit(diffuser_steps(search, clean, self._exponent), self.qubits)

    @cached_property
    def iteration(self) -> cirq.FrozenCircuit:
        """The oracle, then the diffuser."""
        return cirq.FrozenCircuit.from_moments(*self.oracle.circuit, *self.diffuser)

    def circuit(self, iterations: int, measure: bool = True) -> cirq.Circuit:
        """The whole circuit. The iterations are one repeated subcircuit, however many."""
        moments = [self.superposition]
        if count := whole_number(iterations, "iterations"):
            repeated = cirq.CircuitOperation(self.iteration, count, use_repetition_ids=False)
            moments.append(self._moment_of(repeated))
        return cirq.Circuit.from_moments(*moments, *[self.measurement] * measure)

    @cached_property
    def _iteration_qubits(self) -> dict[cirq.Qid, None]:
        return dict.fromkeys(self.iteration.all_qubits())

    def _moment_of(self, repeated: cirq.CircuitOperation) -> cirq.Moment:
        """`cirq.Moment(repeated)`, without its sort of every qubit: that is most of a round."""
        moment = cirq.Moment()
        if not vars(moment).keys() >= {"_operations", "_qubit_to_op"}:  # Cirq's fields may change.
            return cirq.Moment(repeated)
        moment._operations = (repeated,)
        moment._qubit_to_op = dict.fromkeys(self._iteration_qubits, repeated)
        return moment


def grover_circuit(oracle: Oracle, iterations: int, *, measure: bool = True) -> cirq.Circuit:
    """Grover's circuit for an oracle. It measures the register under the key "x"."""
    return GroverCircuits(oracle).circuit(iterations, measure)


def diffuser(oracle: Oracle) -> cirq.FrozenCircuit:
    """The circuit for 2|u><u| - I on an oracle's register, u being the uniform state."""
    return GroverCircuits(oracle).diffuser
