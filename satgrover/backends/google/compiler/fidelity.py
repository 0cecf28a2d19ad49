"""Predict a circuit's fidelity from the calibration, and find the qubits where it is highest."""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Sequence

from satgrover.backends.google.compiler.native import Layers
from satgrover.backends.google.processor import Processor
from satgrover.support.runtime.deadline import check_deadline

_BEAM = 200

Placement = dict[int, int]


class Exposure:
    """How much of each source of error a routed circuit meets, site by site.

    Attributes:
        nanos: The time from the first gate to the measurement.
    """

    def __init__(self, layers: Layers, measured: Sequence[int], processor: Processor) -> None:
        self._processor, self._measured = processor, set(measured)
        self._gates: Counter[int] = Counter()
        self._czs: dict[int, Counter[int]] = {site: Counter() for site in measured}
        first: dict[int, float] = {}
        last: dict[int, float] = {}
        self.nanos = 0.0
        for layer in layers:
            began = self.nanos
            self.nanos += processor.cz_nanos if layer[0].matrix is None else processor.gate_nanos
            for gate in layer:
                for site in gate.wires:
                    first.setdefault(site, began)
                    last[site] = self.nanos
                    self._czs.setdefault(site, Counter()).update(set(gate.wires) - {site})
                if gate.matrix is not None:
                    self._gates.update(gate.wires)
        last.update(dict.fromkeys(measured, self.nanos))
        # A gate's calibrated error covers the time that it takes.
        self._idle = {
            site: last[site]
            - first.get(site, self.nanos)
            - self._gates[site] * processor.gate_nanos
            - partners.total() * processor.cz_nanos
            for site, partners in self._czs.items()
        }

    def best_placement(self) -> tuple[float, Placement]:
        """The chance of no error at all, and the sites to move to for it, with couplers intact."""
        order = self._connected_order()
        stay: tuple[float, Placement] = (0.0, {})
        beam = [stay]
        for site in order:
            check_deadline()
            grown = [
                (loss + more, {**placement, site: goal})
                for loss, placement in beam
                for goal in self._goals(site, placement)
                if (more := self._loss(site, goal, placement)) < math.inf
            ]
            # Staying put always fits, so it is kept however poor it looks.
            stay = (stay[0] + self._loss(site, site, stay[1]), {**stay[1], site: site})
            # Sites without a CZ come last, and each can simply take the best place left.
            beam = heapq.nsmallest(_BEAM if self._czs[site] else 1, grown, key=lambda e: e[0])
        loss, placement = min([*beam, stay], key=lambda entry: entry[0])
        return math.exp(-loss), placement

    def _connected_order(self) -> list[int]:
        """Sites with the most CZs to those before them come first, so that misfits show early."""
        order: list[int] = []
        rest = dict(self._czs)
        while rest:
            order.append(max(rest, key=lambda s: (sum(rest[s][o] for o in order), rest[s].total())))
            del rest[order[-1]]
        return order

    def _goals(self, site: int, placement: Placement) -> list[int]:
        anchor = next((placement[other] for other in self._czs[site] if other in placement), None)
        neighbours = self._processor.neighbours
        near = range(len(neighbours)) if anchor is None else neighbours[anchor]
        return [goal for goal in near if goal not in placement.values()]

    def _loss(self, site: int, goal: int, placement: Placement) -> float:
        """Minus the logarithm of the fidelity, for one more site."""
        processor = self._processor
        loss = self._gates[site] * processor.gate_error[goal]
        loss += self._idle[site] * processor.idle_error[goal]
        if site in self._measured:
            loss += processor.readout_error[goal]
        for other, czs in self._czs[site].items():
            if other in placement:
                loss += czs * processor.cz_error.get((goal, placement[other]), math.inf)
        return loss
