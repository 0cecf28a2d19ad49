"""A preparation on a processor, and in its journal."""

import cirq
import numpy as np
import pytest
from hypothesis import given, settings

import satgrover as sg
from satgrover.backends.google.compiler.driver import DeviceCompiler
from satgrover.backends.google.virtual import virtual_processor
from satgrover.gates.emit import to_circuit
from satgrover.gates.read import StepReader
from satgrover.gates.synthesis import synthesised
from tests.helpers import INSTANCES, dense_register, preparations

pytestmark = pytest.mark.filterwarnings("ignore:Predictions assume")

LINE = cirq.LineQubit.range(3)
TINY = INSTANCES / "tiny.cnf"


def tilted(angle):
    return cirq.Circuit(cirq.ry(angle).on_each(LINE[:2]))


@settings(max_examples=15)
@given(preparations(LINE))
def test_any_gate_becomes_steps(preparation):
    reader = StepReader(LINE)
    steps = [step for op in preparation.all_operations() for step in synthesised(reader, op)]
    ours = to_circuit([step for step in steps if step.wires], LINE).unitary(LINE)
    assert cirq.allclose_up_to_global_phase(ours, preparation.unitary(LINE), atol=1e-6)


@pytest.mark.usefixtures("quick_routing")
@settings(max_examples=6)
@given(preparations(LINE, most=4))
def test_the_routed_circuit_has_the_logical_distribution(preparation):
    circuit = sg.grover_circuit(sg.marked_oracle(["110"]), 1, preparation=preparation)
    *gates, (end,) = DeviceCompiler(virtual_processor("willow_pink")).compile(circuit).circuit
    routed = cirq.Circuit(gates)
    order = [*end.qubits, *(routed.all_qubits() - set(end.qubits))]
    state = routed.final_state_vector(qubit_order=order, dtype=np.complex128)
    expected = abs(dense_register(circuit[:-1], LINE)) ** 2
    assert np.allclose((abs(state.reshape(8, -1)) ** 2).sum(axis=1), expected, atol=1e-6)


@pytest.mark.usefixtures("quick_routing")
def test_the_virtual_machine_comes_near_the_prepared_ideal():
    result = sg.sample(TINY, 1, 2000, backend="qvm", preparation=tilted(1.0), seed=1)
    ideal = np.sin(3 * np.arcsin(np.sin(0.5) ** 2)) ** 2
    assert (result.ideal_success, result.guessing_rate) == (pytest.approx(ideal), 0.25)
    assert result.success_rate == pytest.approx(result.predicted_success, abs=0.05)


def test_a_journal_resumes_with_its_own_preparation_only(fake):
    place = {"backend": "engine", "project": "lab", "processor": "chip", "seed": 1}
    first = sg.sample(TINY, 1, 100, preparation=tilted(1.0), journal="run.jsonl", **place)
    again = sg.sample(TINY, 1, 100, preparation=tilted(1.0), resume="run.jsonl", **place)
    assert (again.counts, len(fake.executed)) == (first.counts, 1)
    for other in (tilted(1.1), None):
        with pytest.raises(sg.FileError, match="with a preparation of its own;"):
            sg.sample(TINY, 1, 100, preparation=other, resume="run.jsonl", **place)
