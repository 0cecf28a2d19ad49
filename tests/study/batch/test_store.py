import errno
import json
import shutil
from dataclasses import asdict
from pathlib import Path

import pytest

import satgrover as sg
from satgrover.encoding.registry import PASSES
from satgrover.solvers.cdcl import SolverRun

SAMPLE = Path(__file__).parent / "sample_v1"
FORMULAS = [sg.random_ksat(6, 20, seed=seed) for seed in range(3)]


@pytest.fixture(autouse=True)
def no_report(monkeypatch):
    monkeypatch.setattr("satgrover.study.report.outputs.write_outputs", lambda result, folder: None)


def test_the_version_1_sample_still_opens(inline, tmp_path):
    folder = shutil.copytree(SAMPLE, tmp_path / "sample")
    result = sg.compare(folder, trials=3, output=folder)
    assert inline == ["run_probsat"]
    assert result.seed == 7
    assert [(row.status, row.predicted.solutions) for row in result.instances] == [
        ("UNSAT", 0),
        ("SAT", 2),
    ]
    assert result.instances[1].measured.grover.found == 3
    assert result.versions["satgrover"] == f"1.0.0, {sg.__version__}"


def test_a_rerun_takes_over_the_seed_and_may_change_the_toffoli_time(inline, tmp_path):
    first = sg.compare(FORMULAS, trials=2, output=tmp_path)
    inline.clear()
    assert sg.compare(FORMULAS, trials=2, output=tmp_path) == first
    slower = sg.compare(FORMULAS, trials=2, output=tmp_path, toffoli_time=1)
    assert slower.instances[0].predicted.seconds == first.instances[0].predicted.toffolis
    assert inline == []


def test_a_line_cut_short_costs_that_row(inline, tmp_path):
    sg.compare(FORMULAS, trials=2, output=tmp_path)
    stored = tmp_path / "rows.jsonl"
    stored.write_bytes(stored.read_bytes()[:-40])
    for _ in range(2):
        sg.compare(FORMULAS, trials=2, output=tmp_path)
        assert inline.count("run_trials") == 4


def test_other_settings_or_clauses_are_computed_anew_and_nothing_is_lost(inline, tmp_path):
    first = sg.compare(FORMULAS[0], trials=2, output=tmp_path)
    with pytest.warns(sg.SatGroverWarning, match=r"other settings \(trials\)"):
        sg.compare(FORMULAS[0], trials=3, output=tmp_path)
    sg.compare(FORMULAS[1], trials=2, output=tmp_path)
    assert sg.compare(FORMULAS[0], trials=2, output=tmp_path) == first
    assert inline.count("run_trials") == 3


@pytest.mark.parametrize(
    ("text", "words"),
    [('{"format": "satgrover-compare", "version": 3}\n', "upgrade"), ("mine\n", "not a batch")],
)
def test_a_file_that_is_not_ours_to_add_to_is_left_alone(tmp_path, text, words):
    (tmp_path / "rows.jsonl").write_text(text)
    with pytest.raises(sg.FileError, match=words):
        sg.compare(FORMULAS, output=tmp_path)
    assert (tmp_path / "rows.jsonl").read_text() == text


