import statistics
from collections import Counter

import pytest
from hypothesis import given, settings
from scipy import stats

import satgrover as sg
from satgrover.solvers.kernels.walk import advance, restart
from satgrover.solvers.probsat import new_walk, run_probsat
from tests.helpers import brute_force_models, formulas


def broken(clauses, values):
    return {i for i, c in enumerate(clauses) if all(values[abs(x) - 1] != (x > 0) for x in c)}


def would_break(clauses, values, variable):
    flipped = [value ^ (index == variable) for index, value in enumerate(values)]
    return len(broken(clauses, flipped) - broken(clauses, values))


@settings(max_examples=40)
@given(formulas())
def test_it_finds_a_model_if_there_is_one_and_never_refutes(formula):
    satisfiable = bool(brute_force_models(formula))
    run = run_probsat(formula, seed=1, seconds=60 if satisfiable else 0.002)
    assert (run.status, run.runs) == (("SAT", 20) if satisfiable else ("UNKNOWN", None))


@pytest.mark.parametrize("k", [2, 3, 5])
def test_the_counters_stay_true(k):
    clauses = sg.random_ksat(11, 30 * k * k, k, seed=k).clauses
    walk = new_walk(clauses, seed=1)
    left = restart(walk)
    for _ in range(5):
        left, flips = advance(walk, left, 37)
        values = walk.values.tolist()
        assert (flips, sorted(walk.broken[:left])) == (37, sorted(broken(clauses, values)))
        assert walk.breaks[:11].tolist() == [would_break(clauses, values, v) for v in range(11)]


@pytest.mark.parametrize(
    ("k", "size", "weight"), [(3, 30, lambda b: (0.9 + b) ** -2.06), (5, 90, lambda b: 3.7**-b)]
)
def test_a_flip_has_the_published_distribution(k, size, weight):
    clauses = sg.random_ksat(7, size, k, seed=2).clauses
    walk = new_walk(clauses, seed=3)
    left, values = restart(walk), walk.values.tolist()
    saved, draws, expected = [array.copy() for array in walk[:-1]], 4000, Counter()
    for index in broken(clauses, values):
        weights = {v: weight(would_break(clauses, values, v - 1)) for v in map(abs, clauses[index])}
        expected.update({v: draws / left * w / sum(weights.values()) for v, w in weights.items()})
    seen = Counter()
    for _ in range(draws):
        advance(walk, left, 1)
        seen[int((walk.values != values).argmax()) + 1] += 1
        for array, before in zip(walk, saved, strict=False):
            array[:] = before
    assert len(expected) >= k
    assert stats.chisquare([seen[v] for v in expected], list(expected.values())).pvalue > 0.001


def test_a_seed_repeats_and_the_mean_steadies_it():
    formula = sg.random_ksat(40, 165, seed=1, planted=True)
    assert run_probsat(formula, 1, 60).flips == run_probsat(formula, 1, 60).flips
    single, means = (
        [run_probsat(formula, s, 60, runs).flips for s in range(30)] for runs in (1, 20)
    )
    assert 0 < statistics.stdev(means) < statistics.stdev(single) / 2


def test_xor_and_cardinality_constraints_count():
    assert run_probsat(sg.Formula([[1], [2]], xors=[[1, 2]]), 1, 0.002).status == "UNKNOWN"
    assert run_probsat(sg.Formula([[1], [2]], at_most=[([1, 2, 3], 1)]), 1, 0.002).runs is None
    assert run_probsat(sg.Formula([[1], [2]], xors=[[1, 2, 3]]), 1, 60).status == "SAT"


def test_a_wrong_model_is_refused(monkeypatch):
    monkeypatch.setattr("satgrover.solvers.kernels.walk.collect", lambda *_: (20, 0, 0))
    with pytest.raises(sg.BackendError, match="fails a clause"):
        run_probsat(sg.Formula([[1, 2]]), 1, 60)
