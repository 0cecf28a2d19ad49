"""One choice of encoding for a batch, priced as `estimate` prices it."""

import csv
import json
import math
from itertools import product

import pytest
from pysat.card import CardEnc, EncType

import satgrover as sg
from satgrover.encoding.registry import guides
from satgrover.run.planning import planner
from satgrover.study.batch import planning
from tests.helpers import brute_force_models

pytestmark = pytest.mark.usefixtures("inline")

QUICK = {"trials": 1, "seed": 1, "solvers": "glucose"}
SMALL = sg.random_ksat(12, 50, seed=3, planted=True)
CHAIN = [[1], [-1, 2], [-2, 3], [-3, -1, 4]]
FAMILY = {"random_ksat": 3, "sizes": [12, 14, 16], "per_size": 2, "satisfiable": True} | QUICK


def rota(seed):
    """At most three of seven, by a totalizer whose auxiliary variables are implied one way."""
    totalizer = CardEnc.atmost(list(range(1, 8)), 3, top_id=7, encoding=EncType.totalizer)
    wishes = [list(map(abs, c)) for c in sg.random_ksat(7, 9, seed=seed).clauses]
    return sg.Formula([*totalizer.clauses, *wishes], projection=range(1, 8))


def auto_of(result, place=0):
    return result.instances[place].guided["auto"]


@pytest.mark.parametrize(
    ("asked", "keys"),
    [
        ({}, ["auto"]),
        ({"max_qubits": 60}, ["auto"]),
        ({"auto": False}, []),
        ({"reduce": True}, []),
        ({"guide": "none"}, ["none"]),
        ({"encoding": "sweep"}, ["sweep"]),
        ({"guide": "sweep", "auto": True}, ["sweep", "auto"]),
    ],
)
def test_a_pass_or_any_guide_turns_choosing_off(asked, keys):
    result = sg.compare(SMALL, **QUICK, **asked)
    assert list(result.instances[0].guided) == list(result.guides) == keys
    assert (result.chosen is None) == (result.planning_seconds is None) == ("auto" not in keys)


@pytest.mark.parametrize("formula", [SMALL, rota(1), sg.random_ksat(8, 90, seed=1), CHAIN])
@pytest.mark.parametrize(
    "asked",
    [{}, {"model": "reaction"}, {"auto": True, "reduce": True}, {"auto": True, "guide": "none"}],
)
def test_for_one_formula_the_choice_and_its_price_are_those_of_estimate(formula, asked):
    result, estimate = sg.compare(formula, **QUICK, **asked), sg.estimate(formula, **asked)
    part = auto_of(result)
    assert result.agree and result.chosen == part.chosen == estimate.chosen
    assert (part.encoding, part.predicted.solutions) == (estimate.encoding, estimate.solutions)
    assert part.predicted.seconds == estimate.seconds
    assert part.predicted.physical.physical_qubits == estimate.physical_qubits


def test_the_row_stays_the_textbook_search_and_the_better_one_leads():
    formula = sg.random_ksat(16, 68, seed=3, planted=True)
    result = sg.compare(formula, **QUICK)
    (row,), part = result.instances, auto_of(result)
    assert (row.encoding, row.predicted.solutions) == ([], len(brute_force_models(formula)))
    assert (
        row.predicted.seconds == sg.estimate(formula, auto=False).seconds > part.predicted.seconds
    )
    assert "Grover with auto" in result.finding and "plain Grover" not in result.finding
    assert part.measured.control.found and part.predicted.control_seconds


@pytest.mark.long
def test_what_is_given_stays_for_a_family():
    given = {"reduce": True, "max_qubits": 70}
    result = sg.compare(**FAMILY, **given, guide=["none", "sweep"], auto=True)
    assert given.items() <= result.chosen.items() and result.chosen["guide"] in ("none", "sweep")
    assert all(row.guided["auto"].predicted.qubits <= 70 for row in result.instances)


