"""The kinds of step, the X basis and packing."""

import random

import cirq
import numpy as np
import pytest

from satgrover.backends.google.compiler.lifetimes import LiveStep, live_steps
from satgrover.backends.google.compiler.stages import to_stages
from satgrover.errors import UnsupportedCircuitError
from satgrover.gates.basis import XBasis
from satgrover.gates.controlled import narrowed
from satgrover.gates.emit import to_circuit
from satgrover.gates.lift import Lift
from satgrover.gates.lowering import lower_clifford_t, lower_pairs
from satgrover.gates.steps import Step, flip, hadamard, phase
from satgrover.gates.timing import interleave
from satgrover.logic.graph import Graph

QUBITS = cirq.LineQubit.range(4)
UNITARY_ONLY = {
    "lower_pairs": lower_pairs,
    "lower_clifford_t": lower_clifford_t,
    "lift": lambda steps: Lift(Graph(4), range(4)).run(steps),
    "live_steps": lambda steps: live_steps(steps, []),
    "to_stages": lambda steps: to_stages(map(LiveStep, steps)),
}
CONSUMERS = UNITARY_ONLY | {
    "to_circuit": lambda steps: to_circuit(steps, QUBITS),
    "interleave": interleave,
    "narrowed": lambda steps: narrowed(steps, 4),
}


@pytest.mark.parametrize("width", [1, 2, 3, 4])
@pytest.mark.parametrize("name", CONSUMERS)
def test_an_unknown_kind_is_refused(name, width):
    with pytest.raises(AssertionError, match="'y'"):
        CONSUMERS[name]([Step("y", tuple(range(width)))])


@pytest.mark.parametrize("name", UNITARY_ONLY)
def test_an_erasure_is_not_taken_for_a_toffoli(name):
    with pytest.raises(UnsupportedCircuitError, match="measure"):
        UNITARY_ONLY[name]([Step("erase", (0, 1, 2))])


@pytest.mark.parametrize("rotated", [[], [0], [2], [3], [0, 1], [2, 3]])
@pytest.mark.parametrize("step", [flip(0, 1, 2), phase(0, 1, 2), phase(0, 2, exponent=0.5)])
def test_an_action_is_the_step_between_h_gates(step, rotated):
    layer = [hadamard(wire) for wire in rotated]
    expected = to_circuit([*layer, step, *layer], QUBITS).unitary(QUBITS)
    try:
        controls, target = XBasis(rotated).action(step)
    except UnsupportedCircuitError:
        assert np.count_nonzero(abs(expected) > 1e-9) > len(expected)  # It makes superpositions.
    else:
        same = (
            phase(*controls, exponent=step.exponent) if target is None else flip(*controls, target)
        )
        np.testing.assert_allclose(to_circuit([same], QUBITS).unitary(QUBITS), expected, atol=1e-9)


def test_packing_is_cirqs_own_with_erasures_too():
    rng = random.Random(0)
    kinds = [("h", 1), ("x", 1), ("x", 2), ("z", 2), ("x", 3), ("erase", 3)]
    steps = [Step(k, tuple(rng.sample(range(8), n))) for k, n in rng.choices(kinds, k=200)]
    circuit = to_circuit(steps, cirq.LineQubit.range(8))
    assert circuit == cirq.FrozenCircuit(circuit.all_operations())
