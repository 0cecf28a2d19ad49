import random

import cirq
import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from scipy.stats import binom

import satgrover as sg
from satgrover.grover import counting
from tests.helpers import brute_force_models, formulas, public_file


class MeasurementsOnly(cirq.Sampler):
    """Hides everything but samples, and adds up the oracle calls in the circuits it is sent."""

    def __init__(self, seed):
        self._sampler, self.queries = sg.ExactSampler(seed), 0

    def run_sweep(self, program, params, repetitions=1):
        *body, last = program.all_operations()
        # One H opens the circuit, and each diffuser has two.
        self.queries += repetitions * (body.count(cirq.H(last.qubits[0])) // 2)
        return self._sampler.run_sweep(program, params, repetitions)


@pytest.mark.parametrize("confidence", [pytest.param(0.5, marks=pytest.mark.slow), 0.9])
def test_the_interval_holds_the_count_as_often_as_it_claims(confidence):
    held = 0
    for index, clauses in enumerate([2, 10, 22]):
        formula = sg.random_ksat(9, clauses, seed=index)
        truth, oracle = len(brute_force_models(formula)), sg.compile_oracle(formula, "textbook")
        sampler = sg.ExactSampler(index)
        for _ in range(20):
            result = sg.count(formula, confidence=confidence, oracle=oracle, sampler=sampler)
            held += result.low <= truth <= result.high
            assert 0.95 * result.high <= result.estimate <= 1.05 * result.low
    assert held >= confidence * 60


def test_the_estimator_at_sizes_that_no_circuit_test_reaches():
    """Shots come from the closed form here, so that any size and count can be tried."""
    rng, draws, misses = random.Random(1), np.random.default_rng(1), 0

    def hits_in(iterations, shots):
        with mpmath.workprec(400):
            theta = mpmath.asin(mpmath.sqrt(mpmath.mpf(truth) / 2**size))
            return int(draws.binomial(shots, float(mpmath.sin((2 * iterations + 1) * theta) ** 2)))

    for _ in range(100):
        size, epsilon = rng.choice([3, 12, 40, 100]), rng.choice([0.3, 0.01, 1e-12])
        total = 2**size
        few = rng.getrandbits(rng.randint(1, size))
        truth = rng.choice([0, 1, few, few, total - few, total // 4, total // 2, total])
        found = counting.estimate_count(hits_in, size, epsilon, 0.05)
        misses += not (
            found.low <= truth <= found.high and abs(found.value - truth) <= epsilon * truth
        )
    assert misses <= 5


@pytest.mark.parametrize("rate", [0.001, 0.2, 0.5, 0.93])
def test_the_binomial_interval_is_exact(rate):
    intervals = [counting.clopper_pearson(hits, 48, 0.1) for hits in range(49)]
    holds = [low <= rate <= high for low, high in intervals]
    assert 0.9 <= binom.pmf(range(49), 48, rate)[holds].sum() < 1


@settings(max_examples=20)
@given(formulas(min_variables=1))
def test_small_counts_are_exact(formula):
    result = sg.count(formula, epsilon=0.01, confidence=0.999, seed=1)
    assert result.low == result.estimate == result.high == len(brute_force_models(formula))


def test_no_solutions_is_no_proof():
    result = sg.count(sg.Formula([[1, 2], [-1], [-2]], 30), seed=1)
    assert (result.estimate, result.low, result.high) == (0, 0, 0)
    assert any("no proof" in note for note in result.notes)


def test_all_solutions():
    result = sg.count(sg.Formula([], 70), seed=1)
    assert result.estimate == result.high == 2**70


def test_no_variables():
    assert [sg.count(clauses).estimate for clauses in ([], [[]])] == [1, 0]


def test_reduction_keeps_the_count():
    formula = sg.Formula([[1, -2], [-1, 2], [3], [1, 4, 5]], 7)
    result = sg.count(formula, reduce=True, seed=1)
    assert result.search_qubits < 7
    assert result.estimate == len(brute_force_models(formula))


def test_it_needs_only_measurements_and_reports_their_cost():
    formula, sampler = sg.random_ksat(8, 20, seed=1), MeasurementsOnly(1)
    result = sg.count(formula, sampler=sampler, oracle=sg.compile_oracle(formula, "textbook"))
    assert result.low <= len(brute_force_models(formula)) <= result.high
    assert result.oracle_queries == sampler.queries > 0
    assert result.confidence is None, "an unknown sampler may be noisy"


def test_the_same_seed_gives_the_same_result():
    formula = sg.random_ksat(10, 12, seed=1)
    first = sg.count(formula)
    assert sg.count(formula, seed=np.int64(first.seed)) == first


@pytest.mark.parametrize(
    "source", [("--expr", "a | b"), ("--marked", "001,010,111", "--backend", "cirq")]
)
def test_the_command_takes_other_sources(source, cli):
    assert cli("count", *source, "--seed", 1).out.startswith("estimate: 3 models\ninterval: 3 to 3")


@pytest.mark.parametrize("option", ["--epsilon=0", "--epsilon=nan", "--confidence=95"])
def test_bad_options(option, cli):
    outcome = cli("count", "--expr", "a", option)
    assert (outcome.code, outcome.out) == (2, "")
    assert "above 0 and below 1" in outcome.err


def test_a_satlib_file_of_50_variables():
    result = sg.count(public_file("satlib/uf50-03.cnf"), seed=1)
    assert result.low <= 1362 <= result.high
    assert result.estimate == pytest.approx(1362, rel=0.05)
