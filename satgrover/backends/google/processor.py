"""A processor as the compiler needs it: couplers, gate times and calibrated errors."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import cirq
import cirq_google
import networkx as nx
from cirq_google.engine.virtual_engine_factory import extract_gate_times_ns_from_device

from satgrover.errors import BackendError

_CZ_ERROR = "two_qubit_parallel_cz_gate_xeb_pauli_error_per_cycle"
_READINGS = ("00", "11")
# Willow's times, for a device specification that gives none.
_USUAL_NANOS: dict[type[cirq.Gate], float] = {cirq.PhasedXZGate: 25.0, cirq.CZPowGate: 42.0}


class Processor:
    """The largest connected part of a device with a calibrated CZ. Site i is `qubits[i]`.

    Attributes:
        cz_error: The Pauli error of a CZ, for both orders of each coupled pair of sites.
        gate_error: Each site's Pauli error for a one-qubit gate.
        idle_error: Its Pauli error for a nanosecond of waiting.
        readout_error: Its chance of a wrong reading, averaged over 0 and 1.
    """

    def __init__(
        self, name: str, device: cirq_google.GridDevice, calibration: cirq_google.Calibration
    ) -> None:
        self.name, self.device, self._calibration = name, device, calibration
        couplers = self._calibrated_couplers()
        part = max(nx.connected_components(nx.Graph(list(couplers))), key=len)
        self.qubits: list[cirq.GridQubit] = sorted(part)
        site = {qubit: index for index, qubit in enumerate(self.qubits)}
        self.cz_error: dict[tuple[int, int], float] = {
            (site[a], site[b]): error
            for pair, error in couplers.items()
            for a, b in (pair, pair[::-1])
            if a in part
        }
        self._graph = nx.Graph(sorted(self.cz_error))
        self.neighbours: list[list[int]] = [sorted(self._graph[s]) for s in site.values()]

        nanos = extract_gate_times_ns_from_device(device)
        self.gate_nanos, self.cz_nanos = (nanos.get(g) or t for g, t in _USUAL_NANOS.items())
        self.gate_error = self._metric("single_qubit_rb_pauli_error_per_gate")
        misread = [
            self._metric(f"single_qubit_p{b}_error", f"parallel_p{b}_error") for b in _READINGS
        ]
        self.readout_error: list[float] = [
            (zero + one) / 2 for zero, one in zip(*misread, strict=True)
        ]
        lifetimes = self._metric("single_qubit_idle_t1_micros", lowest_is_worst=True)
        incoherent = self._metric("single_qubit_rb_incoherent_error_per_gate")
        # Decay alone gives 1 / (2 T1). The incoherent error per gate has dephasing in it too, and
        # 3/2 turns an average error into a Pauli error.
        self.idle_error: list[float] = [
            max(1 / (2000 * t1) if t1 else 0.0, 1.5 * error / self.gate_nanos)
            for t1, error in zip(lifetimes, incoherent, strict=True)
        ]

    @cached_property
    def distance(self) -> list[list[int]]:
        """The couplers on a shortest path between any two sites."""
        lengths = dict(nx.all_pairs_shortest_path_length(self._graph))
        sites = range(len(self.qubits))
        return [[lengths[a][b] for b in sites] for a in sites]

    def _calibrated_couplers(self) -> dict[tuple[cirq.GridQubit, ...], float]:
        metadata = self.device.metadata
        errors = self._calibration.get(_CZ_ERROR, {}) if cirq.CZ in metadata.gateset else {}
        couplers = {
            pair: error
            for key, values in sorted(errors.items())
            if frozenset(pair := self._calibration.key_to_qubits(key)) in metadata.qubit_pairs
            and 0 <= (error := self._calibration.value_to_float(values)) < 1
        }
        if not couplers:
            raise BackendError(
                f"the processor {self.name} has no calibrated CZ gate, and the circuits are built "
                "from CZ; choose one that has, such as willow_pink, or another --device-config"
            )
        return couplers

    def _metric(self, *names: str, lowest_is_worst: bool = False) -> Sequence[float]:
        """A figure for each site. A qubit that was left out is taken to be as bad as the worst."""
        found = next((self._calibration[name] for name in names if name in self._calibration), {})
        known = {key[0]: self._calibration.value_to_float(value) for key, value in found.items()}
        worst = (min if lowest_is_worst else max)(known.values(), default=0.0)
        return [known.get(qubit, worst) for qubit in self.qubits]
