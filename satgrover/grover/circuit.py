"""Grover circuits: superposition, repeated oracle and diffuser, measurement."""

from __future__ import annotations

import cirq

from satgrover import limits
from satgrover.errors import LimitError
from satgrover.gates.controlled import phase_ancillas
from satgrover.gates.emit import to_circuit
from satgrover.gates.qubits import spare_qubits
from satgrover.grover.diffuser import diffuser_steps, zero_reflection
from satgrover.grover.preparation import around, check_on_register, checked_preparation
from satgrover.messages import command
from satgrover.oracle.oracle import Oracle, checked_oracle
from satgrover.support.arguments import whole_number

KEY = "x"


class GroverCircuits:
    """The circuits for one oracle. They share their parts, so a backend can cache on them.

    They hold gates and qubits alone, since backends are given them. With an `exponent` other
    than 1, oracle and diffuser mark with exp(i pi exponent).

    Attributes:
        register: The search qubits.
        qubits: The oracle's qubits, and an ancilla for the diffuser if it needs one and finds none.
        preparation: What makes that state from |0..0>, unless it is H on every qubit.
        call: The oracle's circuit.
        diffuser: The reflection about the starting state, on the oracle's clean ancillas.
        iteration: The oracle, then the diffuser.
    """

    def __init__(
        self, oracle: Oracle, exponent: float = 1.0, preparation: cirq.AbstractCircuit | None = None
    ) -> None:
        self.register = checked_oracle(oracle).search_qubits
        if not (size := len(self.register)):
            raise nothing_to_search()
        limits.SEARCH_QUBITS.check(size, "the search")
        oracle = oracle if exponent == 1 else oracle.with_exponent(exponent)
        self.call, self.qubits = oracle.circuit, oracle.qubits
        if len(oracle.ancillas) < phase_ancillas(size):
            self.qubits += spare_qubits(self.qubits, 1)
        clean = range(size, len(self.qubits))
        self.preparation = None if preparation is None else checked_preparation(preparation)
        if self.preparation is None:
            self.diffuser = to_circuit(diffuser_steps(size, clean, exponent), self.qubits)
            self.superposition = cirq.Moment(cirq.H.on_each(self.register))
        else:
            check_on_register(self.preparation, self.register)
            at_zero = to_circuit(zero_reflection(size, clean, exponent), self.qubits)
            self.diffuser = around(self.preparation, at_zero)
            self.superposition = cirq.Moment(cirq.CircuitOperation(self.preparation))
        self.iteration = cirq.FrozenCircuit.from_moments(*self.call, *self.diffuser)
        self.measurement = cirq.Moment(cirq.measure(*self.register, key=KEY))

    def circuit(self, iterations: int, measure: bool = True) -> cirq.Circuit:
        """The whole circuit. The iterations are one repeated subcircuit, however many."""
        moments = [self.superposition]
        if count := whole_number(iterations, "iterations"):
            repeated = cirq.CircuitOperation(self.iteration, count, use_repetition_ids=False)
            moments.append(cirq.Moment.from_ops(repeated))
        if measure:
            moments.append(self.measurement)
        return cirq.Circuit.from_moments(*moments)


def nothing_to_search() -> LimitError:
    """The refusal to run a circuit on an empty register."""
    return LimitError(
        "there is no circuit to run: the formula has no variables, or the guide or the "
        "reduction left none to search",
        "leave those out",
        "use " + command("solve") + " for the answer",
    )


def grover_circuit(
    oracle: Oracle,
    iterations: int,
    *,
    measure: bool = True,
    preparation: cirq.AbstractCircuit | None = None,
) -> cirq.Circuit:
    """Grover's circuit for an oracle. It measures the register under the key "x".

    A `preparation`, any unitary circuit on the register, takes the place of the layer of H, and
    the diffuser reflects about its state.
    """
    return GroverCircuits(oracle, preparation=preparation).circuit(iterations, measure)


def diffuser(
    oracle: Oracle, *, preparation: cirq.AbstractCircuit | None = None
) -> cirq.FrozenCircuit:
    """The circuit for 2|u><u| - I on an oracle's register, u being uniform or else prepared."""
    return GroverCircuits(oracle, preparation=preparation).diffuser
