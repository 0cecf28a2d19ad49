"""An encoding is one value, and a new pass needs only its own class and a line in the registry."""

import json
import random
from pathlib import Path

import pytest

import satgrover as sg
from satgrover.encoding.encoding import Encoding
from satgrover.encoding.interface import Context, Keeps
from satgrover.encoding.registry import PASSES
from tests.backends.google.conftest import fake, quick_routing, small_device
from tests.encoding.toy import Careless, Mirror
from tests.helpers import INSTANCES, brute_force_models, structured_formula

__all__ = ["fake", "quick_routing", "small_device"]

PARTY = INSTANCES / "party.cnf"
MIRROR = [{"name": "mirror", "version": 1}]


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(PASSES, "mirror", Mirror())
    monkeypatch.setitem(PASSES, "careless", Careless())


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("others", [{}, {"recode": True}, {"reduce": True, "guide": "sweep"}])
def test_a_new_pass_lists_brute_force_s_models_and_is_proved(seed, others):
    formula = structured_formula(random.Random(seed), most_variables=6)
    options = {"encoding": "mirror", **others}
    listed = sg.solve(formula, all_models=True, projected=False, seed=seed, **options)
    assert listed.models == brute_force_models(formula)
    assert sg.compile_report(formula, prove=True, **options).proved


def test_a_new_pass_works_in_every_command_and_is_recorded(cli):
    for command in (["solve"], ["sample"], ["compile", "--prove"], ["estimate"], ["explain"]):
        assert cli(*command, PARTY, "--encoding", "mirror", "--json").json["encoding"] == MIRROR
    assert sg.sample(PARTY, encoding="mirror").names == ["x4", "x3", "x2", "x1"]
    assert sg.count(PARTY, encoding=["mirror"]).estimate == 2


def test_the_prover_catches_a_pass_that_does_not_keep_its_word():
    assert sg.compile_report(PARTY, encoding="careless", prove=True).proved is False


@pytest.mark.filterwarnings("ignore:.*calibration")
def test_a_new_pass_works_in_a_journal(fake):
    where = {"backend": "engine", "project": "lab", "processor": "chip", "encoding": "mirror"}
    first = sg.solve([[1], [-2], [1, 3]], journal="run.jsonl", **where)
    assert json.loads(Path("run.jsonl").read_text().splitlines()[0])["encoding"] == MIRROR
    ran = len(fake.executed)
    assert sg.solve([[1], [-2], [1, 3]], resume="run.jsonl", **where).model == first.model
    assert (first.status, len(fake.executed)) == ("SAT", ran)


def test_a_new_pass_works_in_compare(tmp_path, monkeypatch):
    """Its steps run in child processes, where `sitecustomize` stands in for the registry's line."""
    (tmp_path / "sitecustomize.py").write_text(
        "from tests.encoding.toy import PASSES, Mirror\nPASSES['mirror'] = Mirror()\n"
    )
    monkeypatch.setenv("PYTHONPATH", f"{tmp_path}:{INSTANCES.parent}")
    (row,) = sg.compare(PARTY, encoding="mirror", trials=3, solvers="glucose", seed=1).instances
    assert (row.status, row.encoding, row.predicted.solutions) == ("SAT", MIRROR, 2)


def test_options_name_one_encoding_in_stage_order():
    encoding = Encoding.from_options(reduce=True, recode=True, guide="sweep", encoding="mirror")
    assert [step.name for step in encoding.passes] == ["recode", "mirror", "sweep"]
    assert Encoding.from_options(**encoding.options()) == encoding
    assert Encoding.from_options(encoding="sweep, mirror,recode") == encoding


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"encoding": "mirror,careless"}, "clash"),
        ({"encoding": "recode", "reduce": True}, "clash"),
        ({"encoding": "nonsense"}, "one of reduce, recode"),
        ({"encoding": 3}, "one of reduce, recode"),
    ],
)
def test_bad_names_are_refused(options, said):
    with pytest.raises(sg.ArgumentError, match=said):
        sg.solve(PARTY, **options)


def test_a_pass_gives_way_to_what_the_command_needs_or_is_refused():
    recode = Encoding.from_options(recode=True)
    assert Keeps.MODELS not in recode.fitted(Keeps.SATISFIABILITY, Context()).keeps()
    assert Keeps.COUNT in recode.fitted(Keeps.COUNT, Context()).keeps()
    assert recode.fitted(Keeps.COUNT, Context(inputs_only=True)) == Encoding()
    with pytest.raises(sg.ArgumentError, match="do not count the models"):
        sg.count(PARTY, encoding="sweep")
