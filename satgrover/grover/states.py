"""Read the register's state from a simulator, part of the way through a Grover circuit."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import cirq
import numpy as np
import numpy.typing as npt

from satgrover import limits
from satgrover.backends.exact.sampler import ExactSampler
from satgrover.backends.exact.state import ExactState
from satgrover.errors import UnsupportedCircuitError
from satgrover.gates.unrolling import unrolled, unrolled_size
from satgrover.grover.circuit import GroverCircuits
from satgrover.support.precise import mp

Vector = npt.NDArray[np.complexfloating]
# The state after a circuit, given the order of the qubits and the state before it.
Evolve = Callable[[cirq.Circuit, tuple[cirq.Qid, ...], Vector | int], Vector]

LISTED_QUBITS = 6
_TOLERANCE = 1e-3  # Some simulators work in single precision.


class Snapshot(NamedTuple):
    """A real state in the plane of the solutions and the other strings.

    Attributes:
        solutions: Its component along the uniform superposition of the solutions.
        others: Its component along that of the rest.
        amplitudes: Every amplitude, for a register of at most `LISTED_QUBITS`.
    """

    solutions: float
    others: float
    amplitudes: list[float] | None


class StateReader(ABC):
    """The states along one oracle's Grover circuit.

    Attributes:
        solutions: How many amplitudes the first oracle call makes negative.
    """

    solutions: int

    @abstractmethod
    def after(self, iterations: int, then_oracle: bool = False) -> Snapshot:
        """The state after some iterations, and perhaps the oracle call that begins the next."""


class ExactReader(StateReader):
    """Runs each prefix of the circuit on the exact sampler, where its length costs nothing."""

    def __init__(self, circuits: GroverCircuits, sampler: ExactSampler) -> None:
        self._circuits, self._sampler = circuits, sampler
        self._size = len(circuits.oracle.search_qubits)
        call = cirq.CircuitOperation(circuits.oracle.circuit)
        self._call = cirq.Moment.from_ops(call)
        marked = self._state(0, then_oracle=True)
        for group in marked.classes:
            sign = group.weight / abs(group.weight) if group.size and group.weight else 1
            if abs(sign.imag) > _TOLERANCE:
                raise _no_phase_oracle()
        self.solutions = marked.negative_count
        # The state does not say which class holds the solutions, so follow one known string.
        weight = marked.class_of([0] * self._size).weight.real
        self._zero_is_solution = math.copysign(1, weight) < 0

    def after(self, iterations: int, then_oracle: bool = False) -> Snapshot:
        state, total = self._state(iterations, then_oracle), 1 << self._size
        known = state.class_of([0] * self._size)
        if known.size == total:  # No oracle has told the strings apart.
            sizes = (self.solutions, total - self.solutions)
            pair = [known.weight.real * float(mp.sqrt(mp.mpf(n) / total)) for n in sizes]
        else:
            other = next(group for group in state.classes if group is not known)
            pair = [known.weight.real, other.weight.real][:: 1 if self._zero_is_solution else -1]
        listed = state.state_vector().real.tolist() if self._size <= LISTED_QUBITS else None
        return Snapshot(pair[0], pair[1], listed)

    def _state(self, iterations: int, then_oracle: bool) -> ExactState:
        moments = [*self._circuits.circuit(iterations, measure=False), *[self._call] * then_oracle]
        circuit = cirq.Circuit.from_moments(*moments)
        return self._sampler.state(circuit, self._circuits.oracle.search_qubits)


class DenseReader(StateReader):
    """Carries a state vector from step to step, and remembers what it saw."""

    def __init__(self, circuits: GroverCircuits, evolve: Evolve) -> None:
        self._evolve, self._qubits = evolve, circuits.qubits
        self._size = len(circuits.oracle.search_qubits)
        idle = cirq.Moment(cirq.I.on_each(self._qubits))  # A simulator may drop unused qubits.
        parts = (circuits.oracle.circuit, circuits.diffuser)
        self._parts = [cirq.Circuit.from_moments(idle, *unrolled(part)) for part in parts]
        self._gates = unrolled_size(circuits.iteration)
        start = cirq.Circuit.from_moments(idle, circuits.superposition)
        self._state = evolve(start, self._qubits, 0)
        uniform = self._register()
        self._state = evolve(self._parts[0], self._qubits, self._state)
        marked = self._register()
        if not np.allclose(np.abs(marked), uniform, rtol=_TOLERANCE, atol=0):
            raise _no_phase_oracle()
        self._marks = marked < 0
        self.solutions = int(self._marks.sum())
        self._seen = [self._snapshot(uniform), self._snapshot(marked)]

    def after(self, iterations: int, then_oracle: bool = False) -> Snapshot:
        limits.UNROLLED_GATES.check(iterations * self._gates, "the circuit")
        while len(self._seen) <= 2 * iterations + then_oracle:
            part = self._parts[1 - len(self._seen) % 2]
            self._state = self._evolve(part, self._qubits, self._state)
            self._seen.append(self._snapshot(self._register()))
        return self._seen[2 * iterations + then_oracle]

    def _register(self) -> npt.NDArray[np.float64]:
        """The real amplitudes where every ancilla is 0."""
        return self._state.reshape(1 << self._size, -1)[:, 0].real.astype(np.float64)

    def _snapshot(self, register: npt.NDArray[np.float64]) -> Snapshot:
        groups = (register[self._marks], register[~self._marks])
        solutions, others = (float(group.sum()) / math.sqrt(len(group) or 1) for group in groups)
        listed = register.tolist() if self._size <= LISTED_QUBITS else None
        return Snapshot(solutions, others, listed)


def _no_phase_oracle() -> UnsupportedCircuitError:
    return UnsupportedCircuitError(
        "the oracle does more than change signs; it must give each string the phase 1 or -1, and "
        "return its ancillas to 0"
    )
