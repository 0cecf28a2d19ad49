import random
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations, product

import pytest

import satgrover as sg
from satgrover.encoding.certificates import guesses_towards
from satgrover.encoding.ppz import guiding, planning
from satgrover.encoding.ppz.cnf import GuideCnf
from satgrover.encoding.ppz.guiding import guided
from satgrover.encoding.ppz.lanes import BitParallel
from satgrover.encoding.ppz.orders import closing_order
from satgrover.problem.problem import Problem
from tests.encoding.ppz.reference import decode
from tests.helpers import FUZZ, brute_force_models, oracle_diagonal, satisfies, structured_formula

GUIDES = ["sweep", "propagate"]


def mixed_formula(rng, variables):
    widths = rng.choice([(1, 2, 3, 3, 3, 4, 5), (2, 3), (3,), (3, 4, 5), (2, 2, 2, 5)])
    count = rng.randint(2, 2 ** min(widths[len(widths) // 2], 4) * variables // 2)
    picked = (rng.sample(range(1, variables + 1), rng.choice(widths)) for _ in range(count))
    return sg.Formula([[rng.choice((v, -v)) for v in clause] for clause in picked], variables)


def with_choices(rules):
    """Small formulas are seldom worth choices, so this takes them regardless."""
    order = closing_order(rules)
    if len(order.guessed) < 2:
        return planning.plan_propagation(rules)
    return planning._with_choices(rules, order, tuple(order.guessed[1:]))[1]


def strings(oracle):
    return list(product((0, 1), repeat=len(oracle.search_qubits)))


@pytest.mark.parametrize("planner", [planning.plan_sweep, planning.plan_propagation, with_choices])
def test_the_gates_mark_what_an_independent_decoder_accepts(planner, monkeypatch):
    monkeypatch.setitem(guiding._PLANNERS, "sweep", planner)
    rng, satisfiable = random.Random(1), 0
    for _ in range(12 * FUZZ):
        formula = mixed_formula(rng, rng.randint(5, 7))
        oracle = sg.compile_oracle(formula, rng.choice(["textbook", "compact"]), guide="sweep")
        rules = GuideCnf(Problem.from_formula(formula))
        if rules.fixed is None or not oracle.search_qubits:
            continue
        plan, reached = planner(rules), set()
        for bits, phase in zip(strings(oracle), oracle_diagonal(oracle), strict=True):
            coins = defaultdict(int, zip(oracle.problem.certificate.coins, bits, strict=True))
            decoded = decode(rules.clauses, plan, coins)
            assert (phase.real < 0) == (decoded is not None)
            if decoded:
                assert oracle.model(bits) == sorted(decoded[0] | rules.fixed, key=abs)
                reached.add(tuple(oracle.model(bits)))
        assert sorted(map(list, reached)) == brute_force_models(formula)
        satisfiable += bool(reached)
    assert satisfiable >= 6


@pytest.mark.parametrize("guide", GUIDES)
@pytest.mark.parametrize("option", [{}, {"reduce": True}, {"recode": True}])
def test_just_the_marked_coins_decode_to_models_with_every_kind_of_constraint(guide, option):
    rng = random.Random(2)
    for _ in range(25 * FUZZ):
        formula = structured_formula(rng, 7)
        oracle = sg.compile_oracle(formula, "textbook", guide=guide, **option)
        models = [oracle.model(bits) for bits in strings(oracle)]
        if oracle.qubits:
            marked = [phase.real < 0 for phase in oracle_diagonal(oracle)]
            assert marked == [satisfies(formula, model) for model in models]
        found = {tuple(model) for model in models if satisfies(formula, model)}
        assert bool(found) == bool(brute_force_models(formula))
        if not option:
            assert sorted(map(list, found)) == brute_force_models(formula)


@pytest.mark.parametrize("guide", GUIDES)
def test_a_model_has_the_share_of_its_guesses(guide):
    formula = sg.random_ksat(10, 30, seed=4)
    problem = guided(Problem.from_formula(formula), guide)
    every = list(product((0, 1), repeat=problem.num_search))
    ways = Counter(map(tuple, problem.extend_all(every)))
    models = brute_force_models(formula)
    guesses = guesses_towards(problem, [[int(i > 0) for i in model] for model in models])
    assert len(set(guesses)) > 1
    assert [Fraction(ways[tuple(m)], len(every)) for m in models] == [2**-g for g in guesses]


@pytest.mark.parametrize("guide", GUIDES)
def test_variables_that_are_never_open_have_no_coin(guide):
    one_hot = [[1, 2, 3], *([-a, -b] for a, b in combinations((1, 2, 3), 2))]
    x4_is_x1_or_x2 = [[4, -1], [4, -2], [-4, 1, 2]]
    formula = sg.Formula([*one_hot, *x4_is_x1_or_x2, [5], [-5, 6]])
    problem = guided(Problem.from_formula(formula), guide)
    assert problem.num_search == 2
    assert "2 fixed by unit clauses, 2 always forced" in problem.notes[-1]


@pytest.mark.parametrize("guide", GUIDES)
def test_a_plan_rests_on_at_most_64_descents(guide, monkeypatch):
    trials = []
    monkeypatch.setattr(planning, "BitParallel", lambda: trials.append(1) or BitParallel())
    guided(Problem.from_formula(sg.random_ksat(15, 60, seed=1)), guide)
    assert 0 < len(trials) * planning._DESCENTS <= 64


def test_a_guide_of_too_many_gates_is_refused_with_a_remedy():
    with pytest.raises(sg.LimitError, match="guide='sweep'"):
        guided(Problem.from_formula(sg.random_ksat(1000, 4200, seed=1)), "propagate")
