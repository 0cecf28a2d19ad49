"""What `explain`, `count` and `maxsat` have in common."""

import pytest

from tests.helpers import INSTANCES, TRAPS

COMMANDS = ["explain", "count", "maxsat"]


@pytest.mark.parametrize("command", COMMANDS)
def test_json_is_alone_on_standard_output_and_repeats_with_the_seed(command, cli):
    seed = [] if command == "explain" else ["--seed", 7]
    first, second = (cli(command, INSTANCES / "tiny.cnf", "--json", *seed) for _ in range(2))
    assert first == second
    assert (first.code, first.err, first.json["simulated"]) == (0, "", True)


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("path", [TRAPS / "not_dimacs.cnf", TRAPS / "missing.cnf"])
def test_a_bad_file_is_one_line_that_names_it(command, path, cli):
    outcome = cli(command, path)
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (1, "", 1)
    assert path.name in outcome.err


@pytest.mark.parametrize("command", COMMANDS)
def test_a_circuit_too_wide_for_a_state_vector_is_refused(command, cli):
    outcome = cli(command, INSTANCES / "random_50.cnf", "--backend", "cirq", "--oracle", "textbook")
    assert outcome.code == 1
    assert "--backend exact" in outcome.err


@pytest.mark.parametrize("command", ["explain", "count"])
def test_a_time_out_is_an_error(command, cli):
    outcome = cli(command, INSTANCES / "random_20.cnf", "--timeout", 1e-9)
    assert (outcome.code, outcome.out) == (1, "")
    assert "time limit" in outcome.err


def test_maxsat_answers_unknown_when_time_runs_out_first(cli):
    outcome = cli("maxsat", INSTANCES / "random_20.cnf", "--timeout", 1e-9)
    assert (outcome.code, outcome.out) == (0, "c The time limit stopped the work.\ns UNKNOWN\n")
