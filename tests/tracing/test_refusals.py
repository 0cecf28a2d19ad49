import enum
import inspect
import math
import sys

import numpy as np
import pytest

import satgrover as sg
from satgrover.tracing import watching
from tests.tracing.programs import function_of, marked, solutions

TICKS = iter(range(10**9))


class Colour(enum.Enum):
    RED, GREEN, BLUE = 1, 2, 3


def swallowing(x):
    try:
        return x / 2 == 3
    except BaseException:
        return False


def catching(x):
    try:
        return x.to_bytes(8) == b"password"
    except Exception:
        return False


def growing(x):
    while x != 1:
        x = 3 * x + 1 if x % 2 else x // 2
    return True


def spinning(x):
    while True:
        pass


def wandering(x):
    while x != 1:
        x = (5 * x + 1) % 2**40
    return True


def descending(x):
    return x == 0 or descending(x - 1)


def listing_bits(x):
    kept = [place for place in range(40) if x >> place & 1]
    return len(kept) == 3


def forgetting(x):
    x += 1


@pytest.mark.parametrize(
    ("function", "line", "remedy"),
    [
        (lambda x: x / 2 == 3, 0, "use //"),
        (lambda x: x * 0.5 < 3, 0, "use //"),
        (lambda x: math.sqrt(x) == 3, 0, "square both sides"),
        (lambda x: [1, 2, 3][x] == 3, 0, "sg.lookup"),
        (lambda x: np.arange(3)[x] == 2, 0, "sg.lookup"),
        (lambda x: sum(range(x)) == 3, 0, "fixed range"),
        (lambda x: len({x, 3}) == 2, 0, "sg.all_different"),
        (lambda x: {1: 2}[x], 0, "sg.lookup"),
        (lambda x: str(x) == "3", 0, "digits"),
        (lambda x: list(map(int, [x])) == [3], 0, "leave it out"),
        (lambda x: str([x, 1]) == "[77, 1]", 0, "digits"),
        (lambda x: f"{x!r}" == "77", 0, "digits"),
        (lambda x: (~np.array([x > 5, x > 9])).sum() == 1, 0, "^ True"),
        (lambda x: (6 // np.array([x, x]))[0] == 0, 0, "test for 0"),
        (lambda x: np.array([True, True]) @ [x > 5, x > 9] == 1, 0, "in lists"),
        (lambda x: (np.array([x, 1]) * 2**40)[0] < 0, 0, "in lists"),
        (catching, 2, "searched value"),
        (growing, 1, "fixed length"),
        (lambda x: x.to_bytes(8), 0, "searched value"),
        (lambda x: x == 12345 and (x > 3) is True, 0, "=="),
        (lambda x: type(x) in (int, float) and x == 12345, 0, "isinstance"),
        (lambda x: np.uint8(200) + (x & 63) == 3, 0, "tolist"),
        (lambda x: 2 ** (x - 1) == 8, 0, "negative"),
        (lambda x: 1 << x == 8, 0, "keep it small"),
        (lambda x: (x > 1, x < 5), 0, "all()"),
        (lambda x: x > next(TICKS) and x, 0, "random"),
        (swallowing, 2, "use //"),
        (spinning, (1, 2), "fixed length"),
        (wandering, (1, 2), "fixed length"),
        (descending, (0, 1), "fixed length"),
        (listing_bits, 1, "sg.where"),
        (forgetting, 0, "return"),
    ],
)
def test_a_refusal_has_the_line_and_a_remedy(function, line, remedy, monkeypatch):
    monkeypatch.setattr(watching, "MOST_STEPS", 300_000)
    hook = sys.gettrace()
    with pytest.raises(sg.TraceError) as refusal:
        sg.solve(sg.predicate(function, x=range(2**40)))
    first, message = inspect.getsourcelines(function)[1], str(refusal.value)
    lines = line if isinstance(line, tuple) else [line]
    assert any(message.startswith(f"{__file__}, line {first + own}") for own in lines)
    assert remedy in message.rpartition("`: ")[2]
    assert sys.gettrace() is hook


@pytest.mark.parametrize(
    ("domain", "function"),
    [(Colour, lambda c: c is Colour.RED), ((None, "a"), lambda c: c is not None)],
)
def test_a_choice_cannot_be_tested_with_is(domain, function):
    with pytest.raises(sg.TraceError, match="write == or !="):
        sg.solve(sg.predicate(function, c=domain))


def test_is_on_plain_values_is_left_alone():
    mode, limit = Colour.RED, None

    def function(x, extra=None):
        return mode is Colour.RED and limit is None and x is not None and extra is None and x > 1

    assert marked(sg.predicate(function, x=range(4))) == solutions(function, x=range(4))


@pytest.mark.parametrize("size", [16, 2**64])
def test_a_wrong_trace_is_refused_and_never_unsat(size):
    wrong = sg.predicate(lambda x: x == 11 and sys.getsizeof(x) == sys.getsizeof(11), x=range(size))
    for command in (sg.solve, sg.count):
        with pytest.raises(sg.TraceError, match=r"on \{'x': 11\} the function gives a solution"):
            command(wrong)


def test_an_answer_that_the_function_rejects_is_never_shown():
    def function(x):
        return x * 77 == 77 * 54_321 and sys.getsizeof(x) != sys.getsizeof(11)

    with pytest.raises(sg.TraceError, match="54321"):
        sg.solve(sg.predicate(function, x=range(2**17)))


@pytest.mark.parametrize(
    ("function", "error"),
    [
        (lambda x: x > 3 and [1, 2][5], IndexError),
        (lambda x: all(v < 2 or {}["key"] for v in (x, x + 1)), KeyError),
        (lambda x: 1 << (x - 3), ValueError),
    ],
)
def test_other_exceptions_reach_the_user(function, error):
    with pytest.raises(error) as raised:
        sg.solve(sg.predicate(function, x=range(8)))
    assert not isinstance(raised.value, sg.SatGroverError)


def test_a_time_limit_stops_a_trace():
    result = sg.solve(sg.predicate(spinning, x=bool), timeout=0.05)
    assert result.status == "UNKNOWN"


def test_a_file_that_has_changed_since_it_was_loaded_is_not_believed(tmp_path):
    path = tmp_path / "program.py"
    function = function_of("def f(x, y):\n    return x and y\n", path)
    path.write_text("def f(x, y):\n    return x or  y\n")
    assert marked(sg.predicate(function, x=bool, y=bool)) == [{"x": True, "y": True}]


@pytest.mark.parametrize(
    ("domains", "words"),
    [
        ({}, "declare the inputs"),
        ({"x": int}, "must be a range"),
        ({"x": ["red", "green"]}, "put choices in a tuple"),
        ({"x": (range(2), range(2))}, "as a list"),
        ({"x": range(3, 3)}, "no values"),
        ({"x": (1, 2, 1)}, "count twice"),
        ({"x": ([1], [2])}, "make each a tuple"),
        ({"y": bool}, "does not take"),
        ({"x": [range(2**64)] * 400}, "search qubits"),
    ],
)
def test_bad_declarations(domains, words):
    with pytest.raises(sg.SatGroverError, match=words):
        sg.predicate(lambda x: True, **domains)


def test_a_function_without_domains_is_pointed_to_the_decorator():
    with pytest.raises(sg.ArgumentError, match="@predicate"):
        sg.solve(lambda x: x)


def test_the_comparisons_do_not_add_up_to_an_endless_loop(monkeypatch):
    monkeypatch.setattr(watching, "MOST_STEPS", 50_000)
    slow = sg.predicate(lambda x: x == sum(n % 2 for n in range(1_000)), x=range(2**10))
    assert sg.solve(slow).assignment == {"x": 500}
