import gzip
import random
import warnings

import numpy as np
import pytest
from pysat.formula import WCNF

import satgrover as sg
from tests.formats.fuzzing import cases, mutated
from tests.helpers import INSTANCES, public_file

pytestmark = pytest.mark.filterwarnings("error::satgrover.SatGroverWarning")

EXPECTED = sg.WeightedFormula([[-1], [2, 3]], [4, 2], hard=[[1, -2]])
OLD = "c a comment\np wcnf 3 3 7\n7 1 -2 0\n4 -1 0\n2 2 3 0\n"
NEW = "c a comment\nh 1 -2 0\n4 -1 0\n2 2 3 0\n"


@pytest.mark.parametrize(
    "text",
    [
        OLD,
        NEW,
        OLD.replace("\n7 1", "\n99 1"),
        OLD.replace("\n7 1", "\nh 1"),
        OLD.replace("2 2 3", "2 2\n3"),
        OLD + "%\n0\n",
        NEW + "0\n",
        NEW.replace("\n", "\r\n").replace(" ", "\t"),
        NEW.replace("0\n4", "0 4").replace("-", "\u2212"),
    ],
)
def test_both_formats_in_several_spellings(text):
    assert sg.parse_wcnf(text) == EXPECTED


def test_a_header_without_top_makes_every_clause_soft():
    assert sg.parse_wcnf("p wcnf 2 1\n900 -2 0\n") == sg.WeightedFormula([[-2]], [900])


def test_plain_cnf_has_weight_one():
    assert sg.parse_wcnf("p cnf 3 2\n1 2 0\n-1 0\n") == sg.WeightedFormula(
        [[1, 2], [-1]], None, [], 3
    )
    assert sg.parse_wcnf("1 2 0\n-1 0\n") == sg.WeightedFormula([[1, 2], [-1]])


def test_a_file_that_fits_both_formats_is_refused_unless_named_wcnf():
    assert sg.parse_wcnf("2 1 0", source="a.wcnf.gz") == sg.WeightedFormula([[1]], [2])
    for name in ("a.cnf", "a.dimacs", "standard input"):
        with pytest.raises(sg.ParseError, match=r"line 1: .*ambiguous.*p wcnf.*p cnf"):
            sg.parse_wcnf("2 1 0", source=name, lenient=True)


def test_a_file_that_fits_one_format_needs_no_header():
    assert sg.parse_wcnf("2 1 0 -1 0") == sg.WeightedFormula([[2, 1], [-1]])
    assert sg.parse_wcnf("0 1 0\n2 1 0") == sg.WeightedFormula([[1], [1]], [0, 2])
    assert sg.parse_wcnf("5000000 1 0") == sg.WeightedFormula([[1]], [5000000])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("c nothing", "empty"),
        ("h 1 0\n-3 1 0", "line 2: a weight cannot be negative"),
        ("h 1 0\n0.5 1 0", "line 2: '0.5' is no weight; scale"),
        ("h 1 2\n3 1 0", "line 2: the clause before this line has no closing 0"),
        ("h 1 h 2 0", "line 1: the clause before this 'h'"),
        ("h 1 x 0", "line 1: 'x' is no literal"),
        ("p wcnf 1\n", "line 1: the header must read"),
        ("p wcnf 1 1 0\n1 1 0", "line 1: TOP"),
        ("h 1 0\np wcnf 1 1 2", "line 2: a 'p' line must come once"),
        (f"h 1 0\n{2**64} 1 0", "line 2: the weight is past the limit"),
    ],
)
def test_errors_name_the_line(text, message):
    with pytest.raises(sg.SatGroverError, match=message):
        sg.parse_wcnf(text)


@pytest.mark.parametrize(
    ("text", "message"), [(OLD.replace("3 3", "3 4"), "cut short"), (NEW[:-2], "no closing 0")]
)
def test_a_file_that_may_be_cut_short_is_refused(text, message):
    with pytest.raises(sg.ParseError, match=f"{message}.*lenient=True"):
        sg.parse_wcnf(text)
    with pytest.warns(sg.SatGroverWarning, match=message):
        assert sg.parse_wcnf(text, lenient=True) == EXPECTED


def test_files_round_trip_and_pysat_reads_them(tmp_path):
    formula, path = sg.read_wcnf(INSTANCES / "meeting.wcnf"), tmp_path / "out.wcnf"
    sg.write_wcnf(formula, path)
    theirs = WCNF(from_file=str(path))
    assert sg.WeightedFormula(theirs.soft, list(map(int, theirs.wght)), theirs.hard) == formula
    path.write_bytes(gzip.compress(path.read_bytes()))
    assert sg.read_wcnf(path) == formula


@pytest.mark.parametrize("name", ["toysolver_2022_format.wcnf", "toysolver_old_format.wcnf"])
def test_public_files_read_as_in_pysat(name):
    theirs = WCNF(from_file=str(public_file(f"wild/{name}")))
    expected = sg.WeightedFormula(theirs.soft, list(map(int, theirs.wght)), theirs.hard)
    assert sg.read_wcnf(public_file(f"wild/{name}")) == expected


def test_damaged_text_parses_or_raises_our_error_and_round_trips():
    rng, parsed = random.Random(1), 0
    words = ["h", "0", "p", "wcnf", "cnf", "c", "%", "-0", "1e3", "9" * 19, "9" * 200, "-5", "12"]
    for _ in range(cases(3000)):
        text = mutated(rng.choice([OLD, NEW]), rng, words)
        try:
            with warnings.catch_warnings(action="ignore"):
                formula = sg.parse_wcnf(text)
        except (sg.ParseError, sg.LimitError):
            continue
        parsed += 1
        assert sg.parse_wcnf(sg.format_wcnf(formula), strict=True) == formula
    assert 0 < parsed < cases(3000)


def test_weights_are_checked():
    assert sg.WeightedFormula([[1]], np.array([3])).cost([-1]) == 3
    for weights in ([1, 2], [-1], [0.5], 3):
        with pytest.raises(sg.ArgumentError):
            sg.WeightedFormula([[1]], weights)
