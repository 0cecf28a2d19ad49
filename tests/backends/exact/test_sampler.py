"""`ExactSampler` against `cirq.Simulator`, with each counter in turn."""

import pickle
import random
from collections import Counter

import cirq
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Minisat22
from scipy.stats import chisquare

import satgrover as sg
from tests.counting.forcing import COUNTERS, only
from tests.helpers import INSTANCES, dense_register, formulas, satisfies

X = cirq.LineQubit.range(4)
SPARE, MINUS = cirq.NamedQubit("spare"), cirq.NamedQubit("minus")
a, b, c, d = X

ORACLES = {
    "H-CCX-H": [cirq.X(b), cirq.H(c), cirq.CCX(a, b, c), cirq.H(c), cirq.X(b)],
    "kickback": [cirq.CCX(a, b, SPARE), cirq.CCX(SPARE, d, MINUS), cirq.CCX(a, b, SPARE)],
    "controlled_by": [cirq.X(MINUS).controlled_by(*X)],
    "negative controls": [cirq.Z(d).controlled_by(a, b, c, control_values=[0, 1, 0])],
    "sum of products": [
        cirq.X.controlled(control_values=cirq.SumOfProducts([[0, 1, 1], [1, 0, 0]]))(a, b, c, MINUS)
    ],
    "one Z": [cirq.Z(b)],
    "H-X-H": [cirq.H(a), cirq.X(a), cirq.H(a), cirq.CCZ(a, b, c)],
    "two on one target": [
        cirq.H(d),
        cirq.CCX(a, b, d),
        cirq.X(a),
        cirq.CCX(a, c, d),
        cirq.X(a),
        cirq.H(d),
    ],
    "swaps": [cirq.CSWAP(a, b, c), cirq.CCZ(a, b, d), cirq.CSWAP(a, b, c)],
    "undone in another way": [
        *[cirq.CCX(a, b, SPARE), cirq.CZ(SPARE, c)],
        *[cirq.X(b), cirq.CCX(a, b, SPARE), cirq.X(b), cirq.CX(a, SPARE)],
    ],
    "diagonal matrix": [cirq.MatrixGate(np.diag([1, 1, 1, -1, 1, 1, 1, 1]))(a, b, c)],
    "another phase": [cirq.CCZ(a, b, c) ** 0.4],
    "rz and Y": [cirq.Y(a), cirq.CCZ(a, b, c), cirq.Y(a), cirq.rz(2 * np.pi)(d)],
    "nothing": [],
}


def around(*inner):
    return [cirq.H.on_each(X), cirq.X.on_each(X), *inner, cirq.X.on_each(X), cirq.H.on_each(X)]


DIFFUSERS = {
    "controlled Z": around(cirq.Z(d).controlled_by(a, b, c)),
    "H-CCCX-H": around(cirq.H(d), cirq.X(d).controlled_by(a, b, c), cirq.H(d)),
    "with an ancilla": around(
        cirq.CCX(a, b, SPARE), cirq.H(d), cirq.CCX(SPARE, c, d), cirq.H(d), cirq.CCX(a, b, SPARE)
    ),
    "kickback": [
        cirq.H.on_each(X),
        cirq.X(MINUS).controlled_by(*X, control_values=[0] * 4),
        cirq.H.on_each(X),
    ],
}


def by_hand(oracle, diffuser, iterations, nested):
    body = [oracle, diffuser]
    loop = (
        cirq.CircuitOperation(cirq.FrozenCircuit(body), iterations) if nested else body * iterations
    )
    prepare = [cirq.X(MINUS), cirq.H(MINUS)]
    return cirq.Circuit(cirq.H.on_each(X), prepare, loop, prepare[::-1])


def assert_each_counter_gives(expected, circuit, register):
    for name in COUNTERS:
        with only(name):
            exact = sg.ExactSampler().state(circuit, register).state_vector()
        np.testing.assert_allclose(exact, expected, atol=1e-9, err_msg=name)


@pytest.mark.parametrize("diffuser", DIFFUSERS)
@pytest.mark.parametrize("oracle", ORACLES)
def test_circuits_written_by_hand(oracle, diffuser):
    for iterations, nested in [(1, False), (3, False), (1, True), (3, True)]:
        circuit = by_hand(ORACLES[oracle], DIFFUSERS[diffuser], iterations, nested)
        assert_each_counter_gives(dense_register(circuit, X), circuit, X)


