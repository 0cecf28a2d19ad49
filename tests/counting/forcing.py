"""Forcing one counter."""

import math
from contextlib import contextmanager

import pytest

from satgrover.backends.exact import marked_set
from satgrover.counting import portfolio
from satgrover.counting.counters import decision_tree, enumeration
from satgrover.support.extras import has_extra

COMPILED, IRREDUNDANT, GANAK = (
    "compiled enumeration",
    "a decision tree without redundant constraints",
    "Ganak",
)
COUNTERS = [*portfolio.COUNTERS, COMPILED, IRREDUNDANT]
if has_extra("ganak"):
    COUNTERS.append(GANAK)


@contextmanager
def only(name):
    """One counter does every count and every draw, with no short cut for easy functions.

    Ganak cannot draw, so as usual it fixes a few inputs and leaves the rest to another.
    """
    with pytest.MonkeyPatch.context() as patch:
        if name == COMPILED:
            name = "enumeration"
            patch.setattr(enumeration, "_MOST_PLAIN_WORK", -1)
        if name == IRREDUNDANT:
            name = "a decision tree"
            patch.setattr(decision_tree, "may_have_redundancy", lambda function, most_work: True)
            patch.setattr(decision_tree, "_REDUNDANCY_SHARE", math.inf)
        if name == GANAK:
            patch.setattr(portfolio, "BEFORE_GANAK", portfolio.WorkLimits(-1, -1, -1))
        else:
            patch.setattr(portfolio, "COUNTERS", {name: portfolio.COUNTERS[name]})
        patch.setattr(portfolio, "_suits_ganak", lambda function: name == GANAK)
        patch.setattr(portfolio, "_as_cube", lambda function: None)
        patch.setattr(marked_set, "_MOST_GUESSES", 0)
        yield
