"""Batches that earlier releases stored."""

import json
import shutil
from dataclasses import asdict
from pathlib import Path

import pytest

import satgrover as sg
from satgrover.cli.spelling import in_flags
from satgrover.migrations.batches import upgraded
from satgrover.study.batch.records import from_json
from tests.study.conftest import inline, no_report

__all__ = ["inline", "no_report"]
pytestmark = pytest.mark.usefixtures("no_report")

HERE = Path(__file__).parent
FIRST, SECOND = HERE / "released/6e804f9/batch", HERE / "released/cf4ae73/batch"


def test_the_version_1_sample_still_opens(inline, tmp_path):
    folder = shutil.copytree(HERE / "batches/sample", tmp_path / "sample")
    result = sg.compare(folder, trials=3, output=folder)
    assert inline == ["run_probsat"]
    assert result.seed == 7
    assert [(row.status, row.predicted.solutions) for row in result.instances] == [
        ("UNSAT", 0),
        ("SAT", 2),
    ]
    assert result.instances[1].measured.grover.found == 3
    assert result.versions["satgrover"] == f"1.0.0, {sg.__version__}"


RELEASED = {"random_ksat": 3, "sizes": "12,16", "per_size": 2, "trials": 3, "seed": 1}


def test_a_released_batch_resumes_whole(inline, tmp_path):
    folder = shutil.copytree(FIRST, tmp_path / "batch")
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


def test_a_released_batch_is_never_mixed_with_measured_erasure(inline, tmp_path):
    folder = shutil.copytree(FIRST, tmp_path / "batch")
    asked = RELEASED | {"solvers": ["cadical", "glucose"], "output": folder}
    old = sg.compare(**asked)
    assert "unitary erasure" in old.machine.label() and "erase='measure'" in old.details[-1]
    grown = sg.compare(**asked | {"per_size": 3})
    assert [row.predicted.erase for row in grown.instances] == ["unitary"] * 6
    uncounted = sg.compare(**asked, erase="measure", skip_compiling=True)
    assert [row.predicted.toffolis for row in uncounted.instances] == [None] * 4
    inline.clear()
    new = sg.compare(**asked, erase="measure")
    assert inline == ["iteration_costs"] * 4
    for before, after in zip(old.instances, new.instances, strict=True):
        assert after.measured == before.measured and after.predicted.t_count_per_query
        assert after.predicted.seconds < 0.6 * before.predicted.seconds
    rest = sg.compare(**asked | {"per_size": 3})
    assert [row.predicted.erase for row in rest.instances] == ["measure"] * 6


def stored_rows(folder):
    lines = (folder / "rows.jsonl").read_text().splitlines()[1:]
    return {row["file"]: row for row in (json.loads(line)["row"] for line in lines)}


def times(runs):
    return {run["solver"]: run["seconds"] for run in runs}


GUIDED = RELEASED | {"satisfiable": True, "guide": "sweep"}


def test_a_released_guided_batch_resumes_whole(inline, tmp_path):
    folder = shutil.copytree(SECOND, tmp_path / "batch")
    before, stored = (folder / "rows.jsonl").read_text(), stored_rows(folder)
    result = sg.compare(**GUIDED, solvers=["probsat", "kissat"], output=folder)
    assert (inline, (folder / "rows.jsonl").read_text(), result.warnings) == ([], before, ())
    assert len(result.instances) == 4
    for row in result.instances:
        old, part = stored[row.file], row.guided["sweep"]
        runs = [
            run | {"startup_seconds": None, "digest": None} for run in old["measured"]["solvers"]
        ]
        assert asdict(row.measured) == old["measured"] | {"solvers": runs}
        assert asdict(part.measured) == old["guided"]["sweep"]["measured"]
        assert part.predicted.seconds == part.predicted.physical.seconds > 0


def test_a_version_2_batch_resumes_whole_with_its_choice(inline, tmp_path):
    folder = shutil.copytree(HERE / "released/2.0.0/batch", tmp_path / "batch")
    before, stored = (folder / "rows.jsonl").read_text(), stored_rows(folder)
    result = sg.compare(**GUIDED | {"guide": "local"}, auto=True, output=folder)
    assert (inline, (folder / "rows.jsonl").read_text(), result.warnings) == ([], before, ())
    assert len(result.instances) == 4
    for row in result.instances:
        old = stored[row.file]
        assert asdict(row.measured) == old["measured"]
        for name in ("local", "auto"):
            part, old_part = row.guided[name], old["guided"][name]
            assert asdict(part.measured) == old_part["measured"]
            assert part.predicted.toffolis == old_part["predicted"]["toffolis"]
        assert result.chosen == old["guided"]["auto"]["chosen"]


