"""A refusal names the limit that was really met."""

import sys

import pytest

import satgrover as sg
from satgrover.support.runtime import memory
from tests.helpers import INSTANCES

WIDE = INSTANCES / "random_50.cnf"


def test_the_option_binds_when_it_is_lowest():
    with pytest.raises(sg.LimitError, match=r"past the memory limit of 1 MiB; .*raise `memory`"):
        sg.solve(WIDE, backend="cirq", memory="1MiB")


@pytest.mark.skipif(sys.platform == "win32", reason="the machine's RAM is not looked up there")
def test_the_machine_binds_when_the_option_is_beyond_it():
    with pytest.raises(sg.LimitError, match=r"of RAM; .*a machine with more") as refusal:
        sg.solve(WIDE, backend="cirq", memory=1 << 50)
    assert "`memory`" not in str(refusal.value)


@pytest.mark.parametrize("backend", ["exact", "cirq"])
def test_a_cap_on_address_space_binds(monkeypatch, backend):
    monkeypatch.setattr(memory, "address_space_left", lambda: 3 << 16)
    with pytest.raises(sg.LimitError, match=r"64 KiB that the cap .*ulimit -v") as refusal:
        sg.solve(sg.random_ksat(60, 120, seed=0), backend=backend, auto=False)
    assert "`memory`" not in str(refusal.value)


@pytest.mark.parametrize(
    ("options", "advised", "dropped"),
    [
        ({}, ["save qubits with `max_qubits`", "`reduce=True`"], ["lower `max_qubits`"]),
        ({"max_qubits": 40, "reduce": True}, ["lower `max_qubits`"], ["save qubits", "reduce"]),
    ],
)
def test_advice_fits_the_call(options, advised, dropped):
    with pytest.raises(sg.LimitError, match="the cirq backend needs") as refusal:
        sg.solve(INSTANCES / "random_20.cnf", backend="cirq", memory="1MiB", **options)
    assert all(words in str(refusal.value) for words in advised)
    assert not any(words in str(refusal.value) for words in dropped)
