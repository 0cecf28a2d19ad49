import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import satgrover as sg
from satgrover.oracle.compiler import compile_problem
from satgrover.oracle.counter import compile_counter, counter_qubits, most_counter_qubits
from satgrover.problem.threshold import as_problem, below
from satgrover.solvers.optimum import least_cost
from tests.helpers import INSTANCES, as_model, formulas, oracle_diagonal

MEETING = INSTANCES / "meeting.wcnf"


@st.composite
def weighted_formulas(draw):
    plain = draw(formulas(max_variables=4))
    hard = draw(st.integers(0, min(2, len(plain.clauses))))
    weight = st.sampled_from([1, 2, 3, 4, 6, 7, 12, 0])
    weights = [draw(weight) for _ in plain.clauses[hard:]]
    return sg.WeightedFormula(
        plain.clauses[hard:], weights, plain.clauses[:hard], plain.num_variables
    )


def cost_of(formula, model):
    """Infinite if a hard clause is violated."""
    if not all(set(clause) & set(model) for clause in formula.hard):
        return np.inf
    pairs = zip(formula.soft, formula.weights, strict=True)
    return sum(weight for clause, weight in pairs if not set(clause) & set(model))


def all_costs(formula):
    inputs = product((0, 1), repeat=formula.num_variables)
    return np.array([cost_of(formula, as_model(bits)) for bits in inputs])


def random_wcnf(seed, variables, clauses, heaviest):
    rng, instance = random.Random(seed), WCNF()
    for index, clause in enumerate(sg.random_ksat(variables, clauses, 2, seed=seed).clauses):
        instance.append(list(clause), weight=None if index < 3 else rng.randint(1, heaviest))
    return instance


@settings(max_examples=80)
@given(weighted_formulas(), st.data())
def test_both_oracles_mark_exactly_the_cheaper_assignments(formula, data):
    costs = all_costs(formula)
    near = sorted({int(cost) + step for cost in costs[costs < np.inf] for step in (0, 1)})
    bound = data.draw(st.sampled_from([*reversed(near), None]))
    expected = np.where(costs < (np.inf if bound is None else bound), -1, 1)
    threshold = below(formula, bound)
    widths = len(compile_counter(threshold).qubits), counter_qubits(threshold)
    assert widths[0] <= widths[1] <= most_counter_qubits(formula)
    for oracle in compile_counter(threshold), compile_problem(as_problem(threshold), "textbook"):
        np.testing.assert_allclose(oracle_diagonal(oracle), expected, atol=1e-12)


def test_the_adders_are_right_at_every_bound(monkeypatch):
    monkeypatch.setattr("satgrover.problem.threshold._GROUP_VARIABLES", 4)  # Several subtotals.
    instance = random_wcnf(1, 6, 16, 5)
    formula = sg.WeightedFormula(instance.soft, instance.wght)
    costs = all_costs(formula)
    for bound in range(costs.max() + 2):
        oracle = compile_problem(as_problem(below(formula, bound)), "textbook")
        assert list(oracle_diagonal(oracle).real < 0) == list(costs < bound)


@settings(max_examples=30)
@given(weighted_formulas())
def test_odd_formulas_equal_brute_force(formula):
    result, best = sg.maxsat(formula, seed=1), all_costs(formula).min()
    if best == np.inf:
        assert (result.status, result.cost, result.model) == ("UNSAT", None, None)
    else:
        assert (result.status, result.cost) == ("OPTIMUM", best)
        assert cost_of(formula, result.model) == best


@settings(max_examples=200)
@given(weighted_formulas())
def test_the_prover_equals_brute_force(formula):
    best = all_costs(formula).min()
    assert least_cost(formula, 60) == (None if best == np.inf else best)


@pytest.mark.parametrize(("seed", "heaviest"), [(1, 1), (2, 9), (3, 1000)])
def test_the_cost_equals_rc2(seed, heaviest):
    instance = random_wcnf(seed, 8, 30, heaviest)
    result = sg.maxsat(instance, seed=np.int64(seed))
    with RC2(instance) as solver:
        solver.compute()
        assert (result.status, result.cost) == ("OPTIMUM", solver.cost)
    assert result.cost > 0
    assert result.costs == sorted(set(result.costs), reverse=True)


