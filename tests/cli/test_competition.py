"""The conventions of the MaxSAT Evaluation and the Model Counting Competition."""

import math
import os
import signal
import subprocess
import sys

import pytest

import satgrover as sg
from satgrover.support.runtime.isolation import call_isolated
from tests.helpers import INSTANCES, ROOT, as_model


@pytest.fixture
def compete(cli, tmp_path):
    def call(command, text, *more):
        path = tmp_path / ("formula.wcnf" if command == "maxsat" else "formula.cnf")
        path.write_text(text)
        outcome = cli(command, path, "--competition", "--seed", 1, *more)
        comment = "c o " if command == "count" else "c "
        lines = [line for line in outcome.out.splitlines() if not line.startswith(comment)]
        return outcome.code, lines

    return call


def test_maxsat_gives_one_line_of_bits_and_the_evaluation_s_codes(compete):
    text = "h -1 -2 0\nh -25 0\n5 1 0\n2 2 0\n" + "".join(f"h {v} 0\n" for v in range(3, 25))
    code, lines = compete("maxsat", text, "--reduce")
    assert (code, lines[-3:]) == (30, ["o 2", "s OPTIMUM FOUND", "v 10" + "1" * 22 + "0"])
    assert compete("maxsat", "h 1 0\nh -1 0\n") == (20, ["s UNSATISFIABLE"])
    assert compete("maxsat", text, "--timeout", 1e-9) == (0, ["s UNKNOWN"])
    for empty in ("p wcnf 0 0 1\n", "c nothing\n"):
        assert compete("maxsat", empty) == (30, ["o 0", "s OPTIMUM FOUND", "v "])


def test_maxsat_without_the_optimum_exits_10(compete):
    code, lines = compete("maxsat", "".join(f"1 {v} 0\n" for v in range(1, 13)), "--max-queries", 0)
    cost, verdict, bits = lines[-3:]
    assert (code, verdict, cost) == (10, "s SATISFIABLE", f"o {bits.count('0')}")


@pytest.mark.slow
def test_sigterm_gets_the_best_assignment_so_far(tmp_path):
    formula = sg.random_ksat(40, 400, seed=1)
    sg.write_dimacs(formula, path := tmp_path / "hard.cnf")
    command = [sys.executable, "-m", "satgrover", "maxsat", path, "--competition", "--seed", "1"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, cwd=ROOT, process_group=0
    ) as process:
        first = process.stdout.readline()
        os.killpg(process.pid, signal.SIGTERM)
        lines = (first + process.stdout.read()).splitlines()
    assert (process.returncode, lines[-2]) == (10, "s SATISFIABLE")
    model = set(as_model(lines[-1].removeprefix("v ")))
    violated = sum(model.isdisjoint(clause) for clause in formula.clauses)
    assert [line for line in lines if line.startswith("o ")][-1] == f"o {violated}"


def counted(kind, how, count):
    logarithm = f"{math.log10(count):.15g}" if count else "-inf"
    return [f"c s type {kind}", f"c s log10-estimate {logarithm}", f"c s {how} arb int {count}"]


def test_count_gives_the_four_lines(compete):
    satisfiable = ["s SATISFIABLE", *counted("mc", "approx", 7)]
    assert compete("count", "c t mc\np cnf 3 1\n1 2 3 0\n") == (0, satisfiable)
    refuted = ["s UNSATISFIABLE", *counted("mc", "exact", 0)]
    for more in ((), ("--reduce",)):
        assert compete("count", "p cnf 2 2\n1 0\n-1 0\n", *more) == (0, refuted)
    wide = compete("count", "p cnf 15000 1\n1 0\n", "--reduce")[1]
    assert float(wide[2].split()[-1]) == pytest.approx(14999 * math.log10(2))
    assert len(wide[3].split()[-1]) == 4516


def test_count_applies_a_projection_and_refuses_weights(compete):
    projected = "c t pmc\np cnf 3 1\nc p show 1 2 0\n1 2 0\n"
    assert compete("count", projected) == (0, ["s SATISFIABLE", *counted("pmc", "approx", 3)])
    assert compete("count", "c t wmc\np cnf 1 1\nc p weight 1 0.3 0\n1 0\n") == (2, [])


def test_count_answers_what_the_type_line_asks(compete):
    body = "p cnf 2 1\nc ind 1 0\n1 2 0\n"
    assert compete("count", f"c t mc\n{body}")[1][1:] == counted("mc", "approx", 3)
    assert compete("count", "p cnf 2 1\nc ind 1 0\n1 0\n")[1][1] == "c s type pmc"
    assert compete("count", f"c t wmc\n{body}") == (2, [])


def test_count_says_unknown_without_a_model_or_a_proof(compete, monkeypatch):
    unknown = (0, ["s UNKNOWN", "c s type mc"])
    assert compete("count", "p cnf 1 1\n1 0\n", "--timeout", 1e-9) == unknown
    assert sg.count(INSTANCES / "contradiction.cnf", seed=1).status == "UNKNOWN"
    monkeypatch.setattr("satgrover.run.commands.count.is_satisfiable", lambda *_: None)
    assert compete("count", "p cnf 1 2\n1 0\n-1 0\n") == (0, ["s UNKNOWN", "c s type mc"])


def test_count_refuses_more_clauses_than_the_header_declares(compete):
    assert compete("count", "p cnf 2 1\n1 2 0\n-1 0\n") == (1, [])


def killed_by(number):
    """In RC2's place: the child process gets a signal, and this one none."""
    return lambda *_: call_isolated(signal.raise_signal, number)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_maxsat_keeps_its_answer_when_its_child_is_ended(compete, monkeypatch, number):
    monkeypatch.setattr("satgrover.run.commands.maxsat.least_cost", killed_by(number))
    code, lines = compete("maxsat", "h -1 -2 0\n5 1 0\n2 2 0\n")
    assert (code, lines[-3:]) == (10, ["o 2", "s SATISFIABLE", "v 10"])


def test_sigterm_to_the_child_alone_ends_a_run_without_a_model_too(compete, monkeypatch):
    monkeypatch.setattr("satgrover.run.commands.maxsat.least_cost", killed_by(signal.SIGTERM))
    assert compete("maxsat", "h 1 0\nh -1 0\n") == (0, ["s UNKNOWN"])
