"""Estimates for the guide `local`: p from the classical run, and gates from excerpts."""

import pytest

import satgrover as sg
from satgrover.encoding.certificates import local_search_of
from satgrover.encoding.local import passes
from satgrover.grover.expectation import expected_cost
from satgrover.run.notes import EXTRAPOLATED
from satgrover.solvers.local_search import CompiledSearch
from tests.helpers import INSTANCES

FIFTY = sg.read_dimacs(INSTANCES / "random_50.cnf")
NARROW, WIDE = sg.random_ksat(30, 120, seed=1), sg.random_ksat(12, 200, 5, seed=1)


@pytest.mark.long
@pytest.mark.parametrize("formula", [NARROW, WIDE], ids=["3-SAT", "5-SAT"])
@pytest.mark.parametrize(
    ("oracle", "budget"), [("auto", None), ("shallow", None), ("shallow", 1500)]
)
def test_excerpts_give_the_costs_of_the_whole_circuit(monkeypatch, formula, oracle, budget):
    monkeypatch.setattr("satgrover.run.planning.excerpts._SAMPLED_VISITS", 200)
    shape = {"guide": "local", "passes": 4, "start_bits": 10, "max_qubits": budget}
    whole = sg.estimate(formula, oracle=oracle, **shape)
    monkeypatch.setattr(passes, "MOST_VISITS_BUILT", 0)
    parts = sg.estimate(formula, oracle=oracle, **shape)
    assert EXTRAPOLATED in parts.notes
    assert EXTRAPOLATED not in whole.notes
    assert parts.queries == whole.queries
    for name, error in {
        "toffolis_per_query": 0.06,
        "t_count_per_query": 0.06,
        "logical_qubits": 0.2,
        "toffoli_depth_per_query": 0.25,
        "t_depth_per_query": 0.25,
    }.items():
        assert getattr(parts, name) == pytest.approx(getattr(whole, name), rel=error), name


@pytest.mark.long
def test_a_search_past_the_limit_on_gates_is_still_priced():
    formula, shape = sg.random_ksat(12, 400, 5, seed=1), {"guide": "local", "passes": 500}
    with pytest.raises(sg.LimitError, match="gates in one oracle"):
        sg.compile_oracle(formula, **shape)
    design = sg.estimate(formula, oracle="shallow", start_bits=12, **shape)
    assert design.toffolis_per_query > 3_000_000


@pytest.mark.long
def test_the_interval_from_random_starts_holds_the_count():
    shape = {"guide": "local", "passes": 2, "start_bits": 25}
    search = local_search_of(sg.compile_oracle(FIFTY, "textbook", **shape).problem)
    design = sg.estimate(FIFTY, **shape)
    exact = expected_cost(25, CompiledSearch(search).count().found).queries
    assert design.basis == "estimate"
    assert design.queries_low < exact < design.queries_high < 1.3 * design.queries_low


def test_a_register_without_a_marked_start_is_not_priced_as_a_refutation(monkeypatch):
    with pytest.raises(sg.LimitError, match="none of the 2 starts"):
        sg.estimate(FIFTY, guide="local", passes=1, start_bits=1)
    monkeypatch.setattr(passes, "default_bits", lambda *_: 1)
    design = sg.estimate(FIFTY, guide="local", passes=2)
    assert (design.search_qubits, design.basis) == (50, "estimate")


def test_the_planner_takes_it_only_where_it_finds_models():
    assert sg.compile_report(FIFTY, auto=True).guide == "local"
    assert sg.compile_report(sg.random_ksat(24, 200, seed=1), auto=True).guide != "local"


@pytest.mark.long
def test_compare_has_the_control_and_follows_the_settings(tmp_path):
    def row(**shape):
        given = {"guide": "local", "trials": 2, "solvers": "cadical", "output": tmp_path, "seed": 1}
        (found,) = sg.compare(INSTANCES / "random_20.cnf", **given, **shape).instances
        assert found.agree
        assert not found.error
        return found.guided["local"]

    part = row(passes=2, start_bits=10)
    guesses = 1024 / part.predicted.solutions
    assert part.measured.control.guesses == pytest.approx(guesses, rel=0.2)
    dry = row(passes=1, start_bits=1)
    assert (dry.search_qubits, dry.predicted) == (1, None)
