import bz2
import gzip
import io
import lzma
import random

import numpy as np
import pytest
from hypothesis import given
from pysat.formula import CNF

import satgrover as sg
from tests.formats.packing import packed
from tests.helpers import FUZZ, formulas

CLEAN = "c caf\u00e9\np cnf 4 3\n1 -2 0\n2 3 0\n-1 -3 0\n"
EXPECTED = sg.Formula([[1, -2], [2, 3], [-1, -3]], 4)

SAME = {
    "satlib trailer": CLEAN + "%\n0\n\n",
    "several to a line": "p cnf 4 3\n1 -2 0 2 3 0 -1 -3 0",
    "over several lines": "p cnf 4 3\n1\n-2 0 2\nc between\n3\n0\n-1 -3 0",
    "trailing comments": "p cnf 4 3 c sizes\n1 -2 0 c first\n2 3 0\n  c 5 0\n-1 -3 0 c",
    "repeated header": "p cnf 4 3\nc again\nP  cnf 4 3\n1 -2 0 2 3 0 -1 -3 0",
    "tabs": CLEAN.replace(" ", "\t"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "upper case": CLEAN.upper(),
    "plus signs": CLEAN.replace("2 3", "+2 +3"),
    "non-breaking spaces": CLEAN.replace(" ", "\u00a0"),
    "unicode minus": CLEAN.replace("-", "\u2212"),
    "ctrl-z": CLEAN + "\x1a",
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "latin-1": CLEAN.encode("latin-1"),
    "windows ellipsis in a comment": b"c wait\x85 7 0\n" + CLEAN.encode(),
    "utf-16 big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "utf-32 without a mark": CLEAN.encode("utf-32-le"),
    "latin-1 non-breaking spaces": CLEAN.replace(" ", "\u00a0").encode("latin-1"),
    "windows dashes": CLEAN.replace("-", "\u2013").encode("cp1252"),
    "shift-jis comment": "c \u65e5\u672c\u3001\n".encode("shift_jis") + CLEAN.encode(),
    "lzma": lzma.compress(CLEAN.encode(), lzma.FORMAT_ALONE),
    "zstandard": packed("zst", CLEAN.encode()),
    "twice packed": gzip.compress(bz2.compress(CLEAN.encode())),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode("utf-16")),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAME)
def test_files_as_people_have_them(tmp_path, name):
    path = tmp_path / "any.gz"
    path.write_bytes(SAME[name] if isinstance(SAME[name], bytes) else SAME[name].encode())
    assert sg.read_dimacs(path, strict=True) == EXPECTED


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(SAME["gzip"])))
    assert sg.read_dimacs("-") == EXPECTED


def test_odd_clauses_are_kept_as_written():
    assert sg.parse_dimacs("p cnf 3 3\n1 1 -1 0\n0\n3 0").clauses == ((1, 1, -1), (), (3,))
    assert sg.parse_dimacs("p cnf 2 2\n1 0\n0\n").clauses == ((1,), ())
    assert sg.parse_dimacs("p cnf 0 0") == sg.Formula([])
    assert sg.parse_dimacs("c p show 1 0\n1 0").has_projection


@pytest.mark.parametrize(
    ("text", "message", "formula"),
    [
        ("p cnf 2 1\n1 0 2 0\n", "declares 1 clauses but the file has 2", sg.Formula([[1], [2]])),
        ("p cnf 1 1\n1 2 0\n", "declares 1 variables but the clauses use 2", sg.Formula([[1, 2]])),
        ("p cnf 1 1\n1 0\n0\n", "lone 0", sg.Formula([[1]])),
    ],
)
def test_wrong_counts_warn_or_are_errors(text, message, formula):
    with pytest.warns(sg.SatGroverWarning, match=message):
        assert sg.parse_dimacs(text) == formula
    with pytest.raises(sg.ParseError, match=f"line 1: .*{message}"):
        sg.parse_dimacs(text, strict=True)


@pytest.mark.parametrize("length", range(len("c caf\u00e9\np cnf 4 3"), len(CLEAN) - 1))
def test_a_file_cut_anywhere_is_never_taken_as_whole(length):
    inside_the_last_clause = CLEAN[:length].split("\n")[-1].strip() in ("-1", "-1 -3")
    with pytest.raises(sg.ParseError):
        sg.parse_dimacs(CLEAN[:length], strict=inside_the_last_clause)


