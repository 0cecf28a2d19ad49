"""The planner's choices give brute force's answers, repeat, and are as good as any in the grid."""

import json
import math
import random
from pathlib import Path

import cirq
import pytest

import satgrover as sg
from satgrover.counting import portfolio
from satgrover.counting.counter import SECOND
from satgrover.encoding.encoding import Encoding
from satgrover.encoding.interface import Stage
from satgrover.encoding.registry import PASSES
from satgrover.run.results.choice import keywords
from tests.backends.google.conftest import fake, quick_routing, small_device
from tests.encoding.toy import Mirror
from tests.helpers import FUZZ, INSTANCES, brute_force_models, projected_models, structured_formula

__all__ = ["fake", "quick_routing", "small_device"]

RANDOM = INSTANCES / "random_20.cnf"
# Each of 40 variables is the AND of two of the first 8.
DEFINED = sg.Formula(
    [[1, 2, 3], [-1, -2], [4, -5, 6], [7, 8], [-9, -20], [12, 30]]
    + [
        clause
        for v in range(9, 49)
        for a, b in [random.Random(v).sample(range(1, 9), 2)]
        for clause in ([-v, a], [-v, b], [v, -a, -b])
    ]
)


@pytest.mark.parametrize("seed", range(12 * FUZZ))
def test_a_chosen_encoding_gives_brute_force_s_verdicts_lists_and_counts(seed):
    formula = structured_formula(random.Random(seed), most_variables=7)
    models, auto = brute_force_models(formula), {"auto": True, "seed": seed}
    first = sg.solve(formula, **auto)
    assert first.model in models if models else first.status == "UNSAT"
    assert sg.solve(formula, all_models=True, projected=False, **auto).models == models
    assert sg.solve(formula, all_models=True, **auto).models == projected_models(formula)
    assert sg.estimate(formula).plain.solutions == len(models)
    if models:
        counted = sg.solve(formula, solutions=len(models), schedule="exact", **auto)
        assert counted.model in models and len(counted.rounds) <= 1


@pytest.mark.long
@pytest.mark.parametrize("formula", [RANDOM, DEFINED, INSTANCES / "queens.cnf"], ids=str)
def test_chosen_repeats_the_choice_exactly(formula):
    solved = sg.solve(formula, auto=True, seed=5)
    again = sg.solve(formula, **solved.chosen, seed=5)
    kept = ("model", "rounds", "qubits", "oracle", "encoding")
    assert [getattr(again, key) for key in kept] == [getattr(solved, key) for key in kept]
    assert again.chosen is None and sg.solve(formula, auto=True, seed=5) == solved
    report = sg.compile_report(formula, auto=True, prove=True)
    assert report.proved and sg.compile_oracle(formula, **report.chosen).circuit == report.circuit
    estimate = sg.estimate(formula)
    assert sg.estimate(formula, **estimate.chosen).seconds == estimate.seconds


def test_only_options_leave_the_planner():
    """Two formulas with opposite models, and otherwise alike, get the same choice."""
    formula = sg.read_dimacs(INSTANCES / "factoring.cnf")
    opposite = sg.Formula([[-literal for literal in clause] for clause in formula.clauses])
    chosen = sg.compile_report(formula, auto=True).chosen
    assert chosen == sg.compile_report(opposite, auto=True).chosen
    assert set(chosen) <= {"reduce", "recode", "guide", "encoding", "oracle", "max_qubits"}


@pytest.mark.long
@pytest.mark.parametrize("model", ["surface", "reaction"])
@pytest.mark.parametrize(
    "formula", [sg.random_ksat(14, 58, seed=2, planted=True), DEFINED], ids="ab"
)
def test_the_choice_is_near_the_best_of_the_grid(formula, model):
    def ranked(design):
        return design.seconds and design.seconds / min(design.queries, 1)

    asked = (keywords(encoding, None, None) for encoding in Encoding().alternatives(Stage))
    best = min(ranked(sg.estimate(formula, model=model, **options)) for options in asked)
    assert ranked(sg.estimate(formula, model=model)) <= 1.3 * best


