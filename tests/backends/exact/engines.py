"""Forcing one counting engine."""

import math
from contextlib import contextmanager

import pytest

from satgrover.backends.exact import marked_set
from satgrover.counting import portfolio as choice
from satgrover.counting.counters import enumeration, frontier
from satgrover.support.extras import has_extra

COMPILED, THINNED, GANAK = "compiled enumeration", "the thinned frontier", "Ganak"
ENGINES = [*choice.ENGINES, COMPILED, THINNED]
if has_extra("ganak"):
    ENGINES.append(GANAK)


@contextmanager
def only(name):
    """One engine does every count and every draw, with no short cut for easy functions.

    Ganak cannot draw, so as usual it fixes a few inputs and leaves the rest to another.
    """
    with pytest.MonkeyPatch.context() as patch:
        if name == COMPILED:
            name = "enumeration"
            patch.setattr(enumeration, "_MOST_PLAIN_WORK", -1)
        if name == THINNED:
            name = "the frontier"
            patch.setattr(frontier, "is_worth_thinning", lambda function, most_work: True)
            patch.setattr(frontier, "_THINNING_SHARE", math.inf)
        if name == GANAK:
            patch.setattr(choice, "_BEFORE_GANAK", choice._Patience(-1, -1, -1))
        else:
            patch.setattr(choice, "ENGINES", {name: choice.ENGINES[name]})
        patch.setattr(choice, "_suits_ganak", lambda function: name == GANAK)
        patch.setattr(choice, "_as_cube", lambda function: None)
        patch.setattr(marked_set, "_MOST_GUESSES", 0)
        yield
