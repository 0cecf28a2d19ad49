"""A function that asks what a value is gets the plain value's answer, or a refusal."""

import enum
import operator
from collections import namedtuple
from collections.abc import Iterable
from dataclasses import dataclass

import pytest

import satgrover as sg

Pair = namedtuple("Pair", "index options")


class Colour(enum.Enum):
    RED, GREEN = 1, 2


@dataclass(frozen=True)
class Seat:
    index: int
    taken: bool
    options: int
    neighbour: str | None = None


SEATS = (Seat(1, False, 2), Seat(3, True, 4, "Ada"))


def third(seat):
    match seat:
        case Seat(index=3):
            return True
    return False


def is_a_pair(value):
    match value:
        case (_, _):
            return True
    return False


def has_a(key):
    match sg.lookup({1: {"a": 1}, 2: {"b": 2}}, key):
        case {"a": 1}:
            return True
    return False


def behind_a_rare_guard(domain, function):
    """No sampled input gets past the guard, so comparing with the function catches nothing."""
    return sg.predicate(
        lambda x, c: x * 77 == 77 * 54_321 and function(c), x=range(2**17), c=domain
    )


@pytest.mark.parametrize(
    ("domain", "function"),
    [
        ((Pair(1, 2), Pair(3, 4)), lambda c: c.index == 3),
        (SEATS, lambda c: c.index == 3),
        (SEATS, lambda c: not c.taken),
        (SEATS, lambda c: c.options == 4),
        (SEATS, third),
        (("ab", "ba"), lambda c: c.index("a") == 1),
        ((abs, "abs"), lambda c: not callable(c)),
        (("a", None), lambda c: not isinstance(c, Iterable)),
        (("a", None), lambda c: not hasattr(c, "__len__")),
        (("a", None), lambda c: "upper" in dir(c)),
        ((abs, None), lambda c: getattr(c, "__name__", "") == "abs"),
        (range(3), lambda c: hasattr(c, "to_bytes") and not hasattr(c, "word")),
        (range(3), lambda c: getattr(c, "kind", c) == 2),
        (range(3), lambda c: "word" not in dir(c)),
    ],
)
def test_the_answer_is_pythons(domain, function):
    found = sg.solve(behind_a_rare_guard(domain, function), all_models=True, seed=1).assignments
    expected = [{"x": 54_321, "c": value} for value in domain if function(value)]
    assert expected and sorted(found, key=repr) == sorted(expected, key=repr)


@pytest.mark.parametrize(
    ("domain", "function", "words"),
    [
        (Colour, lambda c: id(c) == id(Colour.RED), "id"),
        (Colour, lambda c: operator.is_(c, Colour.RED), "=="),
        (SEATS, lambda c: c.neighbour is None, "=="),
        (range(2), lambda c: sg.lookup([None, "a"], c) is None, "=="),
        (range(3), lambda c: getattr(c, "real", -1) == 2, r"\.real"),
        (((1, 2), (1,)), is_a_pair, "pattern"),
        ((1, 2), has_a, "pattern"),
        (tuple(map(namedtuple("Dye", "tracer"), "ab")), lambda c: c.tracer == "a", "rename"),
    ],
)
def test_what_cannot_be_answered_is_refused(domain, function, words):
    assert any(map(function, domain))
    with pytest.raises(sg.TraceError, match=words):
        sg.solve(behind_a_rare_guard(domain, function))