def test_estimate_chooses_by_default_and_shows_the_textbook_search(cli):
    result, textbook = sg.estimate(RANDOM), sg.estimate(RANDOM, auto=False)
    assert vars(result.plain).items() <= vars(textbook).items()
    assert result.seconds < textbook.seconds / 10
    assert (textbook.chosen, textbook.plain, textbook.planning_seconds) == (None, None, None)
    out = cli("estimate", RANDOM).out
    assert "textbook" in out and "s of classical work" in out and "--guide sweep --oracle" in out


@pytest.mark.parametrize("given", [{"reduce": True}, {"guide": "none"}, {"encoding": "sweep"}])
def test_a_pass_or_any_guide_turns_choosing_off(given):
    assert sg.estimate(RANDOM, **given).chosen is None


def test_what_is_given_stays_as_given():
    chosen = sg.estimate(DEFINED, auto=True, guide="none", oracle="shallow", max_qubits=300).chosen
    assert (chosen["guide"], chosen["oracle"], chosen["max_qubits"]) == ("none", "shallow", 300)
    assert "reduce" in chosen or "recode" in chosen
    assert sg.solve(RANDOM, auto=True, recode=True).chosen["recode"]
    ready = sg.compile_oracle(RANDOM)
    assert sg.solve(RANDOM, auto=True, oracle=ready).chosen is None
    with pytest.raises(sg.ArgumentError, match="compile the oracle first"):
        sg.solve(RANDOM, auto=True, preparation=cirq.Circuit())


@pytest.mark.parametrize("options", [{}, {"guide": "sweep"}, {"guide": "propagate"}])
@pytest.mark.parametrize("clauses", [[[1], [-1, 2], [-2, 3]], [[1, 2], [-1, -2], [2, 3]]])
def test_no_quantum_computer_is_needed_where_propagation_solves_it(clauses, options):
    result = sg.estimate(clauses, **options)
    assert (result.seconds, result.physical_qubits, result.oracle) == (0, 0, None)
    assert "No quantum computer is needed" in " ".join(result.notes)


def test_a_new_pass_joins_by_itself(monkeypatch):
    class Shrinking(Mirror):
        name = "shrinking"

        def apply(self, problem, context):
            return PASSES["reduce"].apply(problem, context) if not problem.gates else problem

    monkeypatch.setitem(PASSES, "shrinking", Shrinking())
    monkeypatch.setattr(PASSES["reduce"].__class__, "fitted", lambda *_: None)
    chosen = sg.compile_report(DEFINED, auto=True, guide="none").chosen
    assert chosen == {"encoding": "shrinking", "guide": "none"}


def test_solve_stays_the_textbook_search_unless_that_is_refused(cli, tmp_path):
    assert (sg.solve(DEFINED).search_qubits, sg.solve(DEFINED).chosen) == (48, None)
    wide = sg.Formula([[1, 2], *([-v, v + 1] for v in range(2, 5)), [-1, -5]], 20_001)
    result = sg.solve(wide, seed=1)
    assert (result.status, result.search_qubits <= 5) == ("SAT", True)
    assert result.chosen and "The textbook search was refused" in " ".join(result.notes)
    for fixed in ({"auto": False}, {"guide": "none"}, {"backend": "cirq"}):
        with pytest.raises(sg.LimitError):
            sg.solve(wide, **fixed)
    sg.write_dimacs(wide, tmp_path / "wide.cnf")
    assert "c The planner chose --" in cli("solve", tmp_path / "wide.cnf").out


@pytest.mark.long
def test_the_next_candidate_is_tried_when_the_backend_cannot_take_one():
    narrow = {"auto": True, "backend": "cirq", "memory": "2MiB", "seed": 1}
    result = sg.solve(INSTANCES / "party.cnf", **narrow)
    assert result.model in brute_force_models(sg.read_dimacs(INSTANCES / "party.cnf"))
    with pytest.raises(sg.LimitError, match="memory"):
        sg.solve(INSTANCES / "random_50.cnf", **narrow, guide="none")


def test_a_candidate_that_spends_its_work_gives_way_and_is_tried_again(monkeypatch):
    monkeypatch.setattr("satgrover.run.planning.running._FIRST_WORK", -1)
    result = sg.solve(INSTANCES / "random_50.cnf", auto=True, guide="none", seed=1)
    assert result.status == "SAT" and "oracle" not in result.chosen


def test_sample_keeps_something_to_search():
    result = sg.sample([[1], [-1, 2]], auto=True)
    assert (result.chosen["guide"], result.verified) == ("none", ["11"])


