"""The device circuit, run without noise by Cirq, has the logical circuit's distribution."""

import random

import cirq
import cirq_google as cg
import numpy as np
import pytest

import satgrover as sg
from satgrover.backends.google.compiler import routing
from satgrover.backends.google.compiler.driver import DeviceCompiler
from satgrover.backends.google.compiler.lowering import lowerings
from satgrover.backends.google.processor import Processor
from satgrover.backends.google.virtual import virtual_processor
from tests.backends.google.fake_engine import patch_of_willow
from tests.helpers import TRAPS, truth_table

CZ_ERROR = "two_qubit_parallel_cz_gate_xeb_pauli_error_per_cycle"
# No reordering of the variables leaves these sets of models as they are.
ASYMMETRIC = [
    sg.Formula([[1, 2], [1, -2], [-1, -2]]),
    sg.Formula([[1, 2], [-2, 3], [-1, -3, 2], [1, -3]]),
    sg.Formula([[1, -2, 3], [2, 4], [-3, -4], [-1, 2, 3]]),
]


def processor_of(spec, calibration):
    return Processor("patch", cg.GridDevice.from_proto(spec), calibration)


@pytest.fixture
def compiler(small_device, quick_routing):
    return DeviceCompiler(processor_of(*small_device))


def distribution(circuit):
    measured = circuit[-1].operations[-1].qubits
    order = [*measured, *sorted(circuit.all_qubits() - set(measured))]
    state = cirq.Simulator().simulate(circuit[:-1], qubit_order=order).final_state_vector
    return (abs(state) ** 2).reshape(2 ** len(measured), -1).sum(axis=1)


def grover_distribution(formula, iterations):
    signs = 1 - 2.0 * truth_table(formula)
    amplitudes = np.full(len(signs), len(signs) ** -0.5)
    for _ in range(iterations):
        amplitudes = 2 * (signs * amplitudes).mean() - signs * amplitudes
    return amplitudes**2


