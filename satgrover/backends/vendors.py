"""Support for AQT's and IonQ's samplers. Their packages are used only if already imported."""

from __future__ import annotations

import sys
from collections import Counter
from pkgutil import resolve_name

import cirq

from satgrover.backends.results import Counts, Request, measure
from satgrover.backends.states import Qubits
from satgrover.support.runtime.deadline import check_deadline


def usual_gateset(sampler: cirq.Sampler) -> cirq.CompilationTargetGateset | None:
    """The gateset of a sampler that takes no other."""
    gateset: cirq.CompilationTargetGateset | None = None
    if is_aqt(sampler):
        gateset = resolve_name("cirq_aqt.aqt_target_gateset:AQTTargetGateset")()
    elif _is_a(sampler, "cirq_ionq", "Sampler"):
        gateset = resolve_name("cirq_ionq:IonQTargetGateset")()
    return gateset


def is_aqt(sampler: cirq.Sampler) -> bool:
    """Whether it is AQT's sampler, local or remote."""
    return _is_a(sampler, "cirq_aqt", "AQTSampler")


def is_aqt_simulator(sampler: cirq.Sampler) -> bool:
    """Whether it is AQT's local simulator."""
    return _is_a(sampler, "cirq_aqt", "AQTSamplerLocalSimulator")


def measure_on_aqt(
    sampler: cirq.Sampler, circuit: cirq.Circuit, register: Qubits, shots: int
) -> Counts:
    """AQT takes no measurement gate: it measures ions 0 to n - 1, n being the qubits it sees."""
    qubits = sorted(circuit.all_qubits())
    ions: dict[cirq.Qid, int]
    ions = {q: q.x for q in qubits if isinstance(q, cirq.LineQubit) and q.x >= 0}
    places = ions if len(ions) == len(qubits) else {q: place for place, q in enumerate(qubits)}

    def on_ion(qubit: cirq.Qid) -> cirq.Qid:
        check_deadline()
        return cirq.LineQubit(places[qubit])

    gates = circuit[:-1].transform_qubits(on_ion)
    idle = set(cirq.LineQubit.range(max(places.values()) + 1)) - gates.all_qubits()
    gates.append(cirq.Z(qubit) ** 0 for qubit in sorted(idle))
    counts: Counter[tuple[int, ...]] = Counter()
    request = Request(shots, max(places.values()) + 1)
    for bits, count in measure(sampler, gates, request).items():
        check_deadline()
        counts[tuple(bits[places[qubit]] for qubit in register)] += count
    return dict(counts)


def _is_a(sampler: cirq.Sampler, package: str, name: str) -> bool:
    return package in sys.modules and isinstance(sampler, getattr(sys.modules[package], name))
