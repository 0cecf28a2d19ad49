import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given

import satgrover as sg
from tests.helpers import (
    FUZZ,
    brute_force_models,
    formulas,
    oracle_diagonal,
    public_file,
)

GATES = {
    "and": lambda o, a, b, c: [[-o, a], [-o, b], [o, -a, -b]],
    "or3": lambda o, a, b, c: [[o, -a], [o, -b], [o, -c], [-o, a, b, c]],
    "xor": lambda o, a, b, c: [[-o, a, b], [-o, -a, -b], [o, -a, b], [o, a, -b]],
    "ite": lambda o, s, t, e: [[-s, -t, o], [-s, t, -o], [s, -e, o], [s, e, -o]],
    "copy": lambda o, a, b, c: [[-o, a], [o, -a]],
}


def random_circuit(rng, inputs=4, gates=6):
    def literals(below, count):
        return [rng.choice((v, -v)) for v in rng.sample(range(1, below), count)]

    total = inputs + gates
    clauses = [literals(total + 1, rng.randint(1, 3)) for _ in range(rng.randint(1, 3))]
    for output in range(inputs + 1, total + 1):
        clauses += GATES[rng.choice(list(GATES))](output, *literals(output, 3))
    return sg.Formula(clauses, total)


def assert_same_models(formula, strategy, budget=None):
    oracle = sg.compile_oracle(formula, strategy, reduce=True, max_qubits=budget)
    size = len(oracle.search_qubits)
    marked = np.isclose(oracle_diagonal(oracle), -1)
    found = [
        model
        for bits, hit in zip(product((0, 1), repeat=size), marked, strict=True)
        if hit
        for model in oracle.problem.models(bits)
    ]
    assert sorted(found) == brute_force_models(formula)
    assert sg.prove_oracle(oracle, formula).proved is True
    return size


@given(formulas(max_variables=7, max_clauses=12, max_width=3))
def test_models_stay_one_to_one(formula):
    assert_same_models(formula, "compact")


@pytest.mark.parametrize("seed", range(25 * FUZZ))
def test_gates_are_computed_and_not_searched(seed):
    formula = random_circuit(random.Random(seed))
    for strategy, budget in [
        ("textbook", None),
        ("compact", None),
        ("shallow", None),
        ("compact", 14),
    ]:
        assert assert_same_models(formula, strategy, budget) <= 4


@pytest.mark.parametrize("gate", GATES)
def test_each_gate_is_recovered_under_any_numbering(gate):
    formula = sg.Formula([*GATES[gate](1, -3, 4, 2), [1, 2, -3, 4]])
    assert assert_same_models(formula, "compact") == 3


def test_two_choices_on_one_selector_in_a_row():
    formula = sg.Formula([*GATES["ite"](5, 1, 2, 3), *GATES["ite"](6, 1, 4, 5), [2, 3, 4, 6]])
    assert assert_same_models(formula, "compact") == 4


def test_nothing_left_to_search_is_not_credited_to_grover():
    result = sg.solve(sg.Formula([[1], [-1, 2], [-2, -3]], 4), reduce=True, all_models=True, seed=1)
    assert (result.found_by, result.search_qubits, result.rounds) == ("reduction", 0, [])
    assert result.models == [[1, 2, -3, -4], [1, 2, -3, 4]]
    assert "not Grover" in result.notes[0]
    refuted = sg.solve([[1, -2], [-1, 2], [1, 2], [-1, -2]], reduce=True)
    assert (refuted.status, refuted.search_qubits) == ("UNSAT", 0)


def test_a_stated_count_is_of_the_whole_formula():
    formula = sg.Formula([[1, 2, 3], [-1, -2, -3], [-1, 2, 3], [1, -2, 3], [1, 2, -3]], 6)
    result = sg.solve(formula, reduce=True, solutions=24, schedule="exact", seed=0)
    assert (result.status, result.search_qubits, len(result.rounds)) == ("SAT", 2, 1)


@pytest.mark.parametrize(
    ("name", "most", "status"),
    [("prime121", 12, "SAT"), ("prime25", 8, "SAT"), ("add4", 8, "UNSAT")],
)
def test_public_circuits(name, most, status):
    path = public_file(f"circuits/{name}.cnf")
    result = sg.solve(path, reduce=True, seed=1)
    assert (result.status, result.search_qubits <= most) == (status, True)
    assert sg.compile_report(path, reduce=True, prove=True).proved is True


def test_results_say_which_variables_the_bits_stand_for():
    formula = sg.Formula([[1], [-2], [3, -5]], 5)
    for run in (sg.sample, sg.compile_report, sg.trace):
        assert (run(formula, reduce=True).names, run(formula).names) == (["x3", "x5"], None)
    with pytest.raises(sg.LimitError, match="reduction left none"):
        sg.sample([[1], [2]], reduce=True)
    with pytest.raises(sg.LimitError, match="no variables"):
        sg.trace([])
