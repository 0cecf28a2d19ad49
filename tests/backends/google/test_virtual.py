"""`solve` and `sample` on the virtual machine: reach, prediction, and the noise-aware search."""

import subprocess
import sys

import pytest

import satgrover as sg
from satgrover.backends.google import limits
from satgrover.run.rates import Rates
from tests.helpers import TRAPS, brute_force_models, public_file, satisfies

TWO = [[1, 2], [-1, 2], [1, -2]]
THREE = [*TWO, [-2, 3]]
QVM = ("--backend", "qvm", "--seed", 1)


@pytest.mark.parametrize(
    ("formula", "oracle", "iterations", "target"),
    [
        (TWO, "textbook", 1, 0.80),
        pytest.param(THREE, "textbook", 1, 0.45, marks=pytest.mark.slow),
        (THREE, "auto", 1, 0.65),
        ("wild/qiskit_textbook_3sat.dimacs", "auto", 1, 0.68),
        pytest.param(TRAPS / "dirty_ancillas.cnf", "auto", 2, 0.45, marks=pytest.mark.slow),
    ],
)
def test_reach_and_prediction(formula, oracle, iterations, target):
    formula = public_file(formula) if isinstance(formula, str) else formula
    result = sg.sample(formula, iterations, 4000, backend="qvm", oracle=oracle, seed=1)
    assert target <= result.success_rate < result.ideal_success - 0.02
    assert result.predicted_success == pytest.approx(result.success_rate, abs=0.10)


