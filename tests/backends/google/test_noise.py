"""Our two noisy simulators, against Cirq's with Google's whole noise model."""

import cirq
import cirq_google as cg
import numpy as np
import pytest
from scipy.stats import chisquare

import satgrover as sg
from satgrover.backends.google import virtual
from satgrover.backends.google.noise import density, trajectories
from satgrover.backends.google.noise.channels import fuse


def reference(operations, measured):
    circuit = cirq.Circuit(operations)
    order = [*measured, *sorted(circuit.all_qubits() - set(measured))]
    matrix = cirq.DensityMatrixSimulator(dtype=np.complex128).simulate(circuit, qubit_order=order)
    return matrix.final_density_matrix.diagonal().real.reshape(2 ** len(measured), -1).sum(axis=1)


def fits(counts, chances):
    return chisquare(counts, chances / chances.sum() * sum(counts)).pvalue > 1e-3


@pytest.mark.parametrize("seed", range(4))
def test_both_simulators_follow_cirq_under_heavy_noise(seed):
    rng, qubits = np.random.RandomState(seed), cirq.LineQubit.range(5)
    operations = []
    for first, second in [(0, 1), (1, 0), (2, 3), (1, 2), (4, 2), (3, 0), (4, 1)]:
        pair = qubits[first], qubits[second]
        operations += [
            cirq.MatrixGate(cirq.testing.random_unitary(4, random_state=rng)).on(*pair),
            cirq.depolarize(0.1, 2).on(*pair),
            cirq.amplitude_damp(rng.rand() / 2).on(pair[0]),
        ]
    measured = [qubits[i] for i in rng.permutation(5)[:3]]
    fused = fuse(operations, measured)
    expected = reference(operations, [measured[column] for column in fused.columns])
    np.testing.assert_allclose(density.outcome_probabilities(fused), expected, atol=1e-6)
    outcomes = trajectories.sample_outcomes(fused, 4000, np.random.default_rng(seed))
    assert fits(np.bincount(outcomes, minlength=8), expected)


def test_the_sampler_follows_googles_virtual_machine(monkeypatch, quick_routing):
    sampler = virtual.VirtualSampler("willow_pink", seed=1, memory=1 << 30)
    circuit = sg.grover_circuit(sg.marked_oracle(["100"]), 2)
    ours = sampler.run(circuit, repetitions=10_000).histogram(key="x")
    monkeypatch.setattr(virtual, "_MOST_DENSITY_QUBITS", 0)
    by_trajectories = sampler.run(circuit, repetitions=10_000).histogram(key="x")
    machine = cg.engine.create_default_noisy_quantum_virtual_machine(
        "willow_pink", simulator_class=cirq.DensityMatrixSimulator, seed=1
    )
    routed = sampler.compiler.compile(circuit).circuit
    shots = machine.get_sampler("willow_pink").run(routed, repetitions=200_000)
    theirs = np.bincount(shots.measurements["x"] @ [4, 2, 1])
    assert fits([ours[outcome] for outcome in range(8)], theirs)
    assert fits([by_trajectories[outcome] for outcome in range(8)], theirs)


def test_qubits_that_meet_no_other_are_sampled_at_any_width():
    qubits = cirq.LineQubit.range(40)
    circuit = cirq.Circuit(cirq.X.on_each(qubits[::4]), cirq.Moment(cirq.measure(*qubits, key="x")))
    sampler = virtual.VirtualSampler("willow_pink", seed=1, memory=1 << 20)
    wrong = sampler.run(circuit, repetitions=2000).measurements["x"] != [1, 0, 0, 0] * 10
    assert 0.002 < wrong.mean() < 0.02


def test_a_state_past_the_memory_limit_is_refused(quick_routing):
    with pytest.raises(sg.LimitError, match="raise `memory`"):
        sg.sample([[1], [2], [-3]], backend="qvm", memory=100)