@pytest.mark.parametrize(
    ("batch", "asked", "steps"),
    [(FIRST, RELEASED, ["run_probsat"]), (SECOND, GUIDED, ["run_solver"] * 2)],
)
def test_a_released_batch_gains_the_rivals_that_it_lacks(batch, asked, steps, inline, tmp_path):
    folder = shutil.copytree(batch, tmp_path / "batch")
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


def test_a_released_batch_keeps_its_reduction(inline, tmp_path):
    folder = shutil.copytree(HERE / "batches/reduced", tmp_path / "batch")
    asked, path = {"reduce": True, "trials": 3, "seed": 1}, folder / "majority.cnf"
    with pytest.warns(sg.SatGroverWarning, match="reduction of release 1.0.0"):
        assert sg.compare(path, output=folder, **asked).instances[0].search_qubits == 4
        assert inline == ["run_probsat"]
        wider = sg.Formula([*sg.read_dimacs(path).clauses, [1, 2, 3]])
        assert sg.compare(wider, output=folder, **asked).instances[0].search_qubits == 4
    assert sg.compare(path, **asked).instances[0].search_qubits == 3


def test_a_stored_row_gains_a_guide_or_a_depth_and_keeps_its_times(inline, tmp_path):
    folder = shutil.copytree(FIRST, tmp_path / "batch")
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


def test_a_new_row_moves_the_file_to_version_2_and_keeps_the_old_lines(inline, tmp_path):
    folder = shutil.copytree(FIRST, tmp_path / "batch")
    _, *before = (folder / "rows.jsonl").read_text().splitlines()
    sg.compare([[1, 2]], trials=3, output=folder)
    header, *after, _ = (folder / "rows.jsonl").read_text().splitlines()
    assert (json.loads(header)["version"], after) == (2, before)


@pytest.mark.parametrize("name", ["reduce", "recode"])
def test_an_old_record_gets_the_passes_that_made_it(name):
    old = json.loads((SECOND / "rows.jsonl").read_text().splitlines()[2])
    old["settings"] |= {name: True, "reduction": 2}
    new = upgraded(old)
    plain = {"name": name, "version": 2, "codes": name == "recode", "one_way": False}
    assert new["settings"]["encoding"] == new["row"]["encoding"] == [plain]
    guided = [plain | {"codes": False}, {"name": "sweep", "version": 1}]
    assert new["row"]["guided"]["sweep"]["encoding"] == guided


def test_a_batch_that_was_recoded_with_every_model_goes_on_so(inline, tmp_path):
    header, *lines = (SECOND / "rows.jsonl").read_text().splitlines()
    records = [json.loads(line) for line in lines]
    for record in records:
        record["settings"] |= {"recode": True, "reduction": 2}
    (tmp_path / "rows.jsonl").write_text("\n".join([header, *map(json.dumps, records), ""]))
    asked = GUIDED | {"solvers": ["probsat", "kissat"], "recode": True, "output": tmp_path}
    with pytest.warns(sg.SatGroverWarning, match="no auxiliary variable one way"):
        sg.compare(**asked)
        assert inline == []
        rows = sg.compare(**asked | {"per_size": 3}).instances
    assert [row.encoding[0]["one_way"] for row in rows] == [False] * 6


def test_a_released_batch_gains_a_choice_only_if_asked(inline, tmp_path):
    asked = RELEASED | {"solvers": ["cadical", "glucose"]}
    asked |= {"output": shutil.copytree(FIRST, tmp_path / "batch")}
    before = sg.compare(**asked)
    assert (before.chosen, inline) == (None, []) and "`auto=True` adds one" in " ".join(
        before.details
    )
    after = sg.compare(**asked, auto=True)
    assert after.chosen and "run_solver" not in inline
    for old, new in zip(before.instances, after.instances, strict=True):
        assert (new.measured, new.predicted) == (old.measured, old.predicted)
        assert new.guided["auto"].chosen == after.chosen
    inline.clear()
    assert (sg.compare(**asked), inline) == (after, [])


def test_an_old_note_is_spelled_for_each_front_end():
    old = json.loads((FIRST / "rows.jsonl").read_text().splitlines()[1])
    old["row"]["notes"] = [text := "Too slow (--count-timeout); try --reduce."]
    note = from_json(str, upgraded(old)["row"]["notes"][0])
    assert (note, in_flags(note)) == ("Too slow (`count_timeout`); try `reduce=True`.", text)
