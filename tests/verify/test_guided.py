import random
from dataclasses import replace
from itertools import product

import pytest

import satgrover as sg
from satgrover.oracle.compiler import compile_problem
from satgrover.problem.gate import Gate
from tests.helpers import FUZZ, brute_force_models, oracle_diagonal, satisfies, structured_formula

GUIDES = ["sweep", "propagate"]
FORMULA = sg.random_ksat(7, 20, seed=3)


def is_right(oracle, formula):
    every = product((0, 1), repeat=len(oracle.search_qubits))
    marked = [bits for bits, z in zip(every, oracle_diagonal(oracle), strict=True) if z.real < 0]
    return sorted(map(list, {tuple(oracle.model(b)) for b in marked})) == brute_force_models(
        formula
    )


@pytest.mark.parametrize("guide", GUIDES)
def test_guided_oracles_are_proved(guide):
    rng = random.Random(5)
    for _ in range(8 * FUZZ):
        formula, option = structured_formula(rng), rng.choice(["reduce", "recode", "strict"])
        report = sg.compile_report(formula, guide=guide, prove=True, **{option: True})
        assert report.proved and "every model is reached" in report.notes[-1]
    assert sg.prove_oracle(sg.compile_oracle(FORMULA, guide=guide), FORMULA)


@pytest.mark.parametrize("guide", GUIDES)
def test_a_mutated_guide_is_proved_only_if_it_is_still_right(guide):
    problem, rng, caught = sg.compile_oracle(FORMULA, guide=guide).problem, random.Random(6), 0
    wires = [abs(s) for s, _ in problem.certificate.claims if abs(s) > problem.num_search + 1]
    for _ in range(8 * FUZZ):
        gates = list(problem.gates)
        index = rng.choice(wires) - problem.num_search - 1
        kind, (first, *rest) = gates[index]
        gates[index] = Gate(kind, (-first, *rest))
        oracle = compile_problem(replace(problem, gates=tuple(gates)), "textbook")
        proved = sg.prove_oracle(oracle, FORMULA).proved
        assert proved is False or is_right(oracle, FORMULA)
        caught += not proved
    assert caught >= 4


@pytest.mark.parametrize("guide", GUIDES)
def test_a_decoder_that_misreads_a_variable_is_caught(guide):
    problem = sg.compile_oracle(FORMULA, guide=guide).problem
    first, *rest = problem.sources
    oracle = compile_problem(replace(problem, sources=(-first, *rest)), "textbook")
    proof = sg.prove_oracle(oracle, FORMULA)
    assert proof.proved is False and "do not decode to a model" in proof.reason


@pytest.mark.parametrize("guide", GUIDES)
def test_a_guide_that_loses_a_model_is_caught(guide):
    problem = sg.compile_oracle(FORMULA, guide=guide).problem
    lost = brute_force_models(FORMULA)[0]
    coins = tuple(int(lost[bit - 1] > 0) for bit in problem.certificate.coins)
    proof = sg.prove_oracle(compile_problem(problem.excluding([coins]), "textbook"), FORMULA)
    assert proof.proved is False and "does not reach it" in proof.reason
    assert proof.counterexample == "".join(map(str, coins))


def test_the_guide_of_another_formula_is_caught():
    other = sg.random_ksat(7, 20, seed=4)
    assert any(not satisfies(FORMULA, model) for model in brute_force_models(other))
    assert sg.prove_oracle(sg.compile_oracle(other, guide="sweep"), FORMULA).proved is False
