import random

import cirq
import numpy as np
import pytest

import satgrover as sg
from tests.helpers import (
    FUZZ,
    brute_force_models,
    dense_register,
    oracle_diagonal,
    projected_models,
    satisfies,
    structured_formula,
)

GUIDES = ["sweep", "propagate"]
FORMULA = sg.random_ksat(10, 38, seed=2)
SMALL = sg.Formula([[1, 2], [-1, 3], [-2, -3], [2, 3, 4], [-4, -2], [-4, -1]])


def marked_share(oracle):
    return np.mean(oracle_diagonal(oracle).real < 0)


@pytest.mark.parametrize("guide", ["none", *GUIDES])
def test_classical_guesses_are_one_over_the_marked_share(guide):
    result = sg.solve(FORMULA, guide=guide, seed=1)
    assert result.guide == guide and satisfies(FORMULA, result.model)
    share = marked_share(sg.compile_oracle(FORMULA, guide=guide))
    assert result.classical_guesses == pytest.approx(1 / share)


@pytest.mark.parametrize("guide", GUIDES)
def test_every_model_is_listed_once(guide):
    rng = random.Random(3)
    for seed in range(10 * FUZZ):
        formula, option = structured_formula(rng, 5), rng.choice(["reduce", "recode", "strict"])
        projected = formula.projection is not None
        result = sg.solve(
            formula, guide=guide, all_models=True, projected=projected, seed=seed, **{option: True}
        )
        assert result.models == projected_models(formula)
        assert result.status == ("SAT" if result.models else "UNSAT")


@pytest.mark.parametrize("guide", GUIDES)
def test_the_exact_sampler_agrees_with_a_state_vector(guide):
    oracle = sg.compile_oracle(SMALL, guide=guide, max_qubits=16)
    for iterations in (1, 2):
        circuit = sg.grover_circuit(oracle, iterations, measure=False)
        exact = sg.trace(oracle, iterations).steps[-1].amplitudes
        assert np.allclose(dense_register(circuit, oracle.search_qubits), exact)


@pytest.mark.parametrize("strategy", ["textbook", "compact", "shallow"])
def test_a_sample_has_the_ideal_rate_and_verifies_just_the_marked_strings(strategy):
    result = sg.sample(FORMULA, 1, 2000, guide="sweep", oracle=strategy, seed=1)
    oracle = sg.compile_oracle(FORMULA, strategy, guide="sweep")
    marked = oracle_diagonal(oracle).real < 0
    assert result.verified == [bits for bits in result.counts if marked[int(bits, 2)]]
    assert result.ideal_success == pytest.approx(np.sin(3 * np.arcsin(marked.mean() ** 0.5)) ** 2)
    assert result.success_rate == pytest.approx(result.ideal_success, abs=0.04)
    assert result.guide == "sweep" and result.names[0] == "coin(x1)"


@pytest.mark.parametrize("where", [{"backend": "cirq"}, {"sampler": cirq.Simulator(seed=1)}])
def test_other_backends_run_a_guided_search(where):
    result = sg.solve(SMALL, guide="propagate", seed=1, **where)
    assert result.model in brute_force_models(SMALL)


def test_a_guess_that_finds_the_model_is_credited_to_the_guide():
    results = [sg.solve(FORMULA, guide="sweep", seed=seed) for seed in range(12)]
    credited = [any("t = 0" in note for note in result.notes) for result in results]
    assert credited == [result.rounds[-1].iterations == 0 for result in results]
    assert len(set(credited)) == 2


def test_propagation_alone_is_not_called_grover():
    result = sg.solve([[1], [-1, 2], [-2, -3]], guide="sweep")
    assert (result.model, result.found_by, result.rounds) == ([1, 2, -3], "propagation", [])
    assert sg.solve([[1], [-1, 2], [-2]], guide="propagate").status == "UNSAT"


def test_an_unsatisfiable_formula_keeps_its_error_bound():
    result = sg.solve(sg.random_ksat(8, 80, seed=1), guide="propagate", seed=1)
    assert result.status == "UNSAT" and result.miss_probability <= 1e-6
    assert result.classical_guesses is None


def test_a_long_plain_search_mentions_the_planner():
    formula = sg.Formula([[v] for v in range(1, 51)])
    assert any("`auto=True`" in note for note in sg.solve(formula, seed=1).notes)
    assert not any("`auto=True`" in note for note in sg.solve(FORMULA, seed=1).notes)


@pytest.mark.parametrize("option", [{}, {"schedule": "exact"}, {"schedule": "known"}])
def test_what_needs_the_number_of_marked_strings_is_refused(option):
    with pytest.raises(sg.ArgumentError, match="with a guide"):
        sg.solve(FORMULA, guide="sweep", solutions=2, **option)


def test_a_ready_made_oracle_brings_its_guide():
    oracle = sg.compile_oracle(FORMULA, guide="propagate")
    result = sg.solve(FORMULA, oracle=oracle, seed=1)
    assert result.guide == "propagate" and satisfies(FORMULA, result.model)
    with pytest.raises(sg.ArgumentError, match="guide"):
        sg.count(FORMULA, oracle=oracle)


@pytest.mark.parametrize("source", [sg.parse_expression("(a ^ b) & (c | a)"), sg.Marked(["101"])])
def test_expressions_and_marked_strings_take_a_guide(source):
    guided = sg.solve(source, guide="propagate", all_models=True, seed=1)
    assert guided.models == sg.solve(source, all_models=True, seed=1).models
    assert sg.prove_oracle(sg.compile_oracle(source, guide="sweep"), source)


def test_search_takes_a_guided_oracle_as_any_other():
    oracle = sg.compile_oracle(SMALL, guide="sweep")
    marked = round(marked_share(oracle) * 2 ** len(oracle.search_qubits))

    def check(coins):
        return satisfies(SMALL, oracle.model(coins))

    assert check(sg.search(oracle, check, seed=1).bits)
    assert len(sg.search(oracle, check, schedule="exact", solutions=marked, seed=1).rounds) == 1


def test_a_guide_that_leaves_nothing_is_named_in_the_refusal():
    with pytest.raises(sg.LimitError, match="guide or the reduction left none to search; leave"):
        sg.sample([[1], [-1, 2]], guide="sweep")
