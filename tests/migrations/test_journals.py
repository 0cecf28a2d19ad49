"""Every released journal opens whole and sends nothing again, even after its passes change."""

import json
import shutil
from pathlib import Path

import pytest

import satgrover as sg
from satgrover.encoding.registry import PASSES
from tests.encoding.toy import changed
from tests.helpers import satisfies

pytestmark = pytest.mark.filterwarnings("ignore:.*calibration")

RELEASED = Path(__file__).with_name("released")
FOUR, ONE_HOT = RELEASED / "four.cnf", RELEASED / "one_hot.cnf"
RESUME = {"backend": "engine", "resume": "run.jsonl"}
CALLS = {
    "6e804f9/sample": lambda: sg.sample(FOUR, 1, 200, **RESUME),
    "6e804f9/solve": lambda: sg.solve(FOUR, shots=50, **RESUME),
    "cf4ae73/sample": lambda: sg.sample(FOUR, 1, 200, **RESUME),
    "cf4ae73/guided": lambda: sg.solve(FOUR, shots=50, guide="sweep", **RESUME),
    "cf4ae73/recoded": lambda: sg.sample(ONE_HOT, 1, 200, recode=True, **RESUME),
    "2.0.0/recoded": lambda: sg.sample(ONE_HOT, 1, 200, recode=True, **RESUME),
    "2.0.0/chosen": lambda: sg.solve(FOUR, shots=50, auto=True, **RESUME),
}


def resumed(name, fake):
    """The result, and the stored counts of each job."""
    stored = RELEASED / f"{name}.jsonl"
    shutil.copyfile(stored, "run.jsonl")
    result = CALLS[name]()
    assert (fake.executed, Path("run.jsonl").read_bytes()) == ([], stored.read_bytes())
    records = map(json.loads, stored.read_text().splitlines())
    return result, [record["counts"] for record in records if "counts" in record]


@pytest.mark.parametrize("name", CALLS)
def test_a_released_journal_resumes_whole(fake, name):
    result, counts = resumed(name, fake)
    assert [run.shots for run in result.device.runs] == [sum(job.values()) for job in counts]
    if isinstance(result, sg.SampleResult):
        assert [result.counts] == counts and result.verified
    else:
        assert satisfies(sg.read_dimacs(FOUR), result.model)


def test_the_names_of_a_reduction_s_bits_complete_its_models(fake, monkeypatch):
    before, _ = resumed("cf4ae73/recoded", fake)
    monkeypatch.setitem(PASSES, "recode", changed("recode"))
    after, _ = resumed("cf4ae73/recoded", fake)
    kept = ("counts", "verified", "success_rate", "names", "qubits", "two_qubit_gates")
    assert [getattr(after, key) for key in kept] == [getattr(before, key) for key in kept]
    assert after.ideal_success is None and "PySAT completed" in " ".join(after.notes)
    with pytest.raises(sg.FileError, match="the register is now"):
        sg.sample(ONE_HOT, 1, 200, guide="sweep", **RESUME)


def test_the_counts_of_a_changed_guide_stay_whole_but_are_not_decoded(fake, monkeypatch):
    monkeypatch.setitem(PASSES, "sweep", changed("sweep"))
    result, counts = resumed("cf4ae73/guided", fake)
    assert [finished.shots for finished in result.rounds] == [sum(job.values()) for job in counts]
    assert (result.status, result.model, result.miss_probability) == ("UNKNOWN", None, None)
    assert {run.success_rate for run in result.device.runs} == {None}
    assert "cannot be decoded" in " ".join(result.notes)
