"""Reduction and recoding of XORs, cardinalities and small gates, against brute force."""

import random
from itertools import combinations, product

import numpy as np
import pytest
from pysat.solvers import Glucose4

import satgrover as sg
from benchmarks import encodings
from satgrover.encoding.certificates import one_way_signals
from satgrover.encoding.reduce.reduction import reduce_formula
from satgrover.problem.cnf import as_cnf
from tests.encoding.pinned import reduce_as_released
from tests.helpers import (
    FUZZ,
    INSTANCES,
    brute_force_models,
    oracle_diagonal,
    projected_models,
    structured_formula,
)
from tests.oracle.cases import marked_models


@pytest.mark.parametrize("seed", range(20 * FUZZ))
def test_each_reduction_keeps_what_it_promises(seed):
    rng = random.Random(seed)
    for formula in (structured_formula(rng) for _ in range(8)):
        models, strategy = (
            brute_force_models(formula),
            rng.choice(["textbook", "compact", "shallow"]),
        )
        for options in ({}, {"reduce": True}, {"recode": True}):
            oracle = sg.compile_oracle(formula, strategy, **options)
            found = marked_models(oracle)
            assert sg.prove_oracle(oracle, formula).proved is True
            if not one_way_signals(oracle.problem):
                assert sorted(found) == models
                continue
            assert len(set(map(tuple, found))) == len(found) and bool(found) == bool(models)
            assert all(model in models for model in found)
            if formula.projection is not None:
                shown = {tuple(model[v - 1] for v in formula.projection) for model in found}
                assert sorted(map(list, shown)) == projected_models(formula)


@pytest.mark.parametrize("seed", range(5 * FUZZ))
def test_the_solvers_clauses_have_the_same_models(seed):
    rng = random.Random(seed)
    for formula in (structured_formula(rng) for _ in range(20)):
        cnf, size = as_cnf(formula), formula.num_variables
        always = [[v, -v] for v in range(1, size + 1)]
        with Glucose4(bootstrap_with=[*always, *cnf.clauses]) as solver:
            found = sorted(model[:size] for model in solver.enum_models())
        assert found == brute_force_models(formula)


def test_a_counter_propagates_as_soon_as_its_bound_is_met():
    with Glucose4(bootstrap_with=as_cnf(sg.Formula(at_most=[(range(1, 8), 3)])).clauses) as solver:
        for true in combinations(range(1, 8), 3):
            forced = {literal for literal in solver.propagate(true)[1] if abs(literal) < 8}
            assert forced == {v if v in true else -v for v in range(1, 8)}


@pytest.mark.parametrize("inputs", [2, 3, 4, 6])
def test_any_small_gate_is_found_under_any_numbering(inputs):
    rng = random.Random(inputs)
    for _ in range(10):
        output, *others = variables = rng.sample(range(1, inputs + 2), inputs + 1)
        rows = product(*((v, -v) for v in others))
        formula = sg.Formula([[*row, rng.choice((output, -output))] for row in rows])
        oracle = sg.compile_oracle(formula, reduce=True)
        assert len(oracle.search_qubits) < len(variables)
        assert sorted(marked_models(oracle)) == brute_force_models(formula)


def test_a_full_adder_whose_sum_is_written_through_its_carry():
    a, b, c, carry, total = range(1, 6)
    half = [[-x, -y, carry] for x, y in combinations((a, b, c), 2)]
    half += [[-x, carry, total] for x in (a, b, c)] + [[-a, -b, -c, total]]
    formula = sg.Formula([*half, *([-i for i in clause] for clause in half), [carry, total]])
    problem = reduce_formula(formula)
    assert (problem.names, len(problem.clauses)) == (("x1", "x2", "x3"), 1)
    assert [gate.kind for gate in problem.gates] == ["maj", "xor"]