def test_no_final_zero():
    with pytest.warns(sg.SatGroverWarning, match="no closing 0"):
        assert sg.parse_dimacs("p cnf 2 1\n1 2") == sg.Formula([[1, 2]])
    with pytest.raises(sg.ParseError, match=r"line 2: .*no closing 0"):
        sg.parse_dimacs("p cnf 2 1\n1 2", strict=True)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"p cnf 2 1\n1,2,0", "line 2: .*commas"),
        (b"p cnf 2 1\n1\nx1 2 0", "line 3: .*XOR"),
        (b"apple\nbanana", "line 1: 'apple' is no literal"),
        (b"", "line 1: .*empty"),
        (b"cat\ncow", "line 2: .*all comments"),
        (b"1_0 0", "'1_0' is no literal"),
        (b"1.0 0", "'1.0' is no literal"),
        ("\u0663 0".encode(), "is no literal"),
        (b"1 -0", "'-0' is no literal"),
        (b"9" * 5000, "digits"),
        (b"p cnf 2\n1 0", "header must read"),
        (b"p cnf -2 1\n1 0", "negative"),
        (b"p cnf 1 1\n1 0\np cnf 1 1", "line 3: .*once"),
        (b"p cnf 1 1\np cnf 2 1\n1 0", "line 2: .*once"),
        (b"p wcnf 1 1 2\n1 1 0", "maxsat"),
        (b"1 0\n%\n2 0", "line 3: .*after the '%'"),
        (b"\x01\x02\x00\x03", "binary"),
        (b"PK\x03\x04", "zip archive"),
        (gzip.compress(CLEAN.encode())[:-9], "cut short"),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_anything_else_names_file_line_and_cause(tmp_path, content, message):
    (tmp_path / "bad.cnf").write_bytes(content)
    with pytest.raises(sg.ParseError, match=f"bad.cnf.*{message}"):
        sg.read_dimacs(tmp_path / "bad.cnf")


@pytest.mark.parametrize("parse", [sg.parse_dimacs, sg.parse_wcnf])
@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("* #variable= 2 #constraint= 1\n1 x1 +2 x2 >= 1;", "OPB"),
        ("+1 x1 +2 ~x2 >= 1;", "OPB"),
        ("# c17\nINPUT(a)\nOUTPUT(b)\nb = NOT(a)", "ISCAS bench"),
        ("c a triangle\np edge 3 3\ne 1 2\ne 2 3\ne 1 3", "DIMACS graph"),
        ("p cnf 2 1\na 1 0\ne 2 0\n1 2 0", "QDIMACS"),
        (".model top\n.inputs a\n.end", "BLIF"),
        ("(set-logic QF_BV)\n(check-sat)", "SMT-LIB"),
        ("<!DOCTYPE html>\n<html>", "web page"),
    ],
)
def test_another_known_format_is_named(parse, text, name):
    with pytest.raises(sg.ParseError, match=name):
        parse(text)


def test_a_missing_file_or_a_folder(tmp_path):
    for path in (tmp_path / "absent.cnf", tmp_path, "nul\0"):
        with pytest.raises(sg.FileError, match="cannot read"):
            sg.read_dimacs(path)


@given(formulas())
def test_writing_then_reading(formula):
    text = sg.format_dimacs(formula, ["two\nlines 1 0", "p cnf 9 9\u2028 1 0"])
    assert sg.parse_dimacs(text, strict=True) == formula
    if all(formula.clauses):
        assert CNF(from_string=text).clauses == [list(clause) for clause in formula.clauses]


@pytest.mark.filterwarnings("ignore::satgrover.SatGroverWarning")
def test_fuzzed_files_parse_or_raise_our_error(tmp_path):
    rng, path, parsed = random.Random(0), tmp_path / "fuzz", 0
    seeds = [text if isinstance(text, bytes) else text.encode() for text in SAME.values()]
    pieces = [*(bytes([b]) for b in b"0 -19\n\rcp%x+_.\x00\x1a\xff"), b"p cnf ", b"9" * 12, b""]
    for _ in range(1500 * FUZZ):
        data = rng.choice(seeds)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data) + 1)
            data = data[:at] + rng.choice(pieces) + data[at + rng.randint(0, 3) :]
        path.write_bytes(data)
        try:
            formula = sg.read_dimacs(path)
        except sg.SatGroverError:
            continue
        parsed += 1
        assert sg.parse_dimacs(sg.format_dimacs(formula), strict=True) == formula
    assert parsed > 100


@pytest.mark.parametrize("clauses", [[[1, 0]], [[1.0]], [[True]], [1, 2], ["12"], None, [["1"]]])
def test_formula_rejects_what_is_no_clause(clauses):
    with pytest.raises(sg.ArgumentError):
        sg.Formula(clauses)


def test_formula_takes_numpy_integers():
    formula = sg.Formula(np.array([[1, -2], [2, 3], [-1, -3]]), np.int8(4))
    assert formula == EXPECTED
    assert type(formula.clauses[0][0]) is int
    with pytest.raises(sg.ArgumentError, match="at least 3"):
        sg.Formula(formula.clauses, 2)


def test_weights_without_a_header_are_not_read_as_literals():
    with pytest.raises(sg.ParseError, match="maxsat"):
        sg.parse_dimacs("3 1 0\n2 -1 0\n", source="soft.wcnf.gz")
