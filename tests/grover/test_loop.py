import random
from concurrent.futures import ThreadPoolExecutor
from statistics import mean, stdev

import cirq
import mpmath
import numpy as np
import pytest
from hypothesis import given
from pysat.formula import CNF

import satgrover as sg
from satgrover.grover.loop import Search, Target
from satgrover.grover.schedules import CAPPED_ROUND_MISS, Schedule
from satgrover.run.options import Options
from satgrover.run.runner import Runner
from satgrover.solvers.check import ModelChecker
from tests.helpers import EXPECTED_COSTS, INSTANCES, brute_force_models, formulas, satisfies

UNSAT = INSTANCES / "random_20_unsat.cnf"


class Stuck(cirq.Sampler):
    """Always measures zeros, and records how many iterations it was asked for."""

    def __init__(self):
        self.queries = 0

    def run_sweep(self, program, params, repetitions=1):
        *body, last = program.all_operations()
        # One H opens the circuit, and each diffuser has two.
        self.queries += repetitions * (body.count(cirq.H(last.qubits[0])) // 2)
        zeros = np.zeros((repetitions, len(last.qubits)), np.int8)
        return [cirq.ResultDict(measurements={"x": zeros})]


def test_bounds_cap_and_stop_rule():
    result = sg.solve(UNSAT, seed=1)
    bounds = [r.bound for r in result.rounds]
    assert bounds[:11] == [0, 1, 2, 3, 4, 5, 7, 9, 12, 15, 19]
    assert (max(bounds), bounds.count(804)) == (804, 30)
    assert all(1 <= r.iterations <= r.bound for r in result.rounds if 0 < r.bound < 804)
    assert result.oracle_queries == sum(r.iterations * r.shots for r in result.rounds)
    assert (result.status, result.model, result.proved_by) == ("UNSAT", None, "PySAT cadical195")
    assert result.miss_probability == pytest.approx(0.625**30)


@pytest.mark.long
@pytest.mark.parametrize(("size", "solutions", "queries", "rounds"), EXPECTED_COSTS)
def test_mean_cost_agrees_with_the_exact_expectation(size, solutions, queries, rounds):
    strings = {format(x, f"0{size}b") for x in random.Random(0).sample(range(2**size), solutions)}
    target, sampler = Target(sg.marked_oracle(sorted(strings))), sg.ExactSampler(seed=0)
    runs = [Runner(Options(sampler=sampler, seed=seed)) for seed in range(200)]
    for run in runs:
        assert Search(run).find(target, lambda bits: "".join(map(str, bits)) in strings, Schedule())
    for costs, expected in (
        ([r.oracle_queries for r in runs], queries),
        ([len(r.rounds) for r in runs], rounds),
    ):
        assert abs(mean(costs) - expected) < 3 * stdev(costs) / len(costs) ** 0.5


@pytest.mark.parametrize("size", range(1, 13))
def test_a_capped_round_succeeds_as_often_as_the_stop_rule_assumes(size):
    cap = max(1, int(np.pi * 2 ** (size / 2) / 4))
    angles = np.arcsin(np.sqrt(np.arange(1, 2**size + 1) / 2**size))
    success = np.sin(np.outer(angles, 2 * np.arange(cap + 1) + 1)) ** 2
    assert success.mean(axis=1).min() >= 1 - CAPPED_ROUND_MISS - 1e-12


@given(formulas(min_variables=1))
def test_verdicts_equal_brute_force(formula):
    models = brute_force_models(formula)
    result = sg.solve(formula, seed=1)
    assert result.status == ("SAT" if models else "UNSAT")
    assert result.model in (models or [None])


def test_no_variables():
    assert (sg.solve([]).model, sg.solve([]).found_by) == ([], "evaluation")
    assert sg.solve([[]]).status == "UNSAT"


def test_pysats_model_is_never_shown_as_grovers():
    sampler = Stuck()
    result = sg.solve([[1, 2], [3, 4], [-1, 5]], sampler=sampler, seed=1)
    assert (result.status, result.model, result.miss_probability) == ("UNKNOWN", None, None)
    assert "PySAT finds the formula satisfiable" in result.notes[0]
    assert result.oracle_queries == sampler.queries > 0


def test_the_check_does_not_complete_a_partial_assignment():
    check = ModelChecker(sg.Formula([[1, 2], [-1, 3]], 4))
    assert [check(m) for m in ([1, -2, 3, 4], [1, -2, -3, 4], [1], [])] == [
        True,
        False,
        False,
        False,
    ]


def test_a_known_count():
    result = sg.solve(INSTANCES / "random_20.cnf", solutions=2, seed=1)
    assert [(r.iterations, r.verified) for r in result.rounds] == [(568, True)]
    assert sg.optimal_iterations(7, 19) == 1


def test_a_wrong_count_warns_and_falls_back():
    with pytest.warns(sg.SatGroverWarning, match="probably wrong"):
        result = sg.solve(INSTANCES / "random_20.cnf", solutions=2**18, seed=1)
    assert result.status == "SAT"


def test_stop_rules_end_in_unknown():
    result = sg.solve(UNSAT, max_queries=100, seed=1)
    assert (result.status, result.proved_by) == ("UNKNOWN", None)
    assert 0 < result.oracle_queries <= 100
    assert sg.solve(UNSAT, timeout=1e-9).status == "UNKNOWN"


def test_the_reported_seed_gives_the_same_result():
    first = sg.solve(INSTANCES / "queens.cnf")
    assert sg.solve(INSTANCES / "queens.cnf", seed=first.seed) == first


def test_every_kind_of_input():
    clauses = [[1, -2], [2, 3], [-1, -3]]
    for source in (clauses, np.array(clauses), CNF(from_clauses=clauses)):
        result = sg.solve(source, seed=np.int64(1), max_queries=np.int32(1000))
        assert satisfies(sg.Formula(clauses), result.model)


@pytest.mark.parametrize(
    "options",
    [
        {"seed": -1},
        {"seed": 1.5},
        {"solutions": -1},
        {"solutions": 5},
        {"error": 0},
        {"error": float("nan")},
        {"max_queries": -1},
        {"max_qubits": 0},
        {"timeout": -1},
        {"memory": "lots"},
        {"backend": "abacus"},
        {"oracle": "delphi"},
        {"sampler": "cirq"},
        {"on_round": 3},
    ],
    ids=str,
)
def test_bad_arguments_get_our_error(options):
    with pytest.raises(sg.ArgumentError):
        sg.solve([[1, 2]], **options)


def test_a_ready_made_oracle_for_something_else_gets_no_bound():
    wanted, other = sg.Marked(["1" * 14]), sg.marked_oracle(["0" * 14])
    result = sg.solve(wanted, oracle=other, seed=1)
    assert (result.status, result.miss_probability) == ("UNKNOWN", None)
    with pytest.raises(sg.LimitError, match="14 qubits"):
        sg.solve(wanted, oracle=other, max_qubits=14)
    with pytest.raises(sg.ArgumentError, match="pass a strategy"):
        sg.solve(wanted, oracle=other, all_models=True)


def test_exact_search_reports_the_circuit_that_ran():
    assert (
        sg.solve(sg.Marked(["001", "010", "100"]), schedule="exact", solutions=3, seed=1).qubits
        == 5
    )


def test_closed_forms_keep_their_precision_to_themselves():
    sizes = [4, 400] * 300
    with ThreadPoolExecutor(2) as threads:
        counts = list(threads.map(lambda size: sg.optimal_iterations(size, 1), sizes))
    assert counts == [3, sg.optimal_iterations(400, 1)] * 300
    assert mpmath.mp.prec == 53