@pytest.mark.long
def test_a_family_gets_one_choice_near_the_best_on_its_pilots():
    formulas = [rota(seed) for seed in range(3)] + [
        sg.random_ksat(n, 4 * n, seed=n, planted=True) for n in (12, 14, 16)
    ]
    result = sg.compare(formulas, **QUICK)
    assert result.pilots == ("formula 2", "formula 4", "formula 6")
    for formula, row in zip(formulas, result.instances, strict=True):
        assert row.agree and row.guided["auto"].chosen == result.chosen
        assert row.guided["auto"].predicted.seconds == sg.estimate(formula, **result.chosen).seconds

    def mean(options):
        times = [max(sg.estimate(f, **options).seconds, 1e-4) for f in formulas[1::2]]
        return math.prod(times) ** (1 / 3)

    grid = product([{}, {"reduce": True}, {"recode": True}], guides())
    assert mean(result.chosen) <= 3 * min(mean(base | {"guide": guide}) for base, guide in grid)


@pytest.mark.parametrize("budget", [planner._GUIDING_BUDGET, 0])
def test_an_encoding_that_one_pilot_leaves_out_can_still_win(budget, monkeypatch):
    """Recoding changes nothing in the random formula, so its planner does not list it."""
    monkeypatch.setattr(planner, "_GUIDING_BUDGET", budget)
    result = sg.compare([SMALL, rota(1), rota(2)], **QUICK, guide="none", auto=True)
    assert result.chosen == {"recode": True, "guide": "none"}
    assert sg.compare([SMALL, rota(1), rota(2)], **QUICK, simulator_timeout=0).chosen["recode"]


def test_a_pilot_without_a_model_or_a_reading_gives_way():
    refuted = sg.random_ksat(8, 90, seed=1)
    result = sg.compare([SMALL, refuted, SMALL, "missing.cnf", refuted, refuted], **QUICK)
    assert result.pilots == ("formula 1", "formula 3")
    assert "cannot read" in result.instances[3].error
    assert sg.compare([refuted, refuted], **QUICK).chosen


def test_an_oracle_that_is_too_dear_for_every_row_is_passed_over_and_named(monkeypatch):
    formulas = [sg.random_ksat(40, 170, seed=seed, planted=True) for seed in (1, 2)]
    asked = QUICK | {"simulator_timeout": 0, "count_timeout": 0, "skip_compiling": True}
    monkeypatch.setattr(planning, "ROW_TOFFOLIS", 1)
    monkeypatch.setattr(planning, "TIMES_THE_PLAINEST", 1)
    result = sg.compare(formulas, **asked)
    assert result.chosen["guide"] == "none" and "too long to compile" in str(result.details)


@pytest.mark.usefixtures("no_report")
def test_a_stored_batch_keeps_its_choice_as_it_resumes_and_grows(inline, tmp_path):
    some = [sg.random_ksat(20, 85, seed=seed, planted=True) for seed in (1, 2)]
    first = sg.compare(some, **QUICK, output=tmp_path)
    inline.clear()
    again = sg.compare(some, **QUICK, output=tmp_path)
    assert (again, again.planning_seconds, inline) == (first, first.planning_seconds, [])
    more = [some[0], rota(1), rota(2)]
    grown = sg.compare(more, **QUICK, output=tmp_path)
    assert (grown.chosen, grown.pilots) == (first.chosen, first.pilots)
    assert "choose_for_family" not in inline and grown.instances[0] == first.instances[0]
    assert sg.compare(more, **QUICK).chosen != first.chosen


@pytest.mark.usefixtures("no_report")
def test_one_formula_s_budget_is_not_forced_on_the_next(tmp_path):
    lone = sg.compare(SMALL, **QUICK, output=tmp_path)
    grown = sg.compare([SMALL, rota(1)], **QUICK, output=tmp_path)
    tuned = ("oracle", "max_qubits", "passes", "start_bits")
    assert grown.chosen == {k: v for k, v in lone.chosen.items() if k not in tuned}
    assert [row.guided["auto"].chosen for row in grown.instances] == [grown.chosen] * 2
    assert grown.instances[0].measured == lone.instances[0].measured