@pytest.mark.usefixtures("quick_routing")
class TestSearch:
    def test_a_guess_takes_one_shot_and_other_rounds_many(self):
        result = sg.solve(THREE, backend="qvm", seed=1, shots=200)
        assert satisfies(sg.Formula(THREE), result.model)
        assert [(r.iterations, r.shots) for r in result.rounds] == [(0, 1), (1, 200)]
        assert (result.oracle_queries, result.miss_probability) == (200, None)
        run = result.device.runs[-1]
        assert run.success_rate == result.rounds[-1].hits / 200
        assert (run.guessing_rate, run.ideal_success) == (1 / 8, pytest.approx(25 / 32))
        assert sg.solve(THREE, backend="qvm", seed=1, shots=200) == result

    def test_the_classical_count_does_not_steer(self, monkeypatch):
        honest = sg.solve(THREE, backend="qvm", seed=2, shots=1)
        for count in (7, None):
            monkeypatch.setattr(Rates, "solutions", lambda *_, n=count: n)
            misled = sg.solve(THREE, backend="qvm", seed=2, shots=1)
            assert (misled.rounds, misled.model) == (honest.rounds, honest.model)
            assert misled.device.runs[0].guessing_rate == (count and count / 8)

    def test_iterations_are_capped_where_too_little_fidelity_is_left(self, monkeypatch):
        monkeypatch.setattr(limits, "USEFUL_FIDELITY", 0.6)
        device = sg.solve(sg.Marked(["10010"]), backend="qvm", seed=1, dry_run=True).device
        assert max(run.iterations for run in device.runs) == device.max_iterations
        assert device.max_iterations < sg.optimal_iterations(5, 1)
        assert min(run.fidelity for run in device.runs) == pytest.approx(0.65, abs=0.12)

    def test_unsat_needs_the_proof_and_has_no_error_bound(self):
        result = sg.solve([*TWO, [-1, -2]], backend="qvm", seed=1, shots=20, error=0.2)
        assert (result.status, result.miss_probability) == ("UNSAT", None)
        assert result.proved_by.startswith("PySAT")

    def test_listing_uses_every_model_that_a_round_verified(self):
        formula = sg.Formula([[1, 2], [-2, 3], [-1, -3]])
        result = sg.solve(formula, backend="qvm", seed=1, max_models=2)
        assert result.models == brute_force_models(formula)
        assert sum(r.iterations > 0 for r in result.rounds) == 1

    def test_auto_is_no_costlier_than_any_strategy(self):
        formula = sg.random_ksat(4, 6, seed=3)
        gates = {
            oracle: sg.sample(formula, backend="qvm", oracle=oracle, dry_run=True).two_qubit_gates
            for oracle in ("auto", "compact", "shallow", "textbook")
        }
        assert gates["auto"] <= 1.1 * min(gates.values()) < gates["textbook"]

    def test_a_hopeless_circuit_runs_only_by_force(self, cli, monkeypatch):
        monkeypatch.setattr(limits, "HOPELESS_FIDELITY", 0.95)
        command = ("sample", "--marked", "100", *QVM)
        refused = cli(*command)
        assert (refused.code, refused.out) == (1, "")
        assert all(word in refused.err for word in ("CZ gates on 3", "fidelity of 0.9", "--force"))
        assert cli(*command, "--force").code == 0

    def test_a_real_size_is_refused_with_its_figures(self):
        formula = sg.random_ksat(16, 70, seed=1)
        with pytest.raises(sg.LimitError, match=r"CZ gates even before routing.*`force=True`"):
            sg.solve(formula, backend="qvm", oracle="textbook")
        with pytest.raises(sg.LimitError, match="qubits, and willow_pink has 105"):
            sg.solve(formula, backend="qvm", oracle="textbook", force=True)
        with pytest.raises(sg.LimitError, match="needs 106 qubits"):
            sg.solve([[106]], backend="qvm", force=True)

    @pytest.mark.parametrize("command", ["solve", "sample"])
    def test_the_rates_are_printed_together_and_labelled(self, cli, command):
        out = cli(command, "--marked", "100", "--iterations", 1, *QVM).out
        words = ("simulat", "measured success", "classical count: predicted 0.7", "guessing 0.125")
        assert all(word in out for word in words), out

    def test_count_runs_without_a_stated_confidence(self, cli):
        result = cli("count", "--marked", "101,011", *QVM, "--json").json
        assert (result["estimate"], result["confidence"], result["backend"]) == (2, None, "qvm")
        assert result["oracle_queries"] > 0

    def test_maxsat_finds_the_optimum(self):
        formula = sg.WeightedFormula([[1], [2]], weights=[5, 2], hard=[[-1, -2]])
        result = sg.maxsat(formula, backend="qvm", seed=1, error=0.1)
        assert (result.status, result.cost, result.model) == ("OPTIMUM", 2, [1, -2])

    def test_a_dry_run_measures_nothing(self, cli):
        result = cli("sample", "--marked", "100", *QVM, "--dry-run", "--json").json
        assert (result["counts"], result["success_rate"], result["oracle_queries"]) == ({}, None, 0)
        assert "1 job with 1,000 shots" in cli("sample", "--marked", "100", *QVM, "--dry-run").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--processor", "willow_pink"], "--processor needs --backend qvm or engine"),
        ([*QVM, "--project", "lab"], "--project needs --backend engine"),
        ([*QVM, "--processor", "oak"], "willow_pink"),
        ([*QVM, "--schedule", "exact", "--solutions", 1], "--schedule known"),
        (["--backend", "engine", "--processor", "chip"], "needs --project and --processor"),
        (["--backend", "engine", "--project", "a/b", "--processor", "c"], "without slashes"),
        (["--backend", "engine", "--resume", "j", "--dry-run"], "drop --journal and --dry-run"),
    ],
)
def test_options_that_cannot_be_meant(cli, arguments, words):
    outcome = cli("solve", "--marked", "10", *arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


def test_the_histogram_is_drawn_and_a_bad_name_costs_no_shots(cli, tmp_path):
    command = ("sample", "--marked", "10", "--seed", 1, "--output")
    assert cli(*command, tmp_path / "shots.svg").code == 0
    assert "<svg" in (tmp_path / "shots.svg").read_text()
    assert cli(*command, tmp_path / "shots.txt")[:2] == (2, "")
    assert cli(*command, tmp_path / "missing" / "shots.png")[:2] == (1, "")


@pytest.mark.slow
def test_the_exact_backend_does_not_import_cirq_google():
    program = "import sys, satgrover as sg; sg.solve([[1, 2]]); print('cirq_google' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"
