"""A processor as the compiler needs it: couplers, gate times and calibrated errors."""

from __future__ import annotations

from functools import cached_property

import cirq
import cirq_google
import networkx as nx
from cirq_google.engine.virtual_engine_factory import extract_gate_times_ns_from_device

from satgrover.backends.google import calibration as metrics
from satgrover.errors import BackendError, warn
from satgrover.messages import option
from satgrover.support.text.strings import first_few

# Willow's times, for a device specification that gives none.
_USUAL_NANOS = ((cirq.PhasedXZGate, "one-qubit gate", 25.0), (cirq.CZPowGate, "CZ", 42.0))
_NAMED_METRICS = 30


class Processor:
    """The largest connected part of a device with a calibrated CZ. Site i is `qubits[i]`.

    Args:
        modelled: Whether circuits will run under Google's noise model, which charges a cycle's
            whole error to its CZ. Otherwise the cycle's one-qubit gates are taken off.

    Attributes:
        cz_error: The Pauli error of a CZ alone, for both orders of each coupled pair of sites.
        gate_error: Each site's Pauli error for a one-qubit gate.
        idle_error: Its Pauli error for a nanosecond of waiting.
        readout_error: Its chance of a wrong reading, averaged over 0 and 1.
        assumptions: Sentences on the figures that had to be assumed. Each is also a warning.
    """

    def __init__(
        self,
        name: str,
        device: cirq_google.GridDevice,
        calibration: cirq_google.Calibration,
        modelled: bool = False,
    ) -> None:
        self.name, self.device = name, device
        reader = metrics.CalibrationReader(calibration)
        coupled = device.metadata.qubit_pairs if cirq.CZ in device.metadata.gateset else frozenset()
        by_gate = reader.on_pairs(metrics.CZ_GATE, coupled)
        couplers = by_gate or reader.on_pairs(metrics.CZ_CYCLE, coupled)
        if not couplers:
            raise _no_cz(name, calibration, has_gate=bool(coupled))
        part = max(nx.connected_components(nx.Graph(sorted(map(sorted, couplers)))), key=len)
        self.qubits: list[cirq.GridQubit] = sorted(part)
        self._read_one_qubit_figures(reader)

        site = {qubit: index for index, qubit in enumerate(self.qubits)}
        self.cz_error: dict[tuple[int, int], float] = {}
        for pair, error in couplers.items():
            if pair <= part:
                a, b = (site[qubit] for qubit in pair)
                alone = error - (self.gate_error[a] + self.gate_error[b])
                # Where nothing would be left, the whole cycle's error is still an upper bound.
                whole = by_gate or modelled or alone <= 0
                self.cz_error[a, b] = self.cz_error[b, a] = error if whole else alone
        self._graph = nx.Graph(sorted(self.cz_error))
        self.neighbours: list[list[int]] = [sorted(self._graph[s]) for s in site.values()]

        self.assumptions = reader.assumptions()
        for sentence in self.assumptions:
            warn(sentence)

    @cached_property
    def distance(self) -> list[list[int]]:
        """The couplers on a shortest path between any two sites."""
        lengths = dict(nx.all_pairs_shortest_path_length(self._graph))
        sites = range(len(self.qubits))
        return [[lengths[a][b] for b in sites] for a in sites]

    def _read_one_qubit_figures(self, reader: metrics.CalibrationReader) -> None:
        def read(metric: metrics.Metric) -> list[float]:
            return reader.on_qubits(metric, self.qubits)

        nanos = extract_gate_times_ns_from_device(self.device)
        self.gate_nanos, self.cz_nanos = (
            nanos.get(gate) or reader.assume(f"{name} time in nanoseconds", usual)
            for gate, name, usual in _USUAL_NANOS
        )
        self.gate_error = read(metrics.GATE_ERROR)
        misread = zip(read(metrics.ZERO_ERROR), read(metrics.ONE_ERROR), strict=True)
        self.readout_error = [(zero + one) / 2 for zero, one in misread]
        # Decay alone gives 1 / (2 T1). The incoherent error per gate has dephasing in it too, and
        # 3/2 turns an average error into a Pauli error.
        idling = zip(read(metrics.LIFETIME), read(metrics.INCOHERENT_ERROR), strict=True)
        self.idle_error = [max(1 / (2000 * t1), 1.5 * e / self.gate_nanos) for t1, e in idling]


def _no_cz(name: str, calibration: cirq_google.Calibration, has_gate: bool) -> BackendError:
    cause = f"the processor {name} has no calibrated CZ gate, and the circuits are built from CZ"
    remedy = "choose one that has, such as willow_pink, or another " + option("device_config")
    if not has_gate:
        return BackendError(f"{cause}; " + remedy)
    found = sorted(key for key in calibration if not key.endswith("_ERR")) or sorted(calibration)
    return BackendError(
        f"{cause}: there is no usable figure under {metrics.CZ_GATE} or {metrics.CZ_CYCLE}, and "
        f"its calibration holds {first_few(found, _NAMED_METRICS) or 'nothing'}; "
        + remedy
        + ", or upgrade satgrover if Google has renamed its metrics"
    )
