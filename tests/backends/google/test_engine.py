"""The Engine path, through the real client and serializer, against a fake with injected faults."""

import asyncio
import json
import os
import random
import signal
from pathlib import Path

import cirq
import cirq_google as cg
import numpy as np
import pytest
from cirq_google.cloud import quantum
from google.api_core import exceptions
from google.auth.exceptions import DefaultCredentialsError

import satgrover as sg
from satgrover.backends.google import engine, service
from satgrover.support.runtime import deadline
from tests.backends.google.fake_engine import PLACE, State
from tests.helpers import ROOT

# Its one model, 10, reads differently backwards. One iteration finds it for certain.
ONE_MODEL = ("--expr", "a & ~b")
NO_MODEL = ("--expr", "a & ~a & b")
SAMPLE = ("sample", *ONE_MODEL, *PLACE, "--shots", 50, "--json")
NEW, RESUME = ("--journal", "run.jsonl"), ("--resume", "run.jsonl")


def journal_lines():
    return [json.loads(line) for line in Path("run.jsonl").read_text().splitlines()]


def assert_plain_error(outcome, *words):
    assert (outcome.code, outcome.out) == (1, "")
    assert outcome.err.startswith("error: ") and outcome.err.count("\n") == 1
    assert all(word in outcome.err for word in words), outcome.err


def ctrl_c():
    os.kill(os.getpid(), signal.SIGINT)


@pytest.mark.parametrize(
    ("measured", "cause"),
    [({"x": (25, 2)}, "25 shots"), ({"x": (50, 3)}, "3 bits a shot"), ({"y": (50, 2)}, "['y']")],
)
def test_results_that_do_not_fit_are_refused(cli, fake, monkeypatch, measured, cause):
    rows = {key: np.zeros(shape, bool) for key, shape in measured.items()}
    monkeypatch.setattr(cg.EngineJob, "results", lambda _: [cirq.ResultDict(measurements=rows)])
    assert_plain_error(cli(*SAMPLE, *NEW, "--iterations", 1), "do not fit", cause)
    assert not any("counts" in line for line in journal_lines())


def test_solve_verifies_a_model_measured_by_the_service(cli, fake):
    outcome = cli("solve", *ONE_MODEL, *PLACE, "--iterations", 1, "--json")
    result = outcome.json
    assert (outcome.code, outcome.err, result["model"]) == (10, "", [1, -2])
    assert (result["simulated"], result["miss_probability"]) == (False, None)
    (run,) = result["device"]["runs"]
    assert [name.split("/")[-1] for name in fake.jobs] == [run["job"]]
    assert (run["shots"], run["success_rate"], run["guessing_rate"]) == (1000, 1, 0.25)
    assert run["job"] in Path(result["device"]["journal"]).read_text()


def test_results_come_back_in_variable_order(cli, fake):
    formula = "(a | b) & (a | ~b) & (~a | ~b) & (b | ~c)"
    result = cli("sample", "--expr", formula, *PLACE, "--iterations", 2, "--json").json
    assert result["verified"] == ["100"] and result["success_rate"] > 0.9
    czs = [op for op in fake.executed[0][0].all_operations() if len(op.qubits) == 2]
    assert len(czs) == result["two_qubit_gates"]


def test_every_job_goes_to_the_snapshot_that_was_compiled_for(cli, fake):
    fake.after["create_quantum_job"] = [lambda: setattr(fake, "current", "tuesday")]
    command = ("solve", *NO_MODEL, *PLACE, "--device-config", "tuned", "--shots", 5)
    cli(*command, *NEW, "--max-jobs", 2)
    cli(*command, *RESUME, "--max-jobs", 3)
    selectors = [(s.snapshot_id, s.config_alias) for _, _, s in fake.executed]
    assert selectors == [("monday", "tuned")] * 3


def test_a_default_that_names_a_snapshot_is_followed(cli, fake):
    fake.default_key = quantum.DeviceConfigKey(snapshot_id="sunday", config_alias="standard")
    assert cli(*SAMPLE).json["device"]["snapshot"] == "sunday"


def test_the_id_is_on_disk_before_anything_is_sent(cli, fake):
    seen = []
    fake.before["create_quantum_program"] = [lambda: seen.extend(journal_lines())]
    job = cli(*SAMPLE, *NEW).json["device"]["runs"][0]["job"]
    assert seen[-1]["job"] == job


def test_equal_seeds_do_not_share_job_ids(cli, fake):
    for _ in range(2):
        random.seed(0)
        assert cli(*SAMPLE, "--seed", 1).code == 0
    assert len(fake.jobs) == len(fake.programs) == 2


