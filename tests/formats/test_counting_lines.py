"""Projections, weights and multipliers."""

import pickle

import pytest

import satgrover as sg

pytestmark = pytest.mark.filterwarnings("ignore::satgrover.SatGroverWarning")


def with_lines(lines):
    return sg.parse_dimacs(f"p cnf 3 1\n{lines}\n1 2 0\n", strict=True)


@pytest.mark.parametrize(
    "line",
    [
        "c p show 1, 2 0",
        "c p show x1 x2",
        "c p show",
        "c p show -1 0",
        "c p show 1 0 2 0",
        "c p show 4 0",
        "c ind [1, 2]",
        "c ind: 1 2",
        "c ind 1-3 0",
    ],
)
def test_a_flawed_projection_is_an_error_in_waiting_and_never_partial(line):
    formula = pickle.loads(pickle.dumps(with_lines(f"c ind 1 0\n{line}\nc ind 2 0")))
    assert (formula.projection, formula.has_projection) == (None, True)
    assert (formula.projection_error.line, len(formula.notes)) == (3, 1)
    assert "projected=False" in str(formula.projection_error)


@pytest.mark.parametrize(
    "line",
    [
        "c p weight 1 0.3 0",
        "C P WEIGHT -1 3/10 0",
        "c weights 0.3 0.7 .5 5e-1",
        "c t wmc",
        "c t pwmc",
        "c t wpmc",
        "c t amc-complex",
        "w 1 0.3",
        "w\t2\t-1",
        "w -1 0.7 0",
        "w 1,0.3",
        "c w 1 0.3",
        "c weight 1 0.3 0",
    ],
)
def test_weights_in_each_spelling(line):
    formula = with_lines(line)
    assert (formula.has_weights, formula.clauses) == (True, ((1, 2),))


@pytest.mark.parametrize(
    "line", ["c weights are equal", "c weight 3 at most", "c t pmc", "c ind vars", "c index 3"]
)
def test_prose_is_only_a_comment(line):
    formula = with_lines(line)
    assert not (formula.has_weights or formula.has_projection or formula.notes)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1024 0", 1024),
        ("1024", 1024),
        ("2**10", 1024),
        ("2^10 0", 1024),
        ("2**0", 1),
        ("0 0", 0),
        ("0", 0),
        ("12/4 0", 3),
        ("8.000 0", 8),
        pytest.param("1" + "0" * 4999 + "7 0", 10**5000 + 7, id="long"),
    ],
)
def test_a_multiplier_is_read_and_written(text, value):
    formula = with_lines(f"c MUST MULTIPLY BY {text}")
    assert (formula.multiplier, formula.multiplier_error) == (value, None)
    assert sg.parse_dimacs(sg.format_dimacs(formula)).multiplier == value


@pytest.mark.parametrize(
    "text",
    [
        "",
        "3/10 0",
        "1/0",
        "0.5",
        "1.1e+15",
        "-2",
        "1 024",
        "2**99999999999",
        "2\nc MUST MULTIPLY BY 4",
    ],
)
def test_any_other_multiplier_is_an_error_in_waiting(text):
    formula = with_lines(f"c MUST MULTIPLY BY {text}")
    assert formula.multiplier == 1
    assert formula.notes == (str(formula.multiplier_error),)


def test_writing_keeps_what_is_counted_or_warns(tmp_path):
    assert sg.parse_dimacs(sg.format_dimacs(with_lines("c t mc\nc ind 1 0"))).count_type == "mc"
    with pytest.warns(sg.SatGroverWarning, match="lacks the weights"):
        sg.write_dimacs(with_lines("w 1 0.3"), tmp_path / "out.cnf")