@pytest.mark.parametrize(
    "options",
    [{"oracle": "compact"}, {"oracle": "shallow"}, {"max_qubits": 13}],
    ids=str,
)
def test_other_oracles_reach_the_same_optimum(options):
    result = sg.maxsat(MEETING, seed=1, **options)
    assert (result.status, result.cost, result.model) == ("OPTIMUM", 3, [-1, 2, -3, 4])
    assert result.qubits <= options.get("max_qubits", 100)


def test_a_refusal_names_a_budget_that_works():
    with pytest.raises(sg.LimitError, match="`max_qubits=14` is enough"):
        sg.maxsat(MEETING, max_qubits=5, seed=1)
    assert sg.maxsat(MEETING, max_qubits=14, seed=1).cost == 3


def test_a_state_vector_runs_the_narrow_oracle():
    formula = sg.WeightedFormula([[1], [2], [-1, -2]], [3, 2, 3])
    result = sg.maxsat(formula, backend="cirq", error=0.05, seed=2)
    assert (result.status, result.model, result.oracle) == ("OPTIMUM", [1, -2], "counter")


def test_a_cost_that_rc2_beats_is_not_called_optimal():
    result = sg.maxsat([[variable] for variable in range(1, 13)], max_queries=0, seed=1)
    assert (result.status, result.proved_by) == ("SAT", None)
    assert result.cost == sum(literal < 0 for literal in result.model) > 0
    assert "RC2 finds the optimum 0" in result.notes[-1]


def test_rc2s_model_is_never_shown():
    formula = sg.WeightedFormula([], hard=[[variable] for variable in range(1, 13)])
    result = sg.maxsat(formula, max_queries=0, seed=1)
    assert (result.status, result.model) == ("UNKNOWN", None)


def test_without_rc2s_verdict_nothing_is_optimal(monkeypatch):
    monkeypatch.setattr("satgrover.limits.REFUTATION_SECONDS", 0)
    result = sg.maxsat(MEETING, seed=1)
    assert (result.status, result.cost) == ("SAT", 3)
    assert "no verdict" in result.notes[-1]


def test_a_time_out_keeps_the_best_so_far():
    def run_out(cost):
        raise sg.TimeLimitError

    result = sg.maxsat(MEETING, seed=1, on_cost=run_out)
    assert result.status == "SAT"
    assert result.costs == [cost_of(sg.read_wcnf(MEETING), result.model)]


def test_running_out_of_memory_suggests_only_what_maxsat_offers():
    with pytest.raises(
        sg.LimitError, match=r"`memory`.* or use fewer variables or smaller weights"
    ):
        hard = sg.random_ksat(50, 150, seed=1).clauses
        sg.maxsat(sg.WeightedFormula([[1]], hard=hard), memory="1KiB", seed=1)
    result = sg.maxsat(INSTANCES / "random_50.cnf", memory="256KiB", seed=1)
    assert result.status == "SAT" and result.notes[-1].endswith("`memory`, or try `reduce=True`.")


def test_no_variables():
    result = sg.maxsat(sg.WeightedFormula([[]], [7]))
    assert (result.status, result.cost, result.model) == ("OPTIMUM", 7, [])


def test_the_command_prints_as_maxsat_solvers_do(cli):
    outcome, record = (
        cli("maxsat", MEETING, "--seed", 1),
        cli("maxsat", MEETING, "--seed=1", "--json"),
    )
    lines = [line for line in outcome.out.splitlines() if not line.startswith("c ")]
    assert lines[:-2] == [f"o {cost}" for cost in record.json["costs"]]
    assert lines[-3:] == ["o 3", "s OPTIMUM FOUND", "v -1 2 -3 4 0"]
    assert (outcome.code, outcome.err) == (0, "")


@pytest.mark.parametrize(
    "options",
    [{"oracle": "adder"}, {"error": 2}, {"max_queries": -1}, {"on_cost": 1}, {"seed": ""}],
)
def test_bad_arguments(options):
    with pytest.raises(sg.ArgumentError):
        sg.maxsat([[1]], **options)