@pytest.mark.parametrize("guide", ["none", "sweep"])
@pytest.mark.parametrize("simulator_timeout", [10, 0])
def test_recoding_sets_variables_one_way_as_estimate_does(guide, simulator_timeout):
    formula, asked = rota(1), {"recode": True, "guide": guide}
    (row,) = sg.compare(formula, **QUICK, **asked, simulator_timeout=simulator_timeout).instances
    assert (row.status, row.agree, row.search_qubits) == ("SAT", True, 7)
    assert row.guided[guide].predicted.seconds == sg.estimate(formula, **asked).seconds
    wishes = sg.Formula([c for c in formula.clauses if 0 < min(c) <= max(c) <= 7], 7)
    rotas = [model for model in brute_force_models(wishes) if sum(v > 0 for v in model) <= 3]
    assert row.predicted.solutions == len(rotas)


def test_without_a_count_the_estimate_is_that_of_estimate_and_is_labelled(cli, tmp_path):
    sg.write_dimacs(sg.random_ksat(40, 100, seed=1), path := tmp_path / "loose.cnf")
    result = sg.compare(path, **QUICK, simulator_timeout=0, count_timeout=0)
    estimate = sg.estimate(path, count_timeout=0)
    for part, design in ((result.instances[0], estimate.plain), (auto_of(result), estimate)):
        for key in ("basis", "solutions", "queries", "queries_low", "queries_high", "seconds"):
            assert getattr(part.predicted, key) == getattr(design, key)
    assert estimate.plain.basis == "estimate" and "rests on an estimate" in str(result.details)
    out = cli("compare", path, "--simulator-timeout=0", "--count-timeout=0", "--no-auto").out
    assert " ~ " in out and "~ marks an estimate" in " ".join(out.split())


@pytest.mark.parametrize("clauses", [CHAIN, [[1, 2], [1, 3], [1, 4]]])
@pytest.mark.parametrize("asked", [{}, {"guide": "propagate", "model": "reaction"}])
def test_where_no_search_is_left_no_quantum_computer_is_needed_and_none_wins(clauses, asked):
    result = sg.compare(clauses, **QUICK, **asked, cycle_time=1e-12, reaction_time=1e-12)
    (part,) = result.instances[0].guided.values()
    assert part.predicted.classical and "No quantum computer is needed" in part.notes[-1]
    assert (part.predicted.seconds, part.predicted.physical.physical_qubits) == (0, 0)
    assert "no quantum computer is needed" in result.finding and "below" not in result.finding


def test_a_family_that_propagation_solves_gets_no_fit_for_the_choice():
    chains = [[[1], *([-v, v + 1] for v in range(1, n))] for n in (6, 8, 10, 12)]
    result = sg.compare(chains, **QUICK, fit_from=0)
    assert "auto" not in {*result.machine_crossovers, *(fit.guide for fit in result.machine_fits)}
    assert "no quantum computer is needed for 4" in result.finding.partition(". ")[0]


def test_if_no_encoding_fits_the_batch_goes_on_and_says_so():
    result = sg.compare(SMALL, **QUICK, auto=True, guide="none", max_qubits=1)
    assert (result.chosen, result.guides, result.instances[0].status) == (None, ("none",), "SAT")
    assert "No encoding was chosen" in str(result.details)


@pytest.mark.long
def test_every_output_shows_the_choice(cli, tmp_path):
    family = ("--random-ksat=3", "--sizes=12,16", "--per-size=2", "--satisfiable", "--fit-from=12")
    arguments = ("compare", *family, "--trials=1", "--seed=1", "-v", "-o", tmp_path)
    out, chosen = " ".join(cli(*arguments).out.split()), cli(*arguments, "--json").json["chosen"]
    flag = f"--guide {chosen['guide']}"
    assert flag in out and "s of classical work" in out
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert flag in page and "of classical work, on k3-" in page
    assert flag.replace("--", "-{}-") in (tmp_path / "tables.tex").read_text(encoding="utf-8")
    with (tmp_path / "instances.csv").open(newline="") as file:
        assert [json.loads(line["guided_auto_chosen"]) for line in csv.DictReader(file)] == [
            chosen
        ] * 4
