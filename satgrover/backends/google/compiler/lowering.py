"""From a logical circuit to stages that are ready for routing."""

from __future__ import annotations

from dataclasses import dataclass

import cirq

from satgrover.backends.google.compiler.lifetimes import live_steps
from satgrover.backends.google.compiler.stages import RoutingStage, cz_count, to_stages
from satgrover.backends.google.limits import DEVICE_GATES
from satgrover.errors import UnsupportedCircuitError
from satgrover.gates.controlled import narrowed
from satgrover.gates.lowering import lower_pairs
from satgrover.gates.read import StepReader
from satgrover.gates.steps import Step
from satgrover.gates.synthesis import synthesised
from satgrover.gates.timing import packed
from satgrover.gates.unrolling import unrolled, unrolled_size
from satgrover.support.runtime.collector import collector_paused
from satgrover.support.runtime.deadline import paced


@dataclass(frozen=True)
class Lowered:
    """Stages, and then `measurement` on the `measured` wires."""

    stages: list[RoutingStage]
    measured: list[int]
    measurement: cirq.MeasurementGate

    @property
    def czs(self) -> int:
        """The CZs that it would take if all qubits were coupled."""
        return sum(cz_count(stage.forms[0]) for stage in paced(self.stages))

    @property
    def cz_depth(self) -> int:
        """The layers that those would take."""
        gates = (gate for stage in paced(self.stages) for gate in stage.forms[0])
        return len(packed(gate for gate in gates if gate.matrix is None))

    @property
    def width(self) -> int:
        """The most wires that exist at once."""
        present: set[int | None] = set()
        most = 0
        for stage in paced(self.stages):
            present.update(wire for gate in stage.forms[0] for wire in gate.wires)
            most = max(most, len(present))
            present.discard(stage.closed)
        return max(most, len(present.union(self.measured)))


@collector_paused()
def lowerings(circuit: cirq.AbstractCircuit) -> list[Lowered]:
    """The ways to lower a circuit that are worth routing, the shortest first.

    A Toffoli onto a fresh ancilla takes three CZs in any case, in a form left to the router. Other
    Toffolis do so only in pairs, whose forms are fixed, and then no ancilla is given up early.
    """
    size = unrolled_size(circuit)
    DEVICE_GATES.check(size, f"the circuit, with {size:,} gates," if size < 1e15 else "the circuit")
    operations = list(unrolled(circuit).all_operations())
    gate = operations[-1].gate if operations else None
    if not isinstance(gate, cirq.MeasurementGate) or gate.confusion_map:
        raise UnsupportedCircuitError("a circuit for a processor must end in one plain measurement")
    reader = StepReader(operations[-1].qubits)
    read = [step for operation in paced(operations[:-1]) for step in synthesised(reader, operation)]
    steps = narrowed(read, spare=len(reader.qubits))

    def lowered(steps: list[Step]) -> Lowered:
        live, measured = live_steps(steps, range(gate.num_qubits()))
        return Lowered(to_stages(live), measured, gate)

    plain, paired = lowered(steps), lowered(lower_pairs(steps, range(len(reader.qubits) + 1)))
    return [paired, plain] if paired.czs < plain.czs else [plain]
