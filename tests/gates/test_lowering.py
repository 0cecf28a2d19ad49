"""Lowered and exported circuits, checked by state vector."""

import random

import cirq
import numpy as np
import pytest
from cirq.contrib.qasm_import import circuit_from_qasm

import satgrover as sg
from satgrover.gates.emit import to_circuit
from satgrover.gates.lowering import lower_clifford_t
from satgrover.gates.steps import Step, within
from tests.helpers import INSTANCES, dense_register
from tests.oracle.cases import mixed_formula, signs

CLIFFORD_T = {cirq.H, cirq.X, cirq.Z, cirq.CNOT, cirq.CZ, cirq.S, cirq.S**-1, cirq.T, cirq.T**-1}
CHOICES = [("textbook", None), ("compact", None), ("compact", 8), ("shallow", 9), ("shallow", 11)]


def on_uniform_state(circuit, register, seed=0):
    whole = cirq.Circuit(cirq.H.on_each(register), circuit.all_operations())
    return dense_register(whole, register, seed) * 2 ** (len(register) / 2)


@pytest.mark.parametrize("erase", ["unitary", "measure"])
@pytest.mark.parametrize(("strategy", "budget"), CHOICES)
@pytest.mark.parametrize("seed", range(5))
def test_lowered_oracle_has_the_exact_phase(seed, strategy, budget, erase):
    formula = mixed_formula(random.Random(seed), 5, 7 if budget else 3, widths=(2, 3, 3, 4))
    result = sg.compile_report(
        formula, strategy, max_qubits=budget, gateset="clifford-t", erase=erase
    )
    amplitudes = on_uniform_state(result.circuit, cirq.LineQubit.range(5), seed)
    np.testing.assert_allclose(amplitudes, signs(formula), atol=1e-9)

    operations = list(result.circuit.all_operations())
    gates = [op.without_classical_controls().gate for op in operations]
    unitary = [gate for gate in gates if cirq.has_unitary(gate)]
    assert set(unitary) <= CLIFFORD_T
    assert erase == "measure" or len(unitary) == len(gates)
    assert result.t_count == sum(gate in (cirq.T, cirq.T**-1) for gate in unitary)
    assert result.two_qubit_gates == sum(gate.num_qubits() == 2 for gate in unitary)
    assert result.depth == len(cirq.Circuit(operations))


@pytest.mark.parametrize("seed", range(40))
def test_phases_cancel_only_where_they_may(seed):
    """Random gates between a computation and its undoing break some pairs and not others."""
    rng = random.Random(seed)

    def gates(count, kinds):
        chosen = [rng.choice(kinds) for _ in range(count)]
        sizes = [1 if kind == "h" else rng.choice((1, 2, 3, 3)) for kind in chosen]
        return [Step(k, tuple(rng.sample(range(5), s))) for k, s in zip(chosen, sizes, strict=True)]

    steps = within(gates(8, "xxxxxh"), gates(2, "xzh"))
    qubits = cirq.LineQubit.range(5)
    before, after = (
        to_circuit(s, qubits).unitary(qubits) for s in (steps, lower_clifford_t(steps))
    )
    np.testing.assert_allclose(after, before, atol=1e-9)


def test_pairs_cost_four_t_gates_each_way_and_none_to_erase():
    path = INSTANCES / "random_20.cnf"
    unitary = sg.compile_report(path, gateset="clifford-t")
    measured = sg.compile_report(path, erase="measure")
    ands = unitary.toffolis // 2  # And one CCZ in the middle.
    assert (unitary.t_count, measured.t_count) == (8 * ands + 7, 4 * ands + 7)
    assert measured.measurements == ands


@pytest.mark.parametrize("options", [[], ["--gateset", "clifford-t"], ["--erase", "measure"]])
@pytest.mark.parametrize("suffix", [".json", ".qasm", ".qasm3"])
def test_exports_load_back_and_act_the_same(cli, tmp_path, suffix, options):
    formula = sg.Formula([[1, -2, 4], [-1, 5], [2, -4, -5], [-1, -4]], 5)  # 3 is unused.
    sg.write_dimacs(formula, tmp_path / "f.cnf")
    output = tmp_path / f"oracle{suffix}"
    assert cli("compile", tmp_path / "f.cnf", "--output", output, *options).code == 0
    if suffix == ".json":
        circuit, register = cirq.read_json(output), cirq.LineQubit.range(5)
    else:
        circuit, register = (
            circuit_from_qasm(output.read_text()),
            cirq.NamedQubit.range(5, prefix="q_"),
        )
    np.testing.assert_allclose(on_uniform_state(circuit, register), signs(formula), atol=1e-6)


@pytest.mark.parametrize("options", [{}, {"gateset": "clifford-t"}, {"erase": "measure"}])
def test_whole_grover_circuit(options):
    formula = sg.Formula([[1, 2, 3], [-1, 4], [-2, -4], [-3, 4], [-3, 1], [2, 3], [3, 4, 1]])
    result = sg.compile_report(formula, "textbook", iterations=0, **options)
    assert (result.toffolis, result.qubits, result.depth) == (0, 4, 2)
    formula = sg.Formula([[1, 2, 3], [-1, 4], [-2, -4], [-3, -4, 5]])
    result = sg.compile_report(formula, iterations=2, **options)
    *body, last = result.circuit.all_operations()
    assert cirq.measurement_key_name(last) == "x"
    assert result.depth == len(cirq.Circuit(body, last))
    amplitudes = dense_register(cirq.Circuit(body), last.qubits)
    solutions = signs(formula) < 0
    expected = sg.success_probability(5, solutions.sum(), 2)
    assert (abs(amplitudes[solutions]) ** 2).sum() == pytest.approx(expected)
