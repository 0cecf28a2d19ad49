"""Anyone's own sampler."""

import cirq
import pytest

import satgrover as sg
from tests.helpers import INSTANCES, ROOT

FOUR = ROOT / "tests/migrations/released/four.cnf"


class Wrapper(cirq.Sampler):
    def __init__(self):
        self.inner = sg.ExactSampler(seed=1)

    def run_sweep(self, program, params, repetitions=1):
        return self.inner.run_sweep(program, params, repetitions)


@pytest.mark.long
def test_a_noisy_sampler_adds_its_noise_to_the_iterations():
    def noisy():
        return cirq.DensityMatrixSimulator(noise=cirq.depolarize(0.01), seed=1)

    oracle = sg.compile_oracle(FOUR)
    result = sg.sample(FOUR, 1, 4000, sampler=noisy(), oracle=oracle)
    diffuser, register = sg.diffuser(oracle), oracle.search_qubits
    flat = cirq.Circuit.from_moments(
        cirq.H.on_each(register), *oracle.circuit, *diffuser, cirq.measure(*register, key="x")
    )
    counts = noisy().run(flat, repetitions=4000).histogram(key="x")
    expected = sum(counts[int(bits, 2)] for bits in ("0100", "1011", "1100")) / 4000
    assert result.success_rate == pytest.approx(expected, abs=0.04)
    assert result.success_rate < 0.4 < 0.9 < result.ideal_success


def test_a_wrapper_around_the_exact_sampler_works_on_both_sides_of_the_limit():
    path = INSTANCES / "random_20.cnf"
    short = sg.sample(path, 3, 5, sampler=Wrapper(), oracle="textbook")
    long = sg.sample(path, 568 + 1137 * 2, 5, sampler=Wrapper(), oracle="textbook")
    assert not short.notes
    assert long.success_rate == 1 and "one repeated subcircuit" in long.notes[0]
