"""Local search, satisfiable families, and the machine, in a comparison."""

import time
from types import SimpleNamespace

import pytest

import satgrover as sg
from satgrover.support.jit import kernels
from satgrover.support.runtime import deadline
from tests.helpers import TRAPS, brute_force_models

pytestmark = pytest.mark.usefixtures("inline")

SMALL = sg.random_ksat(10, 38, seed=3, planted=True)
OTHER_SOURCES = [sg.parse_expression("(a ^ b) & (c | d) & e"), sg.Marked(["0110", "1011"])]
FAMILY = {"random_ksat": 3, "sizes": [6, 8], "per_size": 3, "ratio": 6, "trials": 1, "seed": 2}
FAMILY |= {"auto": False}


def test_local_search_is_a_solver_like_the_others():
    (row,) = sg.compare(SMALL, solvers=["probsat", "cadical"], trials=1, seed=1).instances
    walk, cdcl = row.measured.solvers
    assert (walk.solver, walk.status, walk.runs, cdcl.status) == ("probsat", "SAT", 20, "SAT")
    fastest = min(walk.seconds, cdcl.seconds)
    assert row.predicted.break_even_toffoli_time * row.predicted.toffolis == pytest.approx(fastest)


def test_local_search_neither_refutes_nor_runs_on_a_refuted_formula(inline, monkeypatch):
    path, settings = TRAPS / "never_stops.cnf", {"trials": 1, "solver_timeout": 0.01, "seed": 1}
    for solvers in (["probsat"], ["probsat", "glucose"]):
        (row,) = sg.compare(path, solvers=solvers, **settings).instances
        assert (row.status, "run_probsat" in inline) == ("UNSAT", False)
        assert [run.solver for run in row.measured.solvers][:1] == ["probsat"]
    monkeypatch.setattr("satgrover.solvers.cdcl.run_solver", lambda *_: None)
    (row,) = sg.compare(path, solvers="probsat", **settings).instances
    assert (row.status, row.agree) == ("UNKNOWN", True)
    assert "probsat gave no verdict" in row.notes[0]


@pytest.mark.parametrize("solvers", ["cadical", "probsat"])
def test_a_satisfiable_family_redraws_just_the_refuted_and_resumes(
    solvers, inline, tmp_path, monkeypatch
):
    monkeypatch.setattr("satgrover.study.report.outputs.write_outputs", lambda result, folder: None)
    mixed = sg.compare(**FAMILY, solvers="cadical").instances
    assert {row.status for row in mixed} == {"SAT", "UNSAT"}
    inline.clear()
    result = sg.compare(**FAMILY, solvers=solvers, satisfiable=True, output=tmp_path)
    assert inline.count("run_trials") == len(result.instances) == 6
    for row, first in zip(result.instances, mixed, strict=True):
        formula = sg.random_ksat(row.variables, row.clauses, seed=int(row.file.split("seed")[1]))
        assert row.predicted.solutions == len(brute_force_models(formula)) > 0
        assert (row.file == first.file) == (first.status == "SAT")
        assert len(row.measured.solvers) == 1
    inline.clear()
    assert sg.compare(**FAMILY, solvers=solvers, satisfiable=True, output=tmp_path) == result
    assert inline == []


def test_a_family_with_no_satisfiable_formula_ends(cli):
    outcome = cli(
        "compare", "--random-ksat=2", "--sizes=4", "--per-size=1", "--ratio=40", "--satisfiable"
    )
    assert outcome.code == 1
    assert "lower --ratio" in outcome.err


@pytest.mark.parametrize(
    "machine", [{}, {"model": "reaction", "machines": 9}, {"cycle_time": 1}, {"max_qubits": 30}]
)
@pytest.mark.parametrize("formula", [SMALL, TRAPS / "never_stops.cnf", *OTHER_SOURCES])
def test_the_run_time_and_the_machine_are_those_of_estimate(formula, machine):
    (row,) = sg.compare(formula, trials=1, seed=1, auto=False, **machine).instances
    expected = sg.estimate(formula, auto=False, **machine)
    assert row.predicted.seconds == expected.seconds
    assert vars(row.predicted.physical) == {
        k: vars(expected)[k] for k in vars(row.predicted.physical)
    }


@pytest.mark.parametrize(
    "machine", [{}, {"machines": 4}, {"model": "reaction", "cycle_time": 1e-15}]
)
def test_at_the_break_even_pace_the_machine_ties_with_the_solver(machine, tmp_path, monkeypatch):
    monkeypatch.setattr("satgrover.study.report.outputs.write_outputs", lambda result, folder: None)
    first = sg.compare(SMALL, trials=1, seed=1, output=tmp_path, **machine)
    pace = first.instances[0].predicted.break_even_toffoli_time
    paced = sg.compare(SMALL, trials=1, output=tmp_path, toffoli_time=pace, **machine)
    (row,) = paced.instances
    fastest = min(run.seconds for run in row.measured.solvers)
    assert row.predicted.seconds == row.predicted.physical.seconds == pytest.approx(fastest)
    assert (first.toffoli_time, paced.toffoli_time) == (None, pace)
    assert paced.machine.toffoli_time == pace


def test_local_search_is_a_default_rival(cli):
    outcome = cli("compare", TRAPS / "three_quarters.cnf", "--trials", 1, "--no-auto", "--json")
    runs = outcome.json["instances"][0]["measured"]["solvers"]
    assert [run["solver"] for run in runs] == ["cadical195", "glucose4", "probsat"]
    assert (outcome.err, outcome.json["notes"]) == ("", [])
    assert "toffoli_time_holds" not in outcome.out


def test_a_fit_by_searched_bits():
    formulas = []
    for searched in (4, 6, 8):
        copies = [[s * v, -s * (searched + v)] for v in range(1, searched + 1) for s in (1, -1)]
        core = sg.random_ksat(searched, 4 * searched, seed=4, planted=True)
        formulas.append(sg.Formula([*core.clauses, *copies]))
    settings = {"reduce": True, "trials": 1, "seed": 1, "fit_from": 0}
    result = sg.compare(formulas, fit_by="searched", **settings)
    searched = [row.search_qubits for row in result.instances]
    assert max(searched) <= 8
    assert (result.fits[0].smallest, result.fits[0].largest) == (min(searched), max(searched))
    assert "searched bits" in result.finding
    assert sg.compare(formulas, **settings).fits[0].largest == 16


@pytest.mark.long
def test_the_first_use_of_a_kernel_counts_against_no_step(monkeypatch):
    formula, hours, compile_now = (
        sg.random_ksat(60, 240, seed=1, planted=True),
        [],
        kernels._compile,
    )

    def compile_slowly(*arguments):
        hours.append(3600)
        compile_now(*arguments)

    clock = SimpleNamespace(monotonic=lambda: time.monotonic() + sum(hours))
    monkeypatch.setattr(deadline, "time", clock)
    monkeypatch.setattr(kernels, "_compile_apart", lambda *_: None)
    monkeypatch.setattr(kernels, "_compile", compile_slowly)
    limits = {"simulator_timeout": 999, "count_timeout": 999, "skip_compiling": True}
    for basis in (
        lambda: sg.compare(formula, trials=1, **limits).instances[0].predicted.basis,
        lambda: sg.estimate(formula, auto=False, count_timeout=999).basis,
    ):
        monkeypatch.setattr(kernels, "_loaded", set())
        before = len(hours)
        assert basis() == "simulator" and len(hours) > before
