"""The one call to Ganak."""

import sys

import pytest

import satgrover as sg
from satgrover.solvers.ganak import count_models
from satgrover.support.ganak import ganak_count
from satgrover.support.runtime.isolation import own_child
from satgrover.support.runtime.memory import call_capped
from tests.helpers import needs_ganak

pytestmark = needs_ganak


def test_a_count_may_have_any_number_of_digits():
    free, digits = 14_400, sys.get_int_max_str_digits()
    formula = sg.Formula([[1], *([1, 2 + i] for i in range(free))])
    assert count_models(formula) - 2**free == 0
    assert sys.get_int_max_str_digits() == digits


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@pytest.mark.parametrize(("size", "memory"), [(300, 1 << 16), (20_000, 1 << 20)])
def test_meeting_the_cap_is_a_memory_error(size, memory):
    clauses = [list(clause) for clause in sg.random_ksat(size, 3 * size, seed=1).clauses]
    own_child().stop()  # One that has worked before has room to spare.
    with pytest.raises(MemoryError):
        call_capped(ganak_count, size, clauses, memory, seconds=60)
