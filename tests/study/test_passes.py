"""A pass that the study has never seen, at each stage."""

from dataclasses import dataclass

import pytest

import satgrover as sg
from satgrover.encoding.interface import Keeps, Stage
from satgrover.encoding.registry import PASSES
from tests.encoding.toy import Mirror
from tests.helpers import brute_force_models

SMALL = sg.random_ksat(8, 24, seed=3, planted=True)
COUNT = len(brute_force_models(SMALL))


@dataclass(frozen=True)
class Lossy(Mirror):
    def keeps(self):
        return Keeps.SATISFIABILITY


@pytest.mark.parametrize("stage", Stage)
def test_a_new_pass_is_measured_recorded_and_lapses(
    stage, inline, no_report, tmp_path, monkeypatch
):
    monkeypatch.setitem(PASSES, "mirror", Mirror())
    monkeypatch.setattr(Mirror, "stage", stage)
    asked = {"encoding": "mirror", "trials": 2, "seed": 1, "output": tmp_path}
    (row,) = sg.compare(SMALL, **asked).instances
    part = row.guided.get("mirror", row)
    assert (part is row) == (stage is not Stage.GUIDE)
    assert (row.agree, row.error, part.measured.grover.found) == (True, None, 2)
    assert (part.encoding, part.predicted.solutions) == ([{"name": "mirror", "version": 1}], COUNT)
    inline.clear()
    assert (sg.compare(SMALL, **asked).instances, inline) == ([row], [])
    monkeypatch.setattr(Mirror, "version", 2)
    if stage is Stage.GUIDE:
        sg.compare(SMALL, **asked)
    else:
        with pytest.warns(sg.SatGroverWarning, match="other settings"):
            sg.compare(SMALL, **asked)
    assert "run_trials" in inline and ("run_solver" in inline) == (part is row)


def test_a_new_guide_is_counted_past_the_simulator_and_drawn(inline, tmp_path, monkeypatch):
    monkeypatch.setitem(PASSES, "mirror", Mirror())
    monkeypatch.setattr(Mirror, "stage", Stage.GUIDE)
    result = sg.compare(SMALL, guide="mirror", simulator_timeout=0, seed=1, output=tmp_path)
    assert result.instances[0].guided["mirror"].predicted.solutions == COUNT
    assert "Grover with mirror" in (tmp_path / "machine.svg").read_text(encoding="utf-8")


def test_the_models_do_not_count_for_a_pass_that_may_lose_some(inline, monkeypatch):
    monkeypatch.setitem(PASSES, "mirror", Lossy())
    (row,) = sg.compare(SMALL, encoding="mirror", simulator_timeout=0, seed=1).instances
    assert "count_or_estimate" in inline and "count_models" not in inline
    assert (row.error, row.predicted.basis) == (None, "simulator")