def test_max_jobs_stops_with_unknown_and_resume_goes_on(cli, fake):
    command = ("solve", *NO_MODEL, *PLACE, "--shots", 5, "--json")
    first = cli(*command, *NEW)
    assert (first.code, first.json["status"], len(fake.executed)) == (0, "UNKNOWN", 10)
    assert "--resume run.jsonl" in first.json["notes"][-1]
    second = cli(*command, *RESUME, "--max-jobs", 12).json
    assert len(fake.executed) == 12
    assert (second["seed"], second["rounds"][:10]) == (first.json["seed"], first.json["rounds"])


def test_a_dry_run_sends_nothing_and_lists_what_is_then_sent(cli, fake):
    command = ("solve", *NO_MODEL, *PLACE, "--seed", 3, "--max-jobs", 4, "--shots", 7)
    planned = cli(*command, "--dry-run", "--json").json["device"]["runs"]
    assert "would send at most 4 jobs" in cli(*command, "--dry-run").out
    assert not fake.programs and not list(Path().iterdir())
    cli(*command)
    sent = [
        (shots, sum(op.gate == cirq.CZ for op in circuit.all_operations()))
        for circuit, shots, _ in fake.executed
    ]
    assert sent == [(run["shots"], run["two_qubit_gates"]) for run in planned]
    assert {shots for shots, _ in sent} == {1, 7}


def test_missing_credentials(cli, monkeypatch, tmp_path):
    def missing(*args, **kwargs):
        raise DefaultCredentialsError("none found")

    monkeypatch.setattr("google.auth.default", missing)
    monkeypatch.chdir(tmp_path)
    assert_plain_error(cli(*SAMPLE), "credentials", "gcloud auth", "--backend qvm")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("request_name", "fault", "words"),
    [
        ("get_quantum_processor", exceptions.PermissionDenied("denied"), ["no permission", "lab"]),
        ("get_quantum_processor", exceptions.Unauthenticated("expired"), ["credentials"]),
        ("get_quantum_processor", exceptions.NotFound("what"), ["check --project"]),
        ("create_quantum_job", exceptions.ResourceExhausted("full"), ["quota", "--resume"]),
        ("create_quantum_program", exceptions.InvalidArgument("odd\ngate"), ["odd gate"]),
    ],
)
def test_a_refusal_is_plain_and_not_retried(cli, fake, request_name, fault, words):
    fake.before[request_name] = [fault]
    assert_plain_error(cli(*SAMPLE), *words)
    assert fake.requests[request_name] == 1


def test_an_unknown_configuration(cli, fake):
    assert_plain_error(cli(*SAMPLE, "--device-config", "nope"), "nope", "--device-config")


def test_a_processor_without_calibrated_cz(cli, fake):
    metrics = {name: values for name, values in fake.calibration.items() if "cz" not in name}
    fake.calibration = cg.Calibration(metrics=metrics)
    assert_plain_error(cli(*SAMPLE), "no calibrated CZ")


@pytest.mark.parametrize("fault", [exceptions.ServiceUnavailable, exceptions.DeadlineExceeded])
def test_retries_back_off_and_end(cli, fake, monkeypatch, fault):
    pauses = []
    monkeypatch.setattr(service, "sleep", pauses.append)
    fake.before["create_quantum_job"] = [fault("down")] * 100
    assert_plain_error(cli(*SAMPLE), "timed out or was unavailable", "down", "--resume")
    assert fake.requests["create_quantum_job"] == len(pauses) + 1 == 7
    assert pauses[1:] == [2 * pause for pause in pauses[:-1]]


@pytest.mark.parametrize("request_name", ["create_quantum_program", "create_quantum_job"])
def test_a_lost_reply_runs_the_job_once(cli, fake, request_name):
    fake.after[request_name] = [exceptions.ServiceUnavailable("lost")]
    assert cli(*SAMPLE).json["counts"] == {"10": 50}
    assert (fake.requests[request_name], len(fake.executed)) == (2, 1)


def test_a_request_that_never_returns_is_made_again(cli, fake, monkeypatch):
    fake.before["get_quantum_result"] = [lambda: asyncio.sleep(3600)]
    monkeypatch.setattr(service, "REQUEST_SECONDS", 0.5)
    assert cli(*SAMPLE).json["counts"] == {"10": 50}
    assert fake.requests["get_quantum_result"] >= 2


@pytest.mark.parametrize(
    ("faults", "request_name"),
    [
        ("before", "create_quantum_program"),
        ("before", "create_quantum_job"),
        ("after", "create_quantum_job"),
        ("before", "get_quantum_job"),
        ("before", "get_quantum_result"),
    ],
)
def test_resume_after_a_break_at_any_point_runs_the_job_once(cli, fake, faults, request_name):
    getattr(fake, faults)[request_name] = [OSError("broken")]
    assert_plain_error(cli(*SAMPLE, *NEW), "--resume run.jsonl")
    resumed = cli(*SAMPLE, *RESUME).json
    assert (resumed["counts"], len(fake.executed)) == ({"10": 50}, 1)
    assert resumed["device"]["runs"][0]["job"] == journal_lines()[1]["job"]