@given(
    formulas(max_variables=4, max_clauses=4, max_width=3),
    st.sampled_from(["textbook", "compact", "shallow"]),
    st.integers(0, 3),
)
def test_compiled_circuits(formula, strategy, iterations):
    if strategy == "textbook":
        formula = sg.Formula(formula.clauses[:3], formula.num_variables)
    oracle = sg.compile_oracle(formula, strategy)
    circuit = sg.grover_circuit(oracle, iterations, measure=False)
    expected = dense_register(circuit, oracle.search_qubits)
    repacked = cirq.Circuit(cirq.unroll_circuit_op(circuit, tags_to_check=None).all_operations())
    exact = sg.ExactSampler().state(repacked, oracle.search_qubits).state_vector()
    np.testing.assert_allclose(exact, expected, atol=1e-9)
    assert_each_counter_gives(expected, circuit, oracle.search_qubits)


@pytest.mark.usefixtures("counter")
def test_samples_follow_the_distribution_in_random_order():
    oracle = sg.compile_oracle([[1, 2], [-1, 3, 5], [-2, -3], [2, -5]], "compact")
    amplitudes = dense_register(sg.grover_circuit(oracle, 2, measure=False), oracle.search_qubits)
    result = sg.ExactSampler(seed=1).run(sg.grover_circuit(oracle, 2), repetitions=40_000)
    for outcomes in (result.data["x"], result.data["x"][:8000]):
        observed = np.bincount(outcomes, minlength=32)
        assert chisquare(observed, abs(amplitudes) ** 2 * len(outcomes)).pvalue > 0.001


def test_measurements_of_any_qubits_under_any_keys():
    circuit = by_hand([cirq.X(MINUS).controlled_by(*X)], DIFFUSERS["with an ancilla"], 3, True)
    circuit.append(cirq.H(MINUS))
    circuit += cirq.Moment(
        cirq.measure(b, a, key="part", invert_mask=(True,)),
        cirq.measure(SPARE, key="spare"),
        cirq.measure(MINUS, key="coin"),
    )
    result = sg.ExactSampler(seed=2).run(circuit, repetitions=2000)
    assert result.histogram(key="part")[0b01] > 1900
    assert result.histogram(key="spare") == Counter({0: 2000})
    assert 900 < result.histogram(key="coin")[1] < 1100


def test_deleting_any_uncompute_gate_is_refused():
    oracle = sg.compile_oracle([[1, 2, -3], [-1, 4], [2, 3, 4]], "textbook")
    operations = list(oracle.circuit.all_operations())
    middle = next(
        i for i, op in enumerate(operations) if op.qubits[1:] and oracle.qubits[-1] in op.qubits
    )
    undoing = [i for i in range(middle + 1, len(operations)) if operations[i].gate == cirq.TOFFOLI]
    assert len(undoing) == 6
    for index in undoing:
        broken = sg.Oracle(cirq.Circuit(operations[:index], operations[index + 1 :]), X)
        with pytest.raises(sg.UnsupportedCircuitError, match=r"ancilla q\(\d+\) is dirty"):
            sg.ExactSampler().run(sg.grover_circuit(broken, 2))


def test_changing_a_control_changes_the_output():
    sampler = sg.ExactSampler(seed=1)
    for values in ([1, 0, 1], [1, 1, 1], [0, 0, 1]):
        oracle = sg.Oracle(cirq.Circuit(cirq.Z(d).controlled_by(a, b, c, control_values=values)), X)
        counts = sampler.run(sg.grover_circuit(oracle, 3), repetitions=100).histogram(key="x")
        assert counts.most_common(1)[0][0] == cirq.big_endian_bits_to_int([*values, 1])


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ([cirq.ry(0.3)(a)], r"operation Ry"),
        ([cirq.depolarize(0.1)(a)], "operation depolarize"),
        ([cirq.CX(a, b)], r"CX\(q\(0\), q\(1\)\): search qubit q\(1\) is not restored"),
        ([cirq.measure(a, key="early"), cirq.CZ(a, b)], "follows a measurement"),
        ([cirq.H.on_each(X), cirq.CZ(a, b), cirq.H.on_each(X)], "no diffuser"),
        ([cirq.CZ(a, b), DIFFUSERS["controlled Z"], cirq.CZ(c, d)], "different oracle"),
        ([cirq.T(a), cirq.S(b)], "third kind"),
        ([cirq.H(a)], "exact sampler cannot take"),
    ],
)
def test_another_shape_is_refused_by_name(body, message):
    circuit = cirq.Circuit(cirq.H.on_each(X), body, cirq.measure(*X, key="x"))
    with pytest.raises(sg.UnsupportedCircuitError, match=message):
        sg.ExactSampler().run(circuit)


