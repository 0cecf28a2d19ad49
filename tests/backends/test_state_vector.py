import cirq
import pytest

import satgrover as sg
from satgrover.support import extras
from tests.helpers import INSTANCES, TRAPS, needs_qsim, satisfies

BACKENDS = ["cirq", pytest.param("qsim", marks=needs_qsim)]


def test_cirq_runs_a_formula_that_is_too_wide_as_written():
    result = sg.solve(TRAPS / "too_wide.cnf", backend="cirq", seed=1)
    assert (result.model, result.backend) == ([1, -2, -3, 4, 5, -6], "cirq")


@needs_qsim
def test_qsim_runs_ten_variables():
    formula = sg.read_dimacs(INSTANCES / "random_10.cnf")
    result = sg.solve(formula, backend="qsim", seed=1)
    assert satisfies(formula, result.model)
    assert result.oracle_queries > 0
    assert not result.revealed


@pytest.mark.parametrize("backend", BACKENDS)
def test_rates_match_theory(backend):
    result = sg.sample(
        TRAPS / "dirty_ancillas.cnf", 3, 2000, backend=backend, oracle="textbook", seed=1
    )
    assert result.ideal_success == pytest.approx(0.961319, abs=1e-6)
    assert result.counts["1010"] / 2000 == result.success_rate == pytest.approx(0.961, abs=0.02)


@pytest.mark.parametrize("backend", BACKENDS)
def test_refusals_come_before_any_allocation(backend):
    with pytest.raises(
        sg.LimitError, match=r"has 125 qubits.*needs 2\^\d+ bytes.*`backend='exact'`"
    ):
        sg.solve(TRAPS / "too_wide.cnf", backend=backend, oracle="textbook")
    with pytest.raises(sg.LimitError, match=r"has 53 qubits.*PiB"):
        sg.solve(INSTANCES / "random_50.cnf", backend=backend)
    with pytest.raises(sg.LimitError, match="gates when unrolled"):
        sg.sample(INSTANCES / "tiny.cnf", 10**9, backend=backend)


def test_any_cirq_sampler():
    result = sg.solve(INSTANCES / "party.cnf", sampler=cirq.Simulator(seed=1), seed=1)
    assert (result.status, result.backend, result.simulated) == ("SAT", "Simulator", True)


def test_a_missing_extra_names_the_command(monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    with pytest.raises(sg.MissingExtraError, match=r'pip install "\.\[qsim\]"'):
        sg.solve([[1]], backend="qsim")
