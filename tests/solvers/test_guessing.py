import pytest
from hypothesis import given, settings
from scipy import stats

import satgrover as sg
from satgrover.problem.gate import Gate
from satgrover.problem.problem import Problem
from satgrover.solvers.guessing import guess
from tests.helpers import brute_force_models, formulas


def holds_at_the_rate(guesses, share):
    if share in (0, 1):
        return guesses.found == share * guesses.tried
    return stats.binomtest(guesses.found, guesses.tried, share).pvalue > 1e-6


@settings(max_examples=30)
@given(formulas())
def test_it_finds_models_as_often_as_there_are_any(formula):
    problem, models = Problem.from_formula(formula), brute_force_models(formula)
    guesses = guess(problem, seed=1, enough=1, most_work=1)
    assert holds_at_the_rate(guesses, len(models) / 2**formula.num_variables)
    assert (
        tuple(problem.extend(guesses.first)) in map(tuple, models) if models else not guesses.first
    )


@pytest.mark.parametrize(
    ("kind", "share"), [("and", 1 / 8), ("xor", 1 / 4), ("ite", 1 / 4), ("maj", 3 / 8)]
)
def test_every_kind_of_gate(kind, share):
    problem = Problem(3, (Gate(kind, (1, -2, 3)),), ((4,), (1,)), (1, 2, 3))
    assert holds_at_the_rate(guess(problem, 2, 1, 1), share)


def test_xor_and_cardinality_constraints_count():
    formula = sg.Formula(xors=[[1, 2, 3]], at_most=[([1, 2, 3, 4], 2)])
    assert holds_at_the_rate(guess(Problem.from_formula(formula), 3, 1, 1), 6 / 16)


def test_a_seed_repeats_and_work_ends_a_hopeless_run():
    problem = Problem.from_formula(sg.Formula([[v] for v in range(1, 61)]))
    first, second = (guess(problem, 1, 1, 10**6) for _ in range(2))
    assert first[:3] == second[:3] == (first.tried, 0, None)
    assert first.seconds > 0
