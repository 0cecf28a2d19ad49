"""Amplitude amplification from any start, against cirq.Simulator and the closed form."""

import math

import cirq
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chisquare

import satgrover as sg
from satgrover.grover.schedules import CAPPED_ROUND_MISS
from satgrover.grover.theory import cap_for_chance
from tests.helpers import (
    INSTANCES,
    dense_register,
    formulas,
    needs_qsim,
    preparations,
    satisfies,
    truth_table,
)

LINE = cirq.LineQubit.range(21)
a, b, c, d = LINE[:4]
ONE_MODEL = sg.Formula([[1], [-1, 2], [-2, -3], [3, 4]])  # 1101
TILTED = cirq.Circuit(
    cirq.ry(1.2).on_each(a, b, c, d), cirq.CZ(a, c) ** 0.3, cirq.ISWAP(b, d) ** 0.5
)


def tilted(qubits, chance_of_one):
    return cirq.Circuit(cirq.ry(2 * math.asin(math.sqrt(chance_of_one))).on_each(qubits))


def by_matrices(formula, preparation, register, iterations):
    start = preparation.unitary(qubit_order=register)[:, 0]
    state, signs = start, np.where(truth_table(formula), -1, 1)
    for _ in range(iterations):
        state = 2 * start * np.vdot(start, signs * state) - signs * state
    return state


def exact_vector(circuit, register):
    return sg.ExactSampler().state(circuit, register).state_vector()


@settings(max_examples=25)
@given(formulas(max_variables=4, max_clauses=5), st.data(), st.integers(0, 4))
def test_the_state_is_that_of_the_matrices_on_both_simulators(formula, data, iterations):
    oracle = sg.compile_oracle(formula)
    register = oracle.search_qubits
    preparation = data.draw(preparations(register))
    circuit = sg.grover_circuit(oracle, iterations, measure=False, preparation=preparation)
    expected = by_matrices(formula, preparation, register, iterations)
    assert np.allclose(dense_register(circuit, register), expected)
    assert np.allclose(exact_vector(circuit, register), expected)


@pytest.mark.parametrize("strategy", ["textbook", "compact", "shallow"])
def test_the_sampler_needs_only_the_gates_however_they_are_packed(strategy):
    formula = sg.Formula([[1, 2, -3], [-1, 4], [2, 3, 4], [-2, -4, 1], [-1, -2, -3, -4]])
    oracle = sg.compile_oracle(formula, strategy)
    circuit = sg.grover_circuit(oracle, 3, preparation=TILTED)
    flat = cirq.unroll_circuit_op(circuit, deep=True, tags_to_check=None)
    loop = cirq.FrozenCircuit(circuit[1].operations[0].circuit.all_operations())
    for rewritten in (
        cirq.read_json(json_text=cirq.to_json(circuit)),
        flat,
        cirq.Circuit(flat.all_operations()),
        cirq.Circuit(TILTED, cirq.CircuitOperation(loop, 3)),
    ):
        assert np.allclose(
            exact_vector(rewritten, LINE[:4]), by_matrices(formula, TILTED, LINE[:4], 3)
        )


def test_a_loop_that_reflects_about_another_state_is_still_right():
    oracle = sg.compile_oracle(ONE_MODEL, "textbook")
    circuit = sg.grover_circuit(oracle, 5, measure=False, preparation=TILTED)
    circuit[0] = cirq.Moment(cirq.rx(0.7).on_each(LINE[:4]))
    assert np.allclose(exact_vector(circuit, LINE[:4]), dense_register(circuit, LINE[:4]))
    circuit[1] = cirq.Moment(circuit[1].operations[0].repeat(10**7))
    with pytest.raises(sg.LimitError, match="no amplitude amplification"):
        exact_vector(circuit, LINE[:4])


def test_a_used_sampler_follows_a_change_of_any_part():
    sampler = sg.ExactSampler()
    for strings, preparation in (
        (["1101"], TILTED),
        (["0001"], TILTED),
        (["0001"], tilted(LINE[:4], 0.3)),
    ):
        circuit = sg.grover_circuit(
            sg.marked_oracle(strings), 2, measure=False, preparation=preparation
        )
        found = sampler.state(circuit, LINE[:4]).state_vector()
        assert np.allclose(found, dense_register(circuit, LINE[:4]))