def test_a_linear_system_leaves_its_free_variables():
    rng = random.Random(0)
    xors = [rng.sample(range(1, 61), 30) for _ in range(55)]
    formula = sg.Formula([[1, 2, 3]], xors=xors)
    result = sg.compile_report(formula, reduce=True, prove=True)
    assert (result.search_qubits, result.proved) == (5, True)


@pytest.mark.parametrize(
    ("formula", "most"),
    [
        (encodings.feistel(12, 6), 12),
        (encodings.feistel(12, 6, xor_lines=True), 12),
        (encodings.add_rotate_xor(12, 4), 12),
        (encodings.substitution_network(8, 3), 8),
        (encodings.factoring(59, 61), 12),
        (encodings.quadratic_system(10), 10),
    ],
    ids=["feistel", "feistel-xor", "arx", "s-boxes", "factoring", "quadratic"],
)
def test_circuits_are_searched_by_their_inputs(formula, most):
    result = sg.solve(formula, reduce=True, seed=1)
    assert (result.status, result.search_qubits <= most) == ("SAT", True)
    assert sg.compile_report(formula, reduce=True, prove=True).proved is True


@pytest.mark.parametrize("projected", [True, False])
@pytest.mark.parametrize(
    "encoding",
    ["pairwise", "seqcounter", "sortnetwrk", "cardnetwrk", "bitwise", "ladder", "totalizer"],
)
def test_queens_take_a_code_a_row_in_any_encoding(encoding, projected):
    formula = encodings.encoded(encodings.queens(5), encoding, projected)
    result = sg.compile_report(formula, recode=True, prove=True)
    assert (result.search_qubits <= 15, result.proved) == (True, True)


@pytest.mark.parametrize("encoding", ["seqcounter", "cardnetwrk", "totalizer", "mtotalizer"])
def test_projected_models_survive_each_encoding(encoding):
    native = sg.Formula([[1, 2], [3, 4, 5]], at_most=[(range(1, 7), 2), ([-1, -3, -5, -6], 2)])
    formula = encodings.encoded(native, encoding)
    result = sg.solve(formula, recode=True, all_models=True, projected=True, seed=1)
    assert result.models == brute_force_models(native)
    assert result.search_qubits <= 6 or encoding == "mtotalizer"


def test_a_coded_bit_is_named_for_the_literals_that_set_it():
    formula = sg.Formula(
        [[1, 2, -3, 4, 5]], at_most=[([1, 2, -3, 4, 5], 1)], projection=range(1, 6)
    )
    oracle = sg.compile_oracle(formula, recode=True)
    assert oracle.problem.names == ("x2|x4", "!x3|x4", "x5")
    assert oracle.model("010") == [-1, -2, -3, -4, -5]
    assert np.isclose(oracle_diagonal(oracle), -1).sum() == 5


def test_the_reduction_says_what_it_removed():
    (note,) = reduce_formula(sg.Formula([[1], [2, -3], [-2, 3], [2, 4, 5]], 6)).notes
    assert note.endswith("6 to 3 qubits; variables: 1 forced, 1 equal to another, 1 unused.")
    assert "removed nothing" in sg.solve([[1, 2, 3]], reduce=True, seed=1).notes[-1]
    assert "removed nothing" in sg.compile_report([[1, 2, 3]], reduce=True).notes[-1]


def test_the_first_releases_register_can_still_be_had():
    """The values are those that release 1.0.0 gives."""
    registers = {
        "factoring": sg.read_dimacs(INSTANCES / "factoring.cnf"),
        "queens": sg.read_dimacs(INSTANCES / "queens.cnf"),
        "adders": encodings.factoring(5, 7),
        "cipher": encodings.feistel(8, 4),
    }
    assert {name: " ".join(reduce_as_released(f).names) for name, f in registers.items()} == {
        "factoring": "x2 x3",
        "queens": "x1 x2 x3 x4 x6 x7 x8 x9 x11 x12 x13 x14 x16 x17 x18 x19 x21 x22 x23 x24",
        "adders": "x2 x3",
        "cipher": "x1 x2 x3 x4 x5 x6",
    }