def test_a_full_disk_keeps_the_earlier_rows(inline, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    first = sg.compare(FORMULAS[0], output=tmp_path)
    with monkeypatch.context() as patch, pytest.raises(sg.FileError, match="make room"):
        patch.setattr("os.fsync", full)
        sg.compare(FORMULAS, output=tmp_path)
    assert sg.compare(FORMULAS[0], output=tmp_path) == first


RELEASED = {"random_ksat": 3, "sizes": "12,16", "per_size": 2, "trials": 3, "seed": 1}


def test_a_released_batch_resumes_whole(inline, tmp_path):
    folder = shutil.copytree(SAMPLE.with_name("released_v1"), tmp_path / "batch")
    before = (folder / "rows.jsonl").read_text()
    asked = {"solvers": ["cadical", "glucose"], "physical_error": 1e-4, "fit_from": 12}
    result = sg.compare(**RELEASED, output=folder, **asked)
    assert (inline, (folder / "rows.jsonl").read_text()) == ([], before)
    stored = {row["file"]: row for row in (json.loads(x)["row"] for x in before.splitlines()[1:])}
    assert len(stored) == len(result.instances) == 4
    for row in result.instances:
        old = stored[row.file]
        assert asdict(row.measured.grover) == old["measured"]["grover"]
        assert row.measured.solvers[0].seconds == old["measured"]["solvers"][0]["seconds"]
        assert row.predicted.toffolis == old["predicted"]["toffolis"]
        assert row.predicted.physical.physical_qubits > row.predicted.qubits


def stored_rows(folder):
    lines = (folder / "rows.jsonl").read_text().splitlines()[1:]
    return {row["file"]: row for row in (json.loads(line)["row"] for line in lines)}


def times(runs):
    return {run["solver"]: run["seconds"] for run in runs}


GUIDED = RELEASED | {"satisfiable": True, "guide": "sweep"}


def test_a_released_guided_batch_resumes_whole(inline, tmp_path):
    folder = shutil.copytree(SAMPLE.with_name("released_v1_1"), tmp_path / "batch")
    before, stored = (folder / "rows.jsonl").read_text(), stored_rows(folder)
    result = sg.compare(**GUIDED, solvers=["probsat", "kissat"], output=folder)
    assert (inline, (folder / "rows.jsonl").read_text(), result.warnings) == ([], before, ())
    assert len(result.instances) == 4
    for row in result.instances:
        old, part = stored[row.file], row.guided["sweep"]
        assert asdict(row.measured) == old["measured"]
        assert asdict(part.measured) == old["guided"]["sweep"]["measured"]
        assert part.predicted.seconds == part.predicted.physical.seconds > 0


@pytest.mark.parametrize(
    ("name", "asked", "steps"),
    [("released_v1", RELEASED, ["run_probsat"]), ("released_v1_1", GUIDED, ["run_solver"] * 2)],
)
def test_a_released_batch_gains_the_rivals_that_it_lacks(name, asked, steps, inline, tmp_path):
    folder = shutil.copytree(SAMPLE.with_name(name), tmp_path / "batch")
    stored, result = stored_rows(folder), sg.compare(**asked, output=folder)
    satisfiable = [row for row in result.instances if row.status == "SAT"]
    assert satisfiable and (inline, result.warnings) == (steps * len(satisfiable), ())
    for row in result.instances:
        now, old = times(asdict(row.measured)["solvers"]), stored[row.file]["measured"]
        assert list(now) == ["cadical195", "glucose4", "probsat"]
        assert all(now.values()) == (row.status == "SAT")
        assert all(now.get(solver, time) == time for solver, time in times(old["solvers"]).items())
        kept = stored_rows(folder)[row.file]["measured"]
        assert times(old["solvers"]).items() <= times(kept["solvers"]).items()
        assert kept["grover"] == old["grover"]
    inline.clear()
    assert (sg.compare(**asked, output=folder), inline) == (result, [])
    fewer = sg.compare(**asked, solvers="glucose", output=folder)
    assert inline == [] and not any("probsat" in note for note in fewer.notes)


def test_batches_that_share_a_file_each_keep_their_times(inline, tmp_path):
    asked = {"formulas": FORMULAS[0], "trials": 1, "seed": 1}
    choices = {"a": ["cadical"], "b": ["cadical", "kissat"]}
    first = {k: sg.compare(**asked, solvers=s, output=tmp_path / k) for k, s in choices.items()}
    a, b = ((tmp_path / name / "rows.jsonl").read_text() for name in choices)
    (tmp_path / "rows.jsonl").write_text(a + b.partition("\n")[2])
    for name, solvers in choices.items():
        assert sg.compare(**asked, solvers=solvers, output=tmp_path) == first[name]


def test_a_gained_solver_that_contradicts_the_row_is_loud(inline, tmp_path, monkeypatch):
    sg.compare([[1, 2]], trials=1, solvers="cadical", output=tmp_path)
    refute = lambda name, _: SolverRun(name, "UNSAT", 1.0)  # noqa: E731
    monkeypatch.setattr("satgrover.solvers.cdcl.run_solver", refute)
    assert not sg.compare([[1, 2]], trials=1, solvers="glucose", output=tmp_path).agree


def test_a_released_batch_keeps_its_reduction(inline, tmp_path):
    folder = shutil.copytree(SAMPLE.with_name("reduced_v1"), tmp_path / "batch")
    asked, path = {"reduce": True, "trials": 3, "seed": 1}, folder / "majority.cnf"
    with pytest.warns(sg.SatGroverWarning, match="reduction of release 1.0.0"):
        assert sg.compare(path, output=folder, **asked).instances[0].search_qubits == 4
        assert inline == ["run_probsat"]
        wider = sg.Formula([*sg.read_dimacs(path).clauses, [1, 2, 3]])
        assert sg.compare(wider, output=folder, **asked).instances[0].search_qubits == 4
    assert sg.compare(path, **asked).instances[0].search_qubits == 3


def test_other_constraints_and_reductions_get_rows_of_their_own(inline, tmp_path):
    variants = [{}, {"xors": [[1, 2]]}, {"xors": [[1, -2]]}, {"at_most": [([1, 2, 3], 1)]}]
    for more, count in zip(variants, [6, 4, 2, 2], strict=True):
        result = sg.compare(sg.Formula([[1, 2]], 3, **more), trials=1, seed=1, output=tmp_path)
        assert (result.instances[0].predicted.solutions, result.instances[0].agree) == (count, True)
    with pytest.warns(sg.SatGroverWarning, match=r"other settings \(recode, reduction, encoding\)"):
        sg.compare([[1, 2]], trials=1, seed=1, recode=True, output=tmp_path)


def test_a_stored_row_gains_a_guide_or_a_depth_and_keeps_its_times(inline, tmp_path):
    folder = shutil.copytree(SAMPLE.with_name("released_v1"), tmp_path / "batch")
    plain = sg.compare(**RELEASED, output=folder)
    asked = RELEASED | {"guide": ["none", "sweep"], "model": "reaction", "output": folder}
    more = sg.compare(**asked)
    assert "run_solver" not in inline
    for old, new in zip(plain.instances, more.instances, strict=True):
        assert (new.measured, new.status, new.agree) == (old.measured, old.status, True)
        assert new.predicted.shallowest and new.guided["sweep"].predicted.shallowest
    inline.clear()
    assert sg.compare(**asked) == more
    assert sg.compare(**RELEASED, output=folder).instances == plain.instances
    assert inline == []


def test_guided_parts_lapse_with_the_projection_or_the_guides(inline, tmp_path, monkeypatch):
    def row(projection, **more):
        formula = sg.Formula([[1, 2], [1, 3], [1, 4], [-1, -2, -3]], projection=projection)
        inline.clear()
        return sg.compare(formula, guide="sweep", trials=1, seed=1, **more).instances[0]

    first, fresh = row([1], output=tmp_path), row([4])
    assert first.guided["sweep"].predicted.qubits != fresh.guided["sweep"].predicted.qubits
    moved = row([4], output=tmp_path)
    assert moved.guided["sweep"].predicted.qubits == fresh.guided["sweep"].predicted.qubits
    assert moved.measured == first.measured
    assert (row([4], output=tmp_path), inline) == (moved, [])
    monkeypatch.setattr(type(PASSES["sweep"]), "version", 2)
    row([4], output=tmp_path)
    assert "run_control" in inline and "run_solver" not in inline


def test_compiling_can_be_skipped_and_made_up_for_on_some_formulas(inline, tmp_path):
    family = {"random_ksat": 3, "sizes": [8, 10, 12], "ratio": 3, "trials": 1, "fit_from": 0}
    family |= {"guide": "sweep", "seed": 1}
    whole = sg.compare(**family, per_size=1).instances
    family |= {"output": tmp_path}
    inline.clear()
    uncompiled = sg.compare(**family, per_size=2, skip_compiling=True)
    assert uncompiled.machine_crossovers == {}
    assert "`skip_compiling` left 6 satisfiable formulas without a count" in uncompiled.finding
    assert "iteration_costs" not in inline
    inline.clear()
    sg.compare(**family, per_size=1)
    result = sg.compare(**family, per_size=2, skip_compiling=True)
    assert inline == ["iteration_costs"] * 6
    assert set(result.machine_crossovers) == {"none", "sweep"}
    for row, later, expected in zip(*(result.instances[i::2] for i in (0, 1)), whole, strict=True):
        ours, theirs = (r.guided["sweep"].predicted for r in (row, expected))
        assert (ours.toffolis, ours.physical) == (theirs.toffolis, theirs.physical)
        assert (later.predicted.qubits, later.predicted.skipped_compiling) == (None, True)
