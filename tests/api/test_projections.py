"""`count` and `solve --all` answer the question that the file asks."""

from itertools import combinations

import pytest

import satgrover as sg
from tests.helpers import ROOT, projected_models

FAULTS = ROOT / "tests" / "faults"


@pytest.mark.parametrize("line", ["c ind 1 2 0", "c p show 1 2 0"])
def test_the_projection_is_applied_by_default(line, cli, tmp_path):
    (path := tmp_path / "shown.cnf").write_text(f"p cnf 3 1\n{line}\n1 2 0\n")
    assert cli("count", path, "--json").json["estimate"] == 3
    assert cli("count", path, "--json", "--no-projected").json["estimate"] == 6
    listed = cli("solve", path, "--all", "--json")
    assert (listed.json["models"], listed.err) == ([[-1, 2], [1, -2], [1, 2]], "")
    assert len(sg.solve(path, all_models=True, projected=False).models) == 6
    assert len(sg.solve(path).model) == 3


def test_a_projection_that_cannot_be_read_stops_only_what_uses_it(cli):
    path = FAULTS / "projection_with_comma.cnf"
    for command in (["count"], ["solve", "--all"]):
        outcome = cli(*command, path)
        assert (outcome.code, "line 3" in outcome.err) == (1, True)
    assert cli("solve", path).code == 10
    assert cli("count", path, "--no-projected", "--json").json["high"] >= 48


@pytest.mark.parametrize("name", ["weights", "weights_c2d", "wmc_only"])
def test_weights_are_refused_unless_unweighted(cli, name):
    refused = cli("count", FAULTS / f"{name}.cnf")
    assert (refused.code, "--unweighted" in refused.err) == (2, True)
    assert sg.count(FAULTS / f"{name}.cnf", unweighted=True).estimate == 3


def test_arjun_s_multiplier_is_applied():
    result = sg.count(FAULTS / "multiplier.cnf")
    assert (result.low, result.estimate, result.high) == (3072, 3072, 3072)


def hidden_choice(shown, unused=0):
    """The last three variables are free to differ, whatever the shown ones are."""
    hidden = [shown + unused + i for i in (1, 2, 3)]
    rows = [([variable, *hidden], 2) for variable in range(1, shown + 1)]
    return sg.Formula([[1, 2]], at_most=rows, projection=range(1, shown + unused + 1))


@pytest.mark.parametrize("unused", [0, 2])
def test_few_models_are_listed_where_no_oracle_counts_them(unused):
    formula = hidden_choice(3, unused)
    result, expected = sg.count(formula), len(projected_models(formula))
    assert (result.low, result.estimate, result.high) == (expected,) * 3
    assert result.status == "SAT" and any("listed" in note for note in result.notes)


def test_many_are_refused(monkeypatch):
    monkeypatch.setattr("satgrover.limits.LISTED_FOR_A_COUNT", 5)
    with pytest.raises(sg.ArgumentError, match=r"does not follow.*more than 5 models"):
        sg.count(hidden_choice(3))


def test_listing_finds_none_on_a_contradiction():
    rows = [(list(pair), 1) for pair in combinations(range(1, 5), 2)]
    formula = sg.Formula([[1, 2], [3, 4]], at_most=rows, projection=[1])
    result = sg.count(formula, refute=True)
    assert (result.estimate, result.status) == (0, "UNSAT")
