"""Wrap a caller's own `cirq.Sampler` as a backend."""

from __future__ import annotations

from functools import partial

import cirq

from satgrover import limits
from satgrover.backends import vendors
from satgrover.backends.exact.backend import ExactBackend
from satgrover.backends.exact.sampler import ExactSampler
from satgrover.backends.gateset import Converter
from satgrover.backends.interface import Backend, Outcome, Setup
from satgrover.backends.results import measure, request_of
from satgrover.backends.state_vector import CirqBackend, evolve
from satgrover.backends.states import Circuits, DenseReader, StateReader
from satgrover.errors import ArgumentError
from satgrover.gates.unrolling import unrolled, unrolled_size

_NOT_UNROLLED = (
    f"Past {limits.UNROLLED_GATES.most:,} gates the sampler was given the iterations as one "
    "repeated subcircuit, inside which Cirq's noise models add nothing."
)


def around(sampler: object, setup: Setup, gateset: object = None) -> Backend:
    """The backend for a caller's `sampler=` and `gateset=`."""
    if not isinstance(sampler, cirq.Sampler) or setup.name != "exact":
        raise ArgumentError("sampler must be a cirq.Sampler, and takes the place of backend")
    if not isinstance(sampler, ExactSampler):
        return ForeignBackend(setup._replace(name=type(sampler).__name__), sampler, gateset)
    if gateset is not None:
        raise ArgumentError("the exact sampler runs circuits at Toffoli level; drop gateset=")
    return ExactBackend(setup, sampler)


class ForeignBackend(Backend):
    """Its costs are not known, so oracles are chosen as for Cirq's simulator, and none refused."""

    scarce = "qubits"

    def __init__(self, setup: Setup, sampler: cirq.Sampler, gateset: object = None) -> None:
        super().__init__(setup)
        self.sampler, self._like = sampler, CirqBackend(setup._replace(name="cirq"))
        self.simulated = isinstance(sampler, cirq.SimulatesSamples) or None
        self.noiseless = bool(self.simulated) and getattr(sampler, "noise", None) is cirq.NO_NOISE
        if vendors.is_aqt_simulator(sampler):
            self.simulated, self.noiseless = True, bool(getattr(sampler, "simulate_ideal", False))
        self.most_qubits = self._like.most_qubits
        gateset = vendors.usual_gateset(sampler) if gateset is None else gateset
        self._converter = None if gateset is None else Converter(gateset)

    def price(self, circuits: Circuits) -> float:
        return self._like.price(circuits)

    def run(self, circuits: Circuits, iterations: int, shots: int) -> Outcome:
        if self._converter:
            circuit = self._converter.circuit(circuits, iterations)
        else:
            circuit = self._flat(circuits.circuit(iterations))
        if vendors.is_aqt(self.sampler):
            counts = vendors.measure_on_aqt(self.sampler, circuit, circuits.register, shots)
            return Outcome(iterations, shots, counts)
        try:
            counts = measure(self.sampler, circuit, request_of(circuit, shots))
        except ValueError as error:
            if not self._converter:
                error.add_note("If the sampler takes only certain gates, pass them as gateset=.")
            raise
        return Outcome(iterations, shots, counts)

    def _flat(self, circuit: cirq.Circuit) -> cirq.Circuit:
        """Unroll, because a noise model adds nothing inside a repeated subcircuit."""
        if unrolled_size(circuit) <= limits.UNROLLED_GATES.most:
            return unrolled(circuit)
        if _NOT_UNROLLED not in self.notes:
            self.notes.append(_NOT_UNROLLED)
        return circuit

    def states(self, circuits: Circuits) -> StateReader:
        if self.noiseless and isinstance(self.sampler, cirq.SimulatesIntermediateStateVector):
            self._like.admit(circuits, 0)
            return DenseReader(circuits, partial(evolve, self.sampler))
        return super().states(circuits)
