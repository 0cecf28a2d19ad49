"""`max_physical_qubits`, against a search of every distance and number of factories."""

import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import satgrover as sg
from satgrover.resources.factory import factory_designs

FORMULA = sg.random_ksat(12, 50, seed=2)


def least_seconds(qubits, toffolis, depth, cap):
    tiles, times = 2 * qubits + math.ceil(math.sqrt(8 * qubits)) + 1, []
    for design in factory_designs(1e-3, math.log(0.01 / 3 / toffolis)):
        for d in range(3, 61, 2):
            if (count := (cap - tiles * 2 * d * d) // design.qubits) > 0:
                cycles = max(depth * 25, toffolis * design.cycles / count)
                if tiles * cycles / d * 0.03 * 0.1 ** ((d + 1) // 2) <= 0.01 / 3:
                    times.append(cycles * 4e-7)
    return min(times, default=None)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(1, 2000), st.integers(5, 22), st.integers(0, 3), st.floats(4, 9))
def test_it_is_the_fastest_machine_that_fits(qubits, digits, width, size):
    circuit, cap = (qubits, 10**digits, 10 ** (digits - width)), int(10**size)
    if (expected := least_seconds(*circuit, cap)) is None:
        with pytest.raises(sg.LimitError) as refusal:
            sg.physical_cost(*circuit, max_physical_qubits=cap)
        least = int(re.search(r"max_physical_qubits=(\d+)", str(refusal.value))[1])
        assert least_seconds(*circuit, least) and not least_seconds(*circuit, least - 1)
    else:
        cost = sg.physical_cost(*circuit, max_physical_qubits=cap)
        assert cost.physical_qubits <= cap and cost.seconds == pytest.approx(expected)


def test_an_ample_machine_is_the_reaction_model():
    circuit = (500, 10**12, 10**10)
    ample = sg.physical_cost(*circuit, max_physical_qubits="1e12")
    assert ample == sg.physical_cost(*circuit, model="reaction")


@pytest.mark.long
@pytest.mark.parametrize("auto", [False, True])
def test_the_oracle_is_narrowed_to_fit_and_the_choice_repeats(auto):
    free = sg.estimate(FORMULA, auto=auto, model="reaction")
    cap = int(free.data_qubits * 0.8)
    tight = sg.estimate(FORMULA, auto=auto, max_physical_qubits=cap)
    assert tight.physical_qubits <= cap and tight.seconds >= free.seconds
    assert f"at most {cap:,} physical qubits" in tight.machine.label()
    again = sg.estimate(FORMULA, **tight.options, max_physical_qubits=cap)
    assert (again.physical_qubits, again.seconds) == (tight.physical_qubits, tight.seconds)


def test_the_trade_off_keeps_to_the_machine():
    small = sg.random_ksat(7, 24, seed=3)
    result = sg.estimate(small, auto=False, max_physical_qubits=20_000, trade_off=True)
    assert len(result.trade_off) > 1
    assert max(design.physical_qubits for design in result.trade_off) <= 20_000


def test_a_machine_that_holds_nothing_is_refused():
    with pytest.raises(sg.LimitError, match=r"the machine has 500; `max_physical_qubits=\d+`"):
        sg.estimate(FORMULA, max_physical_qubits=500)
    with pytest.raises(sg.ArgumentError, match="max_physical_qubits"):
        sg.estimate(FORMULA, max_physical_qubits="many")