def test_counts_past_any_machine_integer():
    target = "01" * 1100
    oracle = sg.marked_oracle([target])
    best = sg.optimal_iterations(len(target), 1)
    assert best > 2**1024
    sampler = sg.ExactSampler(seed=0)
    assert sampler.state(sg.grover_circuit(oracle, best // 2)).class_of(
        target
    ).probability == pytest.approx(0.5)
    bits = sampler.run(sg.grover_circuit(oracle, best)).measurements["x"][0]
    assert "".join(map(str, bits)) == target


@pytest.mark.parametrize("strategy", ["textbook", "compact"])
@pytest.mark.parametrize("seed", range(2))
def test_each_counter_counts_as_pysat_does(counter, strategy, seed):
    rng = random.Random(seed)
    clauses = [*sg.random_ksat(26, 100, seed=seed, planted=True).clauses, range(1, 21)]
    formula = sg.Formula(clauses + [rng.sample(range(1, 27), 5) for _ in range(5)])
    with Minisat22(bootstrap_with=formula.clauses) as solver:
        models = list(solver.enum_models())
    state = sg.ExactSampler().state(sg.grover_circuit(sg.compile_oracle(formula, strategy), 1))
    assert satisfies(formula, models[0])
    assert state.class_of([int(literal > 0) for literal in models[0]]).size == len(models)


def test_past_the_memory_limit_it_says_what_to_try():
    with pytest.raises(sg.LimitError, match=r"memory limit of 64 KiB; raise `memory`"):
        sg.sample(sg.random_ksat(60, 120, seed=0), memory="64KiB")


def test_no_formula_rides_along_in_the_circuit():
    stock = {cirq.H, cirq.X, cirq.Z, cirq.CNOT, cirq.CZ, cirq.TOFFOLI, cirq.CCZ}
    for strategy in ("textbook", "compact", "shallow"):
        circuit = sg.grover_circuit(sg.compile_oracle(INSTANCES / "random_10.cnf", strategy), 5)
        (loop,) = circuit[1]
        assert not circuit.tags
        assert not loop.circuit.tags
        assert all(not op.tags and op.gate in stock for op in loop.circuit.all_operations())
        copy = cirq.read_json(json_text=cirq.to_json(circuit))
        assert sg.ExactSampler(3).run(copy, repetitions=9) == sg.ExactSampler(3).run(
            circuit, repetitions=9
        )


def test_a_register_that_is_opened_inside_a_repeat_is_refused():
    reflect = cirq.FrozenCircuit(DIFFUSERS["controlled Z"])
    circuit = cirq.Circuit(cirq.CircuitOperation(reflect, 3), cirq.H.on_each(X), cirq.measure(*X))
    with pytest.raises(sg.UnsupportedCircuitError, match="must begin with an H"):
        sg.ExactSampler().run(circuit)


def test_a_used_sampler_pickles_and_draws_on():
    sampler, circuit = sg.ExactSampler(1), sg.grover_circuit(sg.marked_oracle(["0110"]), 2)
    sampler.run(circuit)
    copy = pickle.loads(pickle.dumps(sampler))
    assert copy.run(circuit, repetitions=50) == sampler.run(circuit, repetitions=50)


def test_a_state_pickles():
    oracle = sg.compile_oracle(INSTANCES / "random_50.cnf", "textbook")
    state = sg.ExactSampler().state(sg.grover_circuit(oracle, 3_000_000))
    copy = pickle.loads(pickle.dumps(state))
    assert (copy.classes, copy.negative_count) == (state.classes, state.negative_count)
    rows = copy.measure(50, np.random.default_rng(1))
    assert (rows == state.measure(50, np.random.default_rng(1))).all()
    assert [copy.class_of(row) for row in rows] == [state.class_of(row) for row in rows]