def test_a_slow_search_gets_a_fact_and_the_option(cli, tmp_path):
    sg.write_dimacs(DEFINED, path := tmp_path / "f.cnf")
    assert "8 of these 48 variables determine the rest; try --auto" in cli("solve", path).out

    def run_out(_):
        raise sg.TimeLimitError

    timed_out = sg.solve(DEFINED, timeout=600, on_round=run_out)
    assert "8 of these 48 variables determine the rest" in " ".join(timed_out.notes)
    assert "auto" not in " ".join(sg.solve(RANDOM).notes)


@pytest.mark.filterwarnings("ignore:.*calibration")
def test_a_journal_keeps_the_choice(fake):
    where = {"backend": "engine", "project": "lab", "processor": "chip", "auto": True}
    clauses = [[1], [-1, 2, 3], [-2, -3]]
    first = sg.sample(clauses, 0, 5, journal="run.jsonl", **where)
    assert json.loads(Path("run.jsonl").read_text().splitlines()[0])["encoding"] == first.encoding
    again = sg.sample(clauses, 0, 5, resume="run.jsonl", **where)
    assert (again.counts, again.chosen, len(fake.executed)) == (first.counts, first.chosen, 1)


@pytest.mark.parametrize("function", [sg.solve, sg.estimate, sg.compile_report])
def test_a_given_guide_that_leaves_nothing_to_search_is_kept(function):
    result = function(sg.parse_expression("a & b"), guide="propagate", auto=True)
    assert (result.chosen["guide"], result.search_qubits) == ("propagate", 0)


def test_a_whole_circuit_keeps_something_to_search_or_says_why_not():
    assert sg.compile_report(sg.parse_expression("a & b"), auto=True, iterations=1).search_qubits
    with pytest.raises(sg.LimitError, match="no circuit to run"):
        sg.sample([[1]], reduce=True, auto=True)


def test_a_fixed_count_of_iterations_is_ranked_by_its_own_chance():
    """With the guide, three quarters are marked, and one iteration never succeeds."""
    assert sg.sample([[1, 2], [-1, -2], [2, 3]], 1, auto=True).ideal_success > 0.4
    with pytest.raises(sg.LimitError):
        sg.solve(sg.Formula([[1, 2]], 20_001), iterations=1)


def test_a_budget_that_fits_the_marked_oracle_gets_it():
    marked = sg.Marked(["010011", "011011", "110001", "111100"])
    assert sg.solve(marked, max_qubits=8).oracle == "marked"


def test_a_register_past_the_budget_is_refused_without_compiling():
    with pytest.raises(sg.LimitError, match="search qubits alone do not fit in 3"):
        sg.solve(RANDOM, max_qubits=3, auto=True)


@pytest.mark.parametrize(
    ("asked", "left", "later_tries"),
    [
        ({}, 1e9, [15]),
        ({"auto": True}, 1e9, [15, math.inf]),
        ({"timeout": 600}, 1e9, [15] * 3 + [math.inf] * 3),
        ({}, 500, [15] * 3 + [math.inf] * 3),
    ],
)
def test_few_tries_are_spent_on_hopeless_candidates(monkeypatch, asked, left, later_tries):
    budgets = []

    def never_enough(*_):
        budgets.append(portfolio._most_work.get() / SECOND)
        raise portfolio.WorkSpentError(left * SECOND)

    monkeypatch.setattr("satgrover.backends.exact.marked_set.find_models", never_enough)
    with pytest.raises(sg.LimitError, match="takes too long"):
        sg.solve(sg.random_ksat(10, 40, seed=1, planted=True), seed=1, **asked)
    assert [budget for budget in budgets[budgets.index(3) :] if budget > 3] == later_tries


def test_if_the_planner_fails_too_the_textbook_search_s_refusal_is_shown(monkeypatch):
    causes = []

    def refuse(*_):
        causes.append(f"refusal {len(causes) + 1}.")
        raise sg.LimitError(causes[-1])

    monkeypatch.setattr("satgrover.backends.exact.marked_set.find_models", refuse)
    with pytest.raises(sg.LimitError, match=r"refusal 1\."):
        sg.solve(sg.random_ksat(10, 40, seed=1, planted=True), seed=1)
    assert len(causes) > 1
