import pytest
from hypothesis import given, settings

import satgrover as sg
from satgrover.solvers.cdcl import SOLVERS, run_solver
from satgrover.solvers.ganak import count_models
from tests.helpers import brute_force_models, formulas, needs_ganak


@settings(max_examples=25)
@given(formulas())
def test_every_solver_gives_the_true_verdict(formula):
    truth = "SAT" if brute_force_models(formula) else "UNSAT"
    assert {run_solver(name, formula).status for name in SOLVERS} == {truth}


def test_a_refutation_takes_work_that_is_counted():
    formula = sg.random_ksat(120, 660, seed=1)
    for name in set(SOLVERS) - {"kissat404"}:
        run = run_solver(name, formula)
        assert run.status == "UNSAT"
        assert min(run.conflicts, run.decisions, run.propagations, run.seconds) > 0
    assert run_solver("kissat404", formula).conflicts is None


def test_a_wrong_model_is_refused(monkeypatch):
    monkeypatch.setattr("pysat.solvers.Solver.get_model", lambda self: [-1, -2])
    with pytest.raises(sg.BackendError, match="fails a clause"):
        run_solver("glucose4", sg.Formula([[1, 2]]))


@needs_ganak
@settings(max_examples=40)
@given(formulas())
def test_ganak_counts_every_variable(formula):
    assert count_models(formula) == len(brute_force_models(formula))


class Clocks:
    """A machine where solving takes `cpu` of `elapsed` seconds, and each reading a microsecond."""

    def __init__(self, tick, cpu, elapsed):
        self.tick, self.costs, self.used, self.now = tick, (cpu, elapsed), 0.0, 0.0

    def spend(self, cpu, elapsed):
        self.used, self.now = self.used + cpu, self.now + elapsed

    def perf_counter(self):
        self.spend(1e-6, 1e-6)
        return self.now

    def thread_time(self):
        self.spend(1e-6, 1e-6)
        return self.used // self.tick * self.tick


@pytest.mark.parametrize(
    ("tick", "cpu", "elapsed", "error"),
    [
        (1e-9, 0.002, 0.5, 1e-5),
        (1 / 64, 0.0003, 0.0003, 1e-5),
        (1 / 64, 0.02, 0.02, 1e-5),
        (1 / 64, 1.0, 3.0, 2 / 64),
        (1e9, 0.004, 0.004, 1e-5),
    ],
)
def test_a_solvers_time_is_right_on_a_coarse_clock(monkeypatch, tick, cpu, elapsed, error):
    clocks = Clocks(tick, cpu, elapsed)
    monkeypatch.setattr("satgrover.solvers.cdcl.time", clocks)
    monkeypatch.setattr("pysat.solvers.Solver.solve", lambda _: clocks.spend(*clocks.costs))
    assert run_solver("glucose4", sg.Formula([[1], [-1]])).seconds == pytest.approx(cpu, abs=error)
