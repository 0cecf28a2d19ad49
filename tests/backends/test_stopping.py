"""Long work in the backends can be stopped, and gives what the library's one call would."""

import signal
import threading

import cirq
import numpy as np
import pytest

import satgrover as sg
from satgrover.backends import gateset, stepping
from satgrover.backends.results import measure, request_of
from satgrover.errors import TimeLimitError
from satgrover.gates.unrolling import unrolled
from satgrover.grover.circuit import GroverCircuits
from satgrover.support.runtime import batches, memory
from satgrover.support.runtime.deadline import time_limit
from satgrover.support.runtime.isolation import ChildDiedError
from satgrover.support.runtime.threads import awaited
from tests.helpers import INSTANCES


@pytest.fixture(scope="module")
def circuits():
    return GroverCircuits(sg.compile_oracle(INSTANCES / "tiny.cnf", "textbook"))


@pytest.mark.parametrize("wide", [0, 99])
def test_stepping_gives_cirqs_own_shots_and_states(monkeypatch, wide):
    monkeypatch.setattr(stepping, "_WIDE_QUBITS", wide)
    monkeypatch.setattr(stepping, "_SHOTS_BETWEEN_CHECKS", 70)
    qubits = tuple(cirq.LineQubit.range(6))
    gates = cirq.testing.random_circuit(qubits, 20, 0.9, random_state=1)
    circuit = gates + cirq.Moment(cirq.measure(*qubits[4:0:-1], key="x"))
    with time_limit(1000):
        shots, state = stepping.sampled(circuit, 300, 7), stepping.evolved(gates, qubits, 5)
    simulator = cirq.Simulator(seed=7, split_untangled_states=False)
    assert shots == simulator.run(circuit, repetitions=300)
    assert np.allclose(state, gates.unitary(qubits)[:, 5], atol=1e-12)


def test_stepping_stops_at_the_gate_after_the_limit():
    class Last(cirq.testing.SingleQubitGate):
        def _apply_unitary_(self, args):
            applied.append(self)
            limit.ends = 0
            return args.target_tensor

    qubit, applied = cirq.q(0), []
    with pytest.raises(TimeLimitError), time_limit(1000) as limit:
        stepping.sampled(cirq.Circuit([Last()(qubit)] * 5, cirq.measure(qubit)), 1, 1)
    assert len(applied) == 1


def test_a_limit_leaves_a_library_call_behind():
    release = threading.Event()

    def work():
        limit.ends = 0
        release.wait()

    with pytest.raises(TimeLimitError), time_limit(1000) as limit:
        awaited(work)
    release.set()


def test_no_sampler_is_called_and_nothing_unrolled_after_the_limit(circuits):
    circuit = circuits.circuit(2)
    with time_limit(1000) as limit:
        limit.ends = 0
        with pytest.raises(TimeLimitError):
            measure(cirq.ZerosSampler(), circuit, request_of(circuit, 1))
        with pytest.raises(TimeLimitError):
            unrolled(circuit)


def test_conversion_is_the_same_wherever_it_runs(monkeypatch, circuits):
    class Unpicklable(cirq.CZTargetGateset):
        pass

    expected = gateset.Converter(cirq.CZTargetGateset()).circuit(circuits, 1)
    monkeypatch.setattr(gateset, "_WORTH_A_PROCESS", 0)
    for kind in (cirq.CZTargetGateset, Unpicklable):
        with time_limit(1000):
            assert gateset.Converter(kind()).circuit(circuits, 1) == expected


def test_batches_of_shots_draw_the_same_bits(monkeypatch):
    def counts():
        return sg.sample(INSTANCES / "party.cnf", 1, 500, seed=1).counts

    expected = counts()
    monkeypatch.setattr(batches, "_BITS_AT_ONCE", 1)
    assert counts() == expected


def test_a_child_that_is_ended_from_outside_is_not_blamed_on_memory():
    with pytest.raises(ChildDiedError, match="SIGTERM"):
        memory.call_capped(signal.raise_signal, signal.SIGTERM)