def test_resuming_a_finished_run_needs_no_job_and_no_place(cli, fake):
    first = cli(*SAMPLE, *NEW).json
    fake.jobs.clear()
    again = cli("sample", *ONE_MODEL, "--backend", "engine", "--shots", 50, "--json", *RESUME)
    assert (again.json, len(fake.executed)) == (first, 1)


def test_a_failed_job_is_reported_and_replaced_only_on_resume(cli, fake):
    fake.fates = [State.FAILURE]
    assert_plain_error(cli(*SAMPLE, *NEW), "SYSTEM_ERROR", "too warm")
    assert len(fake.jobs) == 1
    assert cli(*SAMPLE, *RESUME).json["counts"] == {"10": 50}
    assert len(fake.jobs) == 2


def test_a_job_that_never_ends_times_out_and_is_fetched_later(cli, fake, monkeypatch):
    fake.fates = [State.READY]
    monkeypatch.setattr(engine, "JOB_SECONDS", 0.02)
    assert_plain_error(cli(*SAMPLE, *NEW), "timed out", "--resume run.jsonl")
    fake.set_states(State.SUCCESS)
    assert (cli(*SAMPLE, *RESUME).json["counts"], len(fake.executed)) == ({"10": 50}, 1)


@pytest.mark.parametrize("request_name", ["create_quantum_job", "get_quantum_job"])
def test_ctrl_c_cancels_the_job(cli, fake, request_name):
    fake.fates, fake.before[request_name] = [State.RUNNING], [ctrl_c]
    outcome = cli(*SAMPLE, *NEW)
    assert (outcome.code, outcome.out) == (130, "")
    assert "--resume run.jsonl" in outcome.err
    assert [job.execution_status.state for job in fake.jobs.values()] == [State.CANCELLED]
    assert cli(*SAMPLE, *RESUME).json["counts"] == {"10": 50}


def test_a_cancellation_that_hangs_is_not_awaited(cli, fake, monkeypatch):
    monkeypatch.setattr(service, "_CANCEL_SECONDS", 0.1)
    fake.fates, fake.before["get_quantum_job"] = [State.RUNNING], [ctrl_c]
    fake.before["cancel_quantum_job"] = [lambda: asyncio.sleep(3600)]
    outcome = cli(*SAMPLE)
    assert outcome.code == 130 and "was not cancelled" in outcome.err


def test_the_time_limit_cancels_the_job(cli, fake, monkeypatch):
    class Later:
        @staticmethod
        def monotonic():
            return 1e12

    fake.fates = [State.RUNNING]
    fake.before["get_quantum_job"] = [lambda: monkeypatch.setattr(deadline, "time", Later)]
    outcome = cli("solve", *ONE_MODEL, *PLACE, "--timeout", 1000, "--json")
    assert (outcome.code, outcome.json["status"]) == (0, "UNKNOWN")
    assert [job.execution_status.state for job in fake.jobs.values()] == [State.CANCELLED]


def test_what_the_client_prints_stays_off_standard_output(cli, fake):
    fake.before["create_quantum_job"] = [lambda: print("a notice")]
    assert cli(*SAMPLE).json["counts"] == {"10": 50}


def test_nothing_is_sent_without_a_journal(cli, fake):
    assert_plain_error(cli(*SAMPLE, "--journal", "missing/run.jsonl"), "cannot write")
    assert not fake.programs


def test_a_journal_is_never_overwritten(cli, fake):
    Path("run.jsonl").write_text("precious")
    assert_plain_error(cli(*SAMPLE, *NEW), "exists already")
    assert_plain_error(cli(*SAMPLE, *RESUME), "not a satgrover journal")
    assert Path("run.jsonl").read_text() == "precious"


def test_resume_refuses_another_run(cli, fake):
    cli(*SAMPLE, *NEW, "--seed", 1)
    assert_plain_error(cli("sample", "--expr", "~a & b", *PLACE, *RESUME), "another formula")
    assert_plain_error(cli(*SAMPLE, *RESUME, "--iterations", 2), "another circuit")
    assert_plain_error(cli(*SAMPLE, *RESUME, "--seed", 2), "--seed 1")
    assert_plain_error(cli(*SAMPLE, *RESUME, "--project", "other"), "--project lab")
    assert len(fake.executed) == 1


def test_a_version_1_journal_still_resumes(fake):
    stored = ROOT / "tests/run/journal/journal_version_1.jsonl"
    Path("run.jsonl").write_bytes(stored.read_bytes())
    result = sg.solve(
        [[-1], [2]], backend="engine", oracle="textbook", shots=20, resume="run.jsonl"
    )
    assert (result.model, [r.hits for r in result.rounds]) == ([-1, 2], [0, 0, 0, 20])
    assert not fake.executed
