"""An error names its options as data, and each front end spells them."""

import pickle
import re

import pytest

import satgrover as sg
from satgrover.cli.spelling import in_flags
from satgrover.messages import command, option
from tests.helpers import INSTANCES, ROOT

WIDE = INSTANCES / "random_50.cnf"


def test_a_message_is_spelled_for_python_and_for_the_command_line():
    message = "use " + option("max_qubits", 9) + ", " + option("all_models", True) + " or "
    message = pickle.loads(pickle.dumps(message + option("projected", False) + command("trace")))
    assert message == "use `max_qubits=9`, `all_models=True` or `projected=False``sg.trace`"
    assert in_flags(message) == "use --max-qubits 9, --all or --no-projected`satgrover explain`"


def test_a_user_s_text_is_not_taken_for_an_option(cli):
    assert "`max_qubits` {0}" in cli("solve", "`max_qubits` {0}").err


def test_one_refusal_in_both_spellings(cli):
    with pytest.raises(sg.LimitError, match="`max_qubits`") as caught:
        sg.solve(WIDE, backend="cirq")
    assert "--" not in str(caught.value)
    printed = cli("solve", WIDE, "--backend", "cirq").err
    assert "--max-qubits" in printed and "`max_qubits`" not in printed


@pytest.mark.long
def test_advice_names_no_option_that_is_in_use_or_not_on_offer(monkeypatch):
    def advice(function, *arguments, **options):
        with pytest.raises(sg.LimitError) as caught:
            function(WIDE, *arguments, **options)
        return str(caught.value)

    assert "reduce" in advice(sg.solve, backend="cirq")
    assert "reduce" not in advice(sg.solve, backend="cirq", recode=True)
    monkeypatch.setattr("satgrover.limits.ORACLE_GATES.most", 1400)
    assert "max_qubits" not in advice(sg.compile_oracle)
    assert "max_qubits" in advice(sg.compile_oracle, max_qubits=500)
    monkeypatch.undo()
    monkeypatch.setattr("satgrover.limits.MEASURED_BITS.most", 10)
    assert "shots" in advice(sg.sample)
    assert "`shots`" not in advice(sg.count)


def test_only_the_command_line_spells_flags():
    sources = (ROOT / "satgrover").rglob("*.py")
    below = [path for path in sources if "cli" not in path.parts and path.name != "messages.py"]
    flag = re.compile(r"""["'][^"'\n]*((?<![\w-])--[a-z]{2}|`satgrover [a-z])""")
    assert [path.name for path in below if flag.search(path.read_text())] == []
