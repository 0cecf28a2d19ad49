"""Every warning is in the result's notes too."""

import warnings

import pytest

import satgrover as sg

DOUBTFUL = "p cnf 1 3\n1 2 0\n-1 2 0\n"
COMMANDS = ["solve", "sample", "compile", "estimate", "explain", "count", "maxsat"]


@pytest.fixture
def path(tmp_path):
    (tmp_path / "f.cnf").write_text(DOUBTFUL)
    return tmp_path / "f.cnf"


@pytest.mark.parametrize("command", [*COMMANDS, "compile --all-strategies"])
def test_a_command_refuses_a_cut_file_or_notes_its_warnings(cli, path, command):
    refused = cli(*command.split(), path, "--json")
    assert (refused.code, refused.out) == (1, "")
    assert "--lenient" in refused.err
    outcome = cli(*command.split(), path, "--json", "--lenient")
    warned = [line.removeprefix("warning: ") for line in outcome.err.splitlines()]
    assert len(warned) == 2
    assert set(warned) <= set(outcome.json["notes"])


@pytest.mark.parametrize(
    "function", [sg.solve, sg.sample, sg.compile_report, sg.estimate, sg.trace, sg.count, sg.maxsat]
)
def test_a_function_notes_the_warnings_of_a_path_or_of_a_formula_read_before(path, function):
    with warnings.catch_warnings(record=True, action="always") as caught:
        formula = sg.read_dimacs(path, lenient=True)
        warned = {str(warning.message) for warning in caught}
        assert len(warned) == 2
        assert warned <= set(function(formula).notes)
        assert warned <= set(function(path, lenient=True).notes)


def test_a_warning_from_the_run_is_noted_although_warnings_are_ignored():
    with warnings.catch_warnings(action="ignore"):
        result = sg.count([[1, 2]], projected=True)
    assert any("all variables count" in note for note in result.notes)
