"""Wide and long formulas cost in proportion, and the constructions for them are right."""

import random
import sys
import tracemalloc
from itertools import combinations, product

import pytest
from pysat.card import CardEnc, EncType

import satgrover as sg
from benchmarks import shapes
from satgrover.encoding.ppz import scores
from satgrover.encoding.ppz.guiding import guided
from satgrover.encoding.reduce import codes, exclusion, linear, one_hot, support
from satgrover.encoding.reduce.reduction import reduce_formula
from satgrover.errors import LimitError, TimeLimitError
from satgrover.oracle.strategies import shallow, subsumption
from satgrover.oracle.strategies.polynomial import multiply_out
from satgrover.problem.problem import Problem
from satgrover.support.runtime.deadline import time_limit
from tests.encoding.pinned import PASSES, mixed
from tests.helpers import FUZZ, brute_force_models, structured_formula


@pytest.fixture
def all_wide(monkeypatch):
    """Small formulas take the ways that are meant for huge ones."""
    monkeypatch.setattr(one_hot, "_WIDEST_PROPAGATED", 2)
    monkeypatch.setattr(exclusion, "_LITERALS_A_PASS", 2)
    monkeypatch.setattr(support, "_WIDEST_LISTED", 1)
    monkeypatch.setattr(codes, "_MOST_CODES_FREE", 0)
    monkeypatch.setattr(codes, "_MOST_TABLE_BITS", 30)
    monkeypatch.setattr(linear, "_COLUMNS_AT_ONCE", 2)
    monkeypatch.setattr(linear, "_MOST_ROWS", 2)
    monkeypatch.setattr(linear, "_MOST_COLUMNS_FOR_ALL_ROWS", 3)
    monkeypatch.setattr(scores, "_FLOAT_BITS", 0)
    monkeypatch.setattr(scores, "_MOST_TERMS_ADDED_AFRESH", 5)
    monkeypatch.setattr(shallow, "_LAYERS_FILLED_IN", 1)
    monkeypatch.setattr(subsumption, "_WIDEST_REQUEUED", 0)


def calls_made(work):
    """Python calls and resumed generators: a measure of work that is the same on any machine."""
    calls = 0

    def count(*_):
        nonlocal calls
        calls += 1

    earlier = sys.gettrace()
    sys.settrace(count)
    try:
        work()
    finally:
        sys.settrace(earlier)
    return calls


@pytest.mark.parametrize("name", ["recode", "sweep"])
@pytest.mark.parametrize("shape", shapes.SHAPES)
def test_twice_the_formula_is_about_twice_the_work(shape, name, monkeypatch):
    monkeypatch.setattr(one_hot, "_WIDEST_PROPAGATED", 64)
    monkeypatch.setattr(support, "_PRUNING_WORK", 0)
    monkeypatch.setattr("satgrover.problem.cnf.MOST_COUNTER_CELLS", 1500)
    small, large = (calls_made(lambda n=n: PASSES[name](shape(n))) for n in (300, 600))
    assert large < 2.5 * small


@pytest.mark.long
@pytest.mark.parametrize(
    ("shape", "name", "bits", "gates"),
    [
        (shapes.wide_clauses, "recode", 4999, 2),
        (shapes.wide_clauses, "sweep", 5000, 8),
        (shapes.exactly_one, "recode", 13, 5000),
    ],
)
def test_a_wide_constraint_takes_little_memory(shape, name, bits, gates):
    formula = shape(5000)
    PASSES[name](shape(5))  # Imports are not counted.
    tracemalloc.start()
    try:
        problem = PASSES[name](formula)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (problem.num_search, len(problem.gates)) == (bits, gates)
    assert peak < 5000 * 5000


def test_wide_constructions_keep_the_models_and_are_proved(all_wide):
    rng = random.Random(3)
    for _ in range(25 * FUZZ):
        formula = structured_formula(rng, 8)
        problem = reduce_formula(formula, recode=True)
        models = set(map(tuple, brute_force_models(formula)))
        reached = {
            tuple(model)
            for bits in product((0, 1), repeat=problem.num_search)
            for model in problem.models(bits)
        }
        assert models <= reached
        guide, strategy = rng.choice(["none", "sweep"]), rng.choice(["compact", "shallow"])
        oracle = sg.compile_oracle(formula, strategy, recode=True, guide=guide)
        assert sg.prove_oracle(oracle, formula).proved


def test_counted_clauses_set_the_same_variables_as_listed_ones(monkeypatch):
    formulas = [mixed(seed, 12, (2, 3, 4, 6)) for seed in range(30)]
    listed = list(map(PASSES["recode"], formulas))
    monkeypatch.setattr(support, "_WIDEST_LISTED", 2)
    assert list(map(PASSES["recode"], formulas)) == listed


@pytest.mark.parametrize("encoding", ["pairwise", "seqcounter", "bitwise", "ladder", "totalizer"])
def test_a_wide_group_is_found_in_the_usual_encodings(encoding, all_wide):
    group = list(range(1, 10))
    clauses = CardEnc.atmost(group, 1, encoding=getattr(EncType, encoding)).clauses
    left = one_hot.Substitution(sg.Formula([group, *clauses]))
    assert one_hot.Group(tuple(group), True) in one_hot.find_groups(left)


def test_one_missing_exclusion_is_no_group(all_wide):
    group = (1, 2, 3, 4, 5)
    pairs = [(-a, -b) for a, b in combinations(group, 2)]
    assert exclusion.Exclusions(pairs, ()).at_most_one(group)
    for missing in pairs:
        others = [pair for pair in pairs if pair != missing]
        assert not exclusion.Exclusions(others, [((1, 2, 3, 4), 1), (group, 2)]).at_most_one(group)


def test_a_term_that_keeps_growing_is_given_up():
    def work(n):
        return calls_made(lambda: multiply_out([(-n, v) for v in range(1, n)]))

    assert work(1000) == work(2000)


def test_a_wide_clause_is_not_queued_for_each_literal_that_it_loses():
    def work(n):
        clauses = [tuple(range(1, 2 * n)), *((-v,) for v in range(1, n))]
        return calls_made(lambda: subsumption.simplify(clauses))

    assert work(3000) < 2.5 * work(1500)


@pytest.mark.parametrize(
    ("formula", "limit"),
    [
        (shapes.wide_clauses(2000), "5,000,000 gates"),
        (sg.Formula([[1, 2]], 3000), "5,000,000 coins times variables"),
    ],
)
def test_propagate_refuses_before_any_descent(formula, limit, monkeypatch):
    monkeypatch.setattr("satgrover.encoding.ppz.planning._Trial", None)
    with pytest.raises(LimitError, match=f"{limit}.*guide='sweep'"):
        guided(Problem.from_formula(formula), "propagate")


def test_a_sweep_that_is_too_large_does_not_advise_a_sweep(monkeypatch):
    monkeypatch.setattr("satgrover.encoding.ppz.guiding.TOO_MANY_TO_SWEEP.most", 10)
    with pytest.raises(LimitError, match="without `guide`"):
        PASSES["sweep"](shapes.hub(20))


def test_a_time_limit_stops_a_long_loop():
    formula = shapes.implications(1000)
    with pytest.raises(TimeLimitError), time_limit(1e-9):
        Problem.from_formula(formula)
