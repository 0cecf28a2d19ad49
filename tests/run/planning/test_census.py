"""Estimates of the marked strings, against brute force, closed forms and the exact sampler."""

import math
import random
from itertools import combinations

import numpy as np
import pytest

import satgrover as sg
from satgrover.problem.problem import Problem
from satgrover.solvers.listing import list_some
from satgrover.solvers.particles import weighted_solutions
from tests.helpers import FUZZ, as_model, brute_force_models, structured_formula


@pytest.mark.parametrize("seed", range(20 * FUZZ))
def test_listing_and_a_population_that_is_never_thinned_give_brute_force_s_models(seed):
    formula = structured_formula(random.Random(seed), most_variables=8)
    problem, models = Problem.from_formula(formula), brute_force_models(formula)
    listing = list_some(problem, 1000)
    assert listing.complete and sorted(map(as_model, listing.solutions)) == models
    for run in weighted_solutions(problem, 1, 1e9):
        assert sorted(map(as_model, run.rows)) == models and not run.log_weights.any()


def test_a_thinned_population_is_unbiased():
    formula = sg.random_ksat(14, 30, seed=1)
    runs = list(weighted_solutions(Problem.from_formula(formula), 300, 300 * 5000))
    assert max(len(run.rows) for run in runs) < 20
    mean = np.mean([np.exp(run.log_weights).sum() for run in runs])
    assert mean == pytest.approx(len(brute_force_models(formula)), rel=0.05)


@pytest.mark.parametrize("seed", range(6 * FUZZ))
@pytest.mark.parametrize("options", [{"guide": "none"}, {"recode": True}, {"guide": "propagate"}])
def test_with_few_models_the_estimate_is_the_exact_count(seed, options):
    formula = structured_formula(random.Random(seed), most_variables=8)
    exact = sg.estimate(formula, **options)
    assert sg.estimate(formula, **options, count_timeout=0).solutions == exact.solutions


@pytest.mark.parametrize("options", [{"guide": "none"}, {"recode": True}, {"guide": "sweep"}])
def test_with_many_it_is_close_and_has_an_interval(options):
    formula = sg.random_ksat(32, 85, seed=1)
    exact, rough = (sg.estimate(formula, **options, count_timeout=s) for s in (60, 0))
    assert (exact.basis, exact.queries_low, rough.basis) == ("simulator", None, "estimate")
    assert rough.queries == pytest.approx(exact.queries, rel=0.15)
    assert rough.queries_low <= rough.queries <= rough.queries_high < 2 * rough.queries_low


def test_a_count_past_the_range_of_a_float():
    triples = sg.Formula([[v, v + 1, v + 2] for v in range(1, 1200, 3)])
    result = sg.estimate(triples, guide="none", oracle="textbook", count_timeout=0)
    assert math.log2(result.solutions) == pytest.approx(400 * math.log2(7), abs=1)


def test_pysat_is_asked_before_a_hopeless_search_is_priced():
    formula = sg.random_ksat(30, 240, seed=1)
    refuted, counted = (sg.estimate(formula, auto=False, count_timeout=s) for s in (0, 60))
    assert (refuted.basis, refuted.solutions, refuted.seconds) == ("refutation", 0, counted.seconds)


@pytest.mark.long
def test_the_bound_is_left_for_when_all_else_fails(cli, tmp_path):
    nests = [[11 * pigeon + hole + 1 for hole in range(11)] for pigeon in range(12)]
    apart = [[-a, -b] for hole in zip(*nests, strict=True) for a, b in combinations(hole, 2)]
    sg.write_dimacs(sg.Formula(nests + apart), path := tmp_path / "pigeons.cnf")
    flags = ("--no-auto", "--oracle", "textbook", "--count-timeout", 0)
    bound = cli("estimate", path, *flags, "--json").json
    stated = cli("estimate", path, *flags, "--solutions", 1, "--json").json
    assert (bound["basis"], bound["solutions"], stated["basis"]) == ("bound", None, "stated")
    assert bound["seconds"] == stated["seconds"]
    assert "run time <= " in " ".join(cli("estimate", path, *flags).out.split())


@pytest.mark.parametrize("guide", ["none", "sweep"])
def test_a_sample_alone_never_says_that_every_guess_succeeds(guide):
    rare = sg.Formula([[*range(1, 21), 21], [*range(1, 21), -21], [*range(1, 21), 22, 23]])
    rare = sg.Formula([*rare.clauses, [*range(1, 20), -20, 24], [*range(1, 20), -20, -24]])
    exact, rough = (sg.estimate(rare, guide=guide, count_timeout=s) for s in (60, 0))
    assert (rough.oracle is None) == (exact.oracle is None)
    assert sg.estimate(sg.Formula([], 30), guide=guide, count_timeout=0).oracle is None
