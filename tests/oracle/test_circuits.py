"""Oracles for gates, in place and within budgets, by a run that the prover has no part in."""

import random

import numpy as np
import pytest

import satgrover as sg
from benchmarks import encodings
from satgrover.gates.steps import toffoli_count, width
from satgrover.oracle.budget import least_qubits
from satgrover.oracle.compiler import compile_problem
from satgrover.oracle.strategies.registry import STRATEGIES
from satgrover.problem.builder import Builder
from satgrover.problem.gate import Gate
from satgrover.problem.problem import Problem
from tests.helpers import FUZZ, oracle_diagonal, truth_table
from tests.oracle.cases import problem_signs, random_problem


@pytest.mark.parametrize("seed", range(15 * FUZZ))
def test_every_strategy_and_budget_marks_rightly_and_restores_every_qubit(seed):
    rng = random.Random(seed)
    for problem in (random_problem(rng) for _ in range(4)):
        least, ample = least_qubits(problem), len(compile_problem(problem, "compact").qubits)
        cases = [(strategy, None) for strategy in STRATEGIES]
        cases += [(rng.choice(["compact", "shallow"]), q) for q in range(least, ample + 3)]
        for strategy, budget in cases:
            oracle = compile_problem(problem, strategy, budget)
            assert budget is None or len(oracle.qubits) <= budget
            np.testing.assert_allclose(oracle_diagonal(oracle), problem_signs(problem), atol=1e-12)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_an_xor_costs_no_toffoli_and_a_majority_one_and(strategy):
    assert sg.compile_report(sg.Formula(xors=[range(1, 200)]), strategy).toffolis == 0
    majority = Problem(3, (Gate("maj", (1, -2, 3)),), ((4,),), (1, 2, 3))
    assert toffoli_count(compile_problem(majority, strategy).steps()) == 2


@pytest.mark.parametrize("size", [3, 4, 7, 8])
def test_a_cardinality_constraint_is_adders_and_a_comparison(size):
    for bound in range(-1, size + 1):
        formula = sg.Formula(at_most=[([-1, *range(2, size + 1)], bound)])
        oracle = sg.compile_oracle(formula)
        np.testing.assert_allclose(oracle_diagonal(oracle), np.where(truth_table(formula), -1, 1))
        assert toffoli_count(oracle.steps()) <= 2 * (size + size.bit_length())


def test_xor_lines_need_no_more_ancillas_than_clauses():
    rng = random.Random(1)
    xors = [rng.sample(range(1, 11), 5) for _ in range(6)]
    formula = sg.Formula(sg.random_ksat(10, 8, seed=1).clauses, 10, xors=xors)
    oracle = sg.compile_oracle(formula, max_qubits=13)
    np.testing.assert_allclose(oracle_diagonal(oracle), np.where(truth_table(formula), -1, 1))
    assert truth_table(formula).any()


def test_a_feistel_round_needs_no_new_qubit():
    short, long = (sg.compile_oracle(encodings.feistel(12, n), reduce=True) for n in (6, 24))
    assert len(long.qubits) <= len(short.qubits) + 6
    assert np.isclose(oracle_diagonal(long), -1).sum() == 1


@pytest.mark.long
def test_short_lived_gates_are_erased_to_fit_a_budget():
    rng, built, signals = random.Random(0), Builder(40), list(range(1, 41))
    for _ in range(600):
        terms = [built.all_of(*rng.sample(signals[-40:], 2)) for _ in range(9)]
        signals.append(-built.any_of(*terms))
    problem = Problem(40, tuple(built.gates), tuple((s, -s + 10) for s in signals[-50:]), ())
    free, tight = (STRATEGIES["compact"].build(problem, budget, 1.0) for budget in (None, 800))
    assert width(tight) <= 800 < width(free) / 8
    assert toffoli_count(tight) <= 2 * toffoli_count(free)


@pytest.mark.slow
def test_many_wide_clauses_are_ordered_greedily_and_keep_their_meaning():
    formula = sg.random_ksat(13, 900, 8, seed=1)
    oracle = sg.compile_oracle(formula)
    np.testing.assert_allclose(oracle_diagonal(oracle), np.where(truth_table(formula), -1, 1))
    assert truth_table(formula).any()
    assert toffoli_count(oracle.steps()) < 5 * len(formula.clauses)


def test_a_cipher_runs_forwards_whatever_its_numbering():
    formula = encodings.feistel(16, 14, xor_lines=True)
    tidy, mixed = (
        sg.compile_report(f, reduce=True) for f in (formula, encodings.shuffled(formula))
    )
    assert mixed.toffolis <= tidy.toffolis
    assert mixed.qubits <= 1.25 * tidy.qubits


@pytest.mark.parametrize("strategy", ["textbook", "compact"])
def test_a_very_long_xor_is_summed_by_a_tree(strategy):
    result = sg.compile_report(sg.Formula(xors=[[-1, *range(2, 1100)]]), strategy, prove=True)
    assert (result.proved, result.toffolis) == (True, 0)
    assert result.depth < 300
