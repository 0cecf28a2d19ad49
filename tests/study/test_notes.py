"""Every warning reaches the result, the stored row and the report."""

import json
from html import unescape

import pytest

import satgrover as sg
from satgrover.errors import warn
from satgrover.study.batch.step_log import StepLog
from satgrover.study.batch.steps import RowStep

CUT = "p cnf 3 3\n1 2 0\n-1 3 0\n"
WHOLE = CUT.replace("3 3", "3 2")


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr("satgrover.study.report.outputs._CHARTS", {})
    (tmp_path / "cut.cnf").write_text(CUT)
    return tmp_path / "cut.cnf"


def last_stored(folder):
    return json.loads((folder / "rows.jsonl").read_text().splitlines()[-1])["row"]


def report(folder):
    return unescape((folder / "report.html").read_text(encoding="utf-8"))


def test_a_cut_file_is_refused_unless_lenient_and_then_noted(cli, inline, path, tmp_path):
    refused = cli("compare", path)
    assert refused.code == 1 and "--lenient" in refused.err
    outcome = cli("compare", path, "--lenient", "--guide=none", "-o", tmp_path, "--json")
    (note,) = outcome.json["notes"]
    (row,) = outcome.json["instances"]
    assert (outcome.code, outcome.err) == (0, f"warning: {note}\n")
    assert row["notes"] == last_stored(tmp_path)["notes"] == outcome.json["warnings"] == [note]
    assert note in report(tmp_path) and note in (tmp_path / "instances.csv").read_text()


def test_a_stored_row_has_the_warnings_of_its_file_as_it_is_now(inline, path, tmp_path):
    def notes(text):
        path.write_text(text)
        return sg.compare(path, trials=1, lenient=True, output=tmp_path).instances[0].notes

    assert notes(WHOLE) == ()
    inline.clear()
    with pytest.warns(sg.SatGroverWarning):
        assert list(notes(CUT)) == list(notes(CUT)) == last_stored(tmp_path)["notes"] != []
    assert (notes(WHOLE), inline) == ((), [])


def test_a_formula_that_was_read_earlier_brings_its_warnings(inline, path):
    with pytest.warns(sg.SatGroverWarning):
        formula = sg.read_dimacs(path, lenient=True)
    result = sg.compare(formula, trials=1, auto=False)
    assert result.notes == result.instances[0].notes == formula.notes != ()


def test_warnings_about_the_batch_are_noted(cli, inline, path, tmp_path):
    path.write_text(WHOLE)
    cli("compare", path, "--trials=1", "-o", tmp_path)
    outcome = cli(
        "compare", path, "missing.cnf", "--trials=2", "--no-auto", "-o", tmp_path, "--json"
    )
    settings, missing = outcome.json["notes"]
    assert outcome.err == f"warning: {settings}\nwarning: {missing}\n"
    assert "other settings (trials)" in settings and settings in report(tmp_path)


def warn_and_maybe_fail(fail):
    warn("from the child")
    if fail:
        raise sg.BackendError("no luck")
    return 7


@pytest.mark.parametrize("fail", [False, True])
def test_a_warning_in_a_child_process_is_noted(fail):
    log = StepLog("batch", ())
    assert log.run("The step", RowStep(f"{__name__}:warn_and_maybe_fail"), fail) == (
        None if fail else 7
    )
    assert (log.take_notes(), bool(log.errors)) == (("from the child",), fail)


@pytest.mark.long
def test_a_stored_note_and_the_report_are_spelled_for_their_reader(cli, inline, path, tmp_path):
    sg.write_dimacs(sg.random_ksat(60, 150, seed=1), path)
    asked = {"memory": "64KiB", "count_timeout": 0, "seed": 1, "output": tmp_path}
    assert "`memory`" in sg.compare(path, **asked).instances[0].notes[0]
    assert "`count_timeout=0" in report(tmp_path) and "--memory" not in report(tmp_path)
    inline.clear()
    outcome = cli("compare", path, "--memory=64KiB", "--count-timeout=0", "-o", tmp_path)
    for text in (outcome.out, report(tmp_path)):
        assert all(flag in text for flag in ("--memory", "--count-timeout", "--guide"))
    assert "--memory" in (tmp_path / "instances.csv").read_text() and inline == []