@pytest.mark.parametrize("formula", ASYMMETRIC, ids=["two", "three", "four"])
@pytest.mark.parametrize(
    ("strategy", "ancillas", "iterations"),
    [("textbook", None, 1), ("compact", None, 2), ("compact", 3, 1), ("shallow", None, 1)],
)
def test_grover_circuits_keep_their_distribution(compiler, formula, strategy, ancillas, iterations):
    budget = ancillas and formula.num_variables + ancillas
    oracle = sg.compile_oracle(formula, strategy, max_qubits=budget)
    compiled = compiler.compile(sg.grover_circuit(oracle, iterations))
    expected = grover_distribution(formula, iterations)
    np.testing.assert_allclose(distribution(compiled.circuit), expected, atol=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_random_circuits_keep_their_distribution(compiler, seed):
    rng, qubits = random.Random(seed), cirq.LineQubit.range(6)
    gates = [cirq.H, cirq.X, cirq.T, cirq.CNOT, cirq.CZ**0.3, cirq.CCZ**0.7, cirq.X.controlled(3)]

    def some(count, gates):
        chosen = rng.choices(gates, k=count)
        return [gate.on(*rng.sample(qubits, cirq.num_qubits(gate))) for gate in chosen]

    compute = some(5, [cirq.X, cirq.CNOT, cirq.TOFFOLI, cirq.TOFFOLI])
    body = [*some(4, [cirq.H, cirq.H, cirq.X]), cirq.H.on_each(qubits[:2]), *compute]
    body += [*some(2, gates), *reversed(compute), *some(3, gates), cirq.H.on_each(qubits[:3])]
    circuit = cirq.Circuit(body) + cirq.Moment(cirq.measure(*rng.sample(qubits, 4), key="x"))
    np.testing.assert_allclose(
        distribution(compiler.compile(circuit).circuit), distribution(circuit), atol=1e-5
    )


def test_every_way_of_bringing_wires_together_is_exact(compiler, monkeypatch):
    used, replay = set(), routing._replay

    def watched(layout, measured):
        trail = layout.trail
        while trail:
            trail, (kind, *details) = trail
            used.add("bridge" if kind == "cz" and details != [None] else kind)
        return replay(layout, measured)

    monkeypatch.setattr(routing, "_replay", watched)
    qubits = cirq.LineQubit.range(7)
    for rng in map(random.Random, range(5)):
        circuit = cirq.Circuit(cirq.H.on_each(qubits))
        for a, b in (rng.sample(qubits, 2) for _ in range(24)):
            circuit.append([cirq.CZ(a, b), cirq.Z(a) ** rng.random(), cirq.H(a)])
        circuit += cirq.Moment(cirq.measure(*qubits))
        routed = compiler.compile(circuit).circuit
        np.testing.assert_allclose(distribution(routed), distribution(circuit), atol=1e-5)
    assert used >= {"swap", "move", "bridge"}


def test_toffolis_paired_on_a_busy_target_take_three_czs_each(compiler):
    a, b, c = qubits = cirq.LineQubit.range(3)
    body = [cirq.T(c), cirq.TOFFOLI(a, b, c), cirq.T(c), cirq.TOFFOLI(a, b, c)]
    circuit = cirq.Circuit(cirq.H.on_each(qubits), body, cirq.Moment(cirq.H.on_each(qubits)))
    circuit.append(cirq.measure(*qubits))
    compiled = compiler.compile(circuit)
    assert compiled.two_qubit_gates <= lowerings(circuit)[0].czs == 6
    np.testing.assert_allclose(distribution(compiled.circuit), distribution(circuit), atol=1e-5)


def test_a_ccz_on_a_line_takes_seven_czs():
    qubits = cirq.LineQubit.range(3)
    layer = cirq.H.on_each(qubits)
    circuit = cirq.Circuit(layer, cirq.CCZ(*qubits), layer, cirq.measure(*qubits))
    line = DeviceCompiler(processor_of(*patch_of_willow([5], range(4, 9))))
    assert line.compile(circuit).two_qubit_gates == 7


def test_the_result_is_unrolled_native_and_measured_last(compiler):
    oracle = sg.compile_oracle(sg.read_dimacs(TRAPS / "dirty_ancillas.cnf"), "textbook")
    circuit = compiler.compile(sg.grover_circuit(oracle, 2)).circuit
    kinds = {type(op.gate) for op in circuit[:-1].all_operations()}
    assert kinds == {cirq.PhasedXZGate, cirq.CZPowGate}
    assert [cirq.measurement_key_name(op) for op in circuit[-1]] == ["x"]
    assert len(circuit) < len(list(circuit.all_operations())) / 1.5
    compiler.processor.device.validate_circuit(
        cg.CIRCUIT_SERIALIZER.deserialize(cg.CIRCUIT_SERIALIZER.serialize(circuit))
    )


def test_qubits_are_chosen_by_calibration(small_device, quick_routing):
    spec, calibration = small_device
    circuit = sg.grover_circuit(sg.marked_oracle(["100"]), 1)
    first = DeviceCompiler(processor_of(spec, calibration)).compile(circuit).circuit.all_qubits()
    metrics = {name: dict(values) for name, values in calibration.items()}
    metrics[CZ_ERROR] |= {pair: [0.2] for pair in metrics[CZ_ERROR] if first & set(pair)}
    spoilt = DeviceCompiler(processor_of(spec, cg.Calibration(metrics=metrics)))
    assert not first & spoilt.compile(circuit).circuit.all_qubits()


def test_a_qubit_without_calibrated_couplers_is_left_out(small_device):
    spec, calibration = small_device
    dead = cirq.GridQubit(5, 6)
    metrics = {m: {k: v for k, v in calibration[m].items() if dead not in k} for m in calibration}
    qubits = processor_of(spec, cg.Calibration(metrics=metrics)).qubits
    assert set(processor_of(spec, calibration).qubits) - set(qubits) == {dead}


def test_a_full_device_is_still_routed(quick_routing):
    formula = ASYMMETRIC[0]
    circuit = sg.grover_circuit(sg.compile_oracle(formula, "textbook"), 1)
    full = DeviceCompiler(processor_of(*patch_of_willow([5, 6], range(4, 7))))
    expected = grover_distribution(formula, 1)
    np.testing.assert_allclose(distribution(full.compile(circuit).circuit), expected, atol=1e-5)
    with pytest.raises(sg.LimitError, match="needs 6 qubits, and patch has 4"):
        DeviceCompiler(processor_of(*patch_of_willow([5, 6], [4, 5]))).compile(circuit)


@pytest.mark.parametrize(("iterations", "words"), [(200, "40 microseconds"), (10**30, "50,000")])
def test_a_long_circuit_is_refused(compiler, iterations, words):
    with pytest.raises(sg.LimitError, match=words):
        compiler.compile(sg.grover_circuit(sg.marked_oracle(["100"]), iterations))


def test_a_measurement_in_the_middle_is_refused(compiler):
    qubit = cirq.LineQubit(0)
    for ops in ([cirq.measure(qubit), cirq.X(qubit)], [cirq.measure(qubit)] * 2):
        with pytest.raises(sg.UnsupportedCircuitError):
            compiler.compile(cirq.Circuit(ops))


@pytest.mark.parametrize("name", ["weber", "rainbow"])
def test_a_processor_without_calibrated_cz_is_refused(name):
    with pytest.raises(sg.BackendError, match=f"{name} has no calibrated CZ"):
        virtual_processor(name)
