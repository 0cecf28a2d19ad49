"""Files that are cut short, ambiguous or not DIMACS at all."""

import pickle
from pathlib import Path

import pytest

import satgrover as sg
from satgrover.formats.loader import load, load_weighted

pytestmark = pytest.mark.filterwarnings("ignore::satgrover.SatGroverWarning")

FAULTS = Path(__file__).parents[1] / "faults"


@pytest.mark.parametrize(
    ("name", "read", "cause"),
    [
        ("truncated.cnf", load, "cut short"),
        ("truncated.cnf", load_weighted, "cut short"),
        ("cut.wcnf", load_weighted, "cut short"),
        ("cut.aag", load, "line 6: .*no line end"),
        ("exactly_one_table.txt", load, "no header"),
        ("xor_and_empty_clause.cnf", load, "line 4: .*ambiguous"),
    ],
)
def test_refused_unless_lenient(name, read, cause):
    for strict in (False, True):
        with pytest.raises(sg.ParseError, match=f"{cause}.*lenient=True"):
            read(FAULTS / name, strict)
    with pytest.warns(sg.SatGroverWarning) as warned:
        loaded = read(FAULTS / name, lenient=True)
    assert loaded.notes == tuple(str(warning.message) for warning in warned)
    assert pickle.loads(pickle.dumps(loaded)).notes == loaded.notes


@pytest.mark.parametrize(
    "text",
    [
        "1 2 0\n-1",
        "1 2\n-1 2\n1 0\n",
        "1 0 0 1 0\n",
        "1 2 0\n0\n",
        "p cnf 2 1\n1 0\n2",
        "p cnf 2 1\n1 0\n2 0\n0\n",
        "p cnf 2 2\n1 0\nx",
        "p knf 2 2\n1 0\nk 1",
        "p cnf 3 3\nx1 2 0\nx2 3 0\n1 0\n2 0\n",
    ],
)
def test_other_signs_of_a_cut_or_a_table(text):
    with pytest.raises(sg.ParseError, match="lenient=True"):
        sg.parse_dimacs(text)
    assert sg.parse_dimacs(text, lenient=True).notes


def test_a_weight_without_its_clause_is_no_empty_clause():
    with pytest.raises(sg.ParseError, match="cut short"):
        sg.parse_wcnf("p wcnf 1 2 9\n1 1 0\n9")
    assert sg.parse_wcnf("h 1 0\nh", lenient=True).hard == ((1,),)


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        ((FAULTS / "xor_trailer.cnf").read_text(), ((1,),)),
        ("p cnf 3 3\nx1 2 0\nx2 3 0\n1 0\n0\n", ((1,),)),
        ("p cnf 3 2\nx1 2 0\nx2 3 0\n1 0\n0\n", ((1,), ())),
        ("p cnf 3 4\nx1 2 0\nx2 3 0\n1 0\n0\n", ((1,), ())),
        ("p cnf 2 2\n1 0\n0\nx1 2 0\n", ((1,), ())),
    ],
)
def test_a_lone_zero_among_xor_lines(text, clauses):
    assert sg.parse_dimacs(text).clauses == clauses


def test_weights_or_literals():
    with pytest.raises(sg.ParseError, match="ambiguous"):
        load_weighted(FAULTS / "weights_or_literals.cnf")


def test_surplus_clauses_are_kept_as_an_error():
    assert "declares 1 clauses" in str(sg.parse_dimacs("p cnf 2 1\n1 0\n2 0\n").surplus_error)
    for text in ("p cnf 2 1\n1 0\n0\n", "p cnf 2 1\n1 0\nx1 2 0\n", "1 0\n"):
        assert sg.parse_dimacs(text).surplus_error is None


@pytest.mark.parametrize("read", [load, load_weighted])
@pytest.mark.parametrize("source", [[[1]], FAULTS / "projection.cnf"])
def test_strict_and_lenient_exclude_each_other(read, source):
    with pytest.raises(sg.ArgumentError, match="contradict"):
        read(source, True, lenient=True)