def test_samples_follow_the_state_under_any_key_and_order():
    circuit = sg.grover_circuit(sg.compile_oracle(ONE_MODEL), 1, measure=False, preparation=TILTED)
    chances = abs(by_matrices(ONE_MODEL, TILTED, LINE[:4], 1).reshape(2, 2, 2, 2)) ** 2
    circuit.append(cirq.measure(d, a, key="part", invert_mask=(True,)))
    outcomes = sg.ExactSampler(seed=1).run(circuit, repetitions=20_000).data["part"]
    expected = chances.sum(axis=(1, 2)).T[::-1].ravel() * 20_000
    assert chisquare(np.bincount(outcomes, minlength=4), expected).pvalue > 0.001


def test_a_tiny_chance_is_amplified_in_one_step():
    register, theta = LINE[:10], math.asin(0.03**5)
    oracle, best = sg.marked_oracle(["1" * 10]), round(math.pi / (4 * theta))
    for iterations in (best // 3, best):
        circuit = sg.grover_circuit(oracle, iterations, preparation=tilted(register, 0.03))
        chance = sg.ExactSampler().state(circuit).probability("1" * 10)
        assert chance == pytest.approx(math.sin((2 * iterations + 1) * theta) ** 2, abs=1e-6)
    assert best > 10**7


@pytest.mark.slow
def test_twenty_qubits_with_hundreds_of_ancillas():
    formula = sg.read_dimacs(INSTANCES / "random_20.cnf")
    preparation = cirq.Circuit(tilted(LINE[:3], 0.9), cirq.H.on_each(LINE[3:20]))
    result = sg.solve(formula, preparation=preparation, seed=1)
    assert result.qubits > 280 and satisfies(formula, result.model)


@pytest.mark.parametrize("backend", ["exact", "cirq", pytest.param("qsim", marks=needs_qsim)])
def test_sample_gives_the_ideal_rate_of_the_prepared_state(backend):
    ideal = abs(by_matrices(ONE_MODEL, TILTED, LINE[:4], 2)[0b1101]) ** 2
    result = sg.sample(ONE_MODEL, 2, 3000, preparation=TILTED, backend=backend, seed=1)
    assert (result.ideal_success, result.guessing_rate) == (pytest.approx(ideal), 1 / 16)
    assert result.success_rate == pytest.approx(ideal, abs=0.03)
    assert abs(ideal - sg.success_probability(4, 1, 2)) > 0.2


def test_a_moved_oracle_and_a_gateset_take_it_too():
    def move(qubit):
        return cirq.GridQubit(0, -qubit.x)

    result = sg.sample(
        *(ONE_MODEL, 2, 3000),
        oracle=sg.compile_oracle(ONE_MODEL).transform_qubits(move),
        preparation=TILTED.transform_qubits(move),
        sampler=cirq.Simulator(seed=1),
        gateset=cirq.CZTargetGateset(),
    )
    ideal = abs(by_matrices(ONE_MODEL, TILTED, LINE[:4], 2)[0b1101]) ** 2
    assert result.ideal_success == pytest.approx(ideal)
    assert result.success_rate == pytest.approx(ideal, abs=0.03)


def test_a_wide_matrix_is_converted_to_a_gateset():
    matrix = cirq.MatrixGate(cirq.testing.random_unitary(16, random_state=1))
    start, sampler = cirq.Circuit(matrix.on(*LINE[:4])), cirq.Simulator(seed=1)
    gateset = cirq.CZTargetGateset()
    result = sg.sample(ONE_MODEL, 1, 2000, preparation=start, sampler=sampler, gateset=gateset)
    ideal = abs(by_matrices(ONE_MODEL, start, LINE[:4], 1)[0b1101]) ** 2
    assert result.success_rate == pytest.approx(ideal, abs=0.03)


def test_only_least_success_gives_a_bound_and_it_sets_the_cap():
    options = {"preparation": cirq.Circuit(cirq.H.on_each(a, b, c)), "seed": 1}  # Never 1101.
    loose = sg.solve(ONE_MODEL, **options)
    assert (loose.status, loose.miss_probability) == ("UNKNOWN", None)
    assert any("least_success" in note for note in loose.notes)
    oracle = sg.compile_oracle([[1], [-1], [2, 3, 4]])
    unbounded = sg.search(oracle, lambda _: False, **options)
    assert unbounded.miss_probability is None and "least_success" in unbounded.notes[0]
    broken = sg.solve(ONE_MODEL, least_success=0.25, **options)
    assert broken.miss_probability is None and "probably too high" in broken.notes[-1]
    bounded = sg.search(oracle, lambda _: False, least_success=1e-4, **options)
    assert bounded.miss_probability < 1e-6
    assert max(r.bound for r in bounded.rounds) == 78


def test_a_chance_below_the_uniform_one_is_found_with_its_cap():
    preparation = tilted(LINE[:4], 0.01)
    result = sg.solve(ONE_MODEL, preparation=preparation, least_success=9e-7, seed=1)
    assert result.model == [1, 2, -3, 4] and result.oracle_queries > 100


@pytest.mark.parametrize("least", [1, 0.7, 0.3, 0.15, 0.06, 0.01, 1e-4])
def test_a_round_at_the_cap_succeeds_as_often_as_the_bound_says(least):
    theta = np.linspace(math.asin(math.sqrt(least)), math.pi / 2, 5000)[:, np.newaxis]
    success = np.sin((2 * np.arange(cap_for_chance(least) + 1) + 1) * theta) ** 2
    assert success.mean(axis=1).min() >= 1 - CAPPED_ROUND_MISS


def test_listing_finds_the_models_that_are_prepared_and_claims_no_more():
    one_hot = cirq.Circuit(cirq.H(a), cirq.X(b), cirq.CNOT(a, b))
    result = sg.solve([[1, 2]], preparation=one_hot, all_models=True, seed=1)
    assert (result.models, result.miss_probability) == ([[-1, 2], [1, -2]], None)


def test_a_guided_oracle_is_prepared_on_its_coins():
    path = INSTANCES / "random_10.cnf"
    oracle = sg.compile_oracle(path, guide="sweep")
    options = {"oracle": oracle, "preparation": tilted(oracle.search_qubits, 0.3), "seed": 1}
    result = sg.sample(path, 1, 2000, **options)
    assert result.success_rate == pytest.approx(result.ideal_success, abs=0.03)
    assert sg.solve(path, **options).classical_guesses is None


def test_a_reduced_oracle_is_prepared_on_its_own_register():
    path = INSTANCES / "factoring.cnf"
    oracle = sg.compile_oracle(path, reduce=True)
    preparation = tilted(oracle.search_qubits, 0.6)
    assert (
        sg.solve(path, oracle=oracle, reduce=True, preparation=preparation, seed=1).status == "SAT"
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"preparation": [cirq.H(a)]}, "must be a Cirq circuit"),
        ({"preparation": cirq.Circuit(cirq.measure(a))}, "must be unitary"),
        ({"preparation": cirq.Circuit(cirq.X(a) ** sympy.Symbol("s"))}, "free symbols"),
        ({"preparation": cirq.Circuit(cirq.H(LINE[4]))}, r"LineQubit\(4\), which is not among"),
        ({"solutions": 1}, "does not give the chance"),
        ({"schedule": "exact", "solutions": 1}, "does not give the chance"),
        ({"reduce": True}, "not the formula's variables"),
        ({"guide": "sweep"}, "not the formula's variables"),
        ({"recode": True}, "not the formula's variables"),
        ({"least_success": 0.1, "all_models": True}, "cannot hold to the end"),
        ({"least_success": 0.1, "iterations": 2}, "no cap"),
        *(({"least_success": bad}, "least_success") for bad in (0, 1.5, "0.1", math.nan)),
    ],
)
def test_what_makes_no_sense_is_refused_with_the_reason(options, message):
    with pytest.raises(sg.ArgumentError, match=message):
        sg.solve(ONE_MODEL, **{"preparation": TILTED} | options)


def test_the_exact_sampler_s_limits():
    with pytest.raises(sg.LimitError, match=r"limit of 20 qubits.*cirq'` or qsim"):
        sg.solve([[21]], preparation=tilted(LINE, 0.3))
    with pytest.raises(sg.LimitError, match="memory limit of 1 MiB"):
        sg.solve([[20]], preparation=tilted(LINE[:20], 0.3), memory="1MiB")
    dirty = sg.Oracle(cirq.Circuit(cirq.TOFFOLI(a, b, LINE[9]), cirq.Z(LINE[9])), [a, b])
    with pytest.raises(sg.UnsupportedCircuitError, match=r"ancilla q\(9\) is dirty"):
        sg.ExactSampler().run(sg.grover_circuit(dirty, 2, preparation=tilted([a, b], 0.3)))
