"""Batches on real processes and a real cluster."""

import json
import signal
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import psutil
import pytest

import satgrover as sg
from satgrover.study.batch.dispatch import Batch
from satgrover.support.runtime import deadline
from tests.helpers import public_file
from tests.processes import alive, eventually, pigeons, solving

FAMILY = {"random_ksat": 3, "sizes": [12, 14], "per_size": 6, "trials": 5, "seed": 4}
FLAGS = ["--random-ksat=3", "--sizes=12,14", "--per-size=6", "--trials=5", "--seed=4"]
PATIENCE_SECONDS = 120


def untimed(result):
    """The rows as JSON, without the solvers' times and what follows from them."""
    rows = json.loads(json.dumps(result.to_dict()))["instances"]
    for row in rows:
        assert row["error"] is None
        del row["predicted"]["break_even_toffoli_time"]
        chosen = row["guided"]["auto"]
        del chosen["predicted"]["break_even_toffoli_time"], chosen["predicted"]["control_seconds"]
        (chosen["measured"]["control"] or {}).pop("seconds_per_guess", None)
        for run in row["measured"]["solvers"]:
            del run["seconds"]
    return rows


def start(*arguments):
    command = [sys.executable, "-m", "satgrover", "compare", *map(str, arguments)]
    return psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def local_cluster(folder, workers=1):
    return pytest.importorskip("distributed").LocalCluster(
        n_workers=workers,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=folder,
    )


@pytest.fixture(scope="module")
def one_worker():
    return untimed(sg.compare(**FAMILY))


@pytest.mark.long
def test_a_killed_batch_resumes_to_the_same_rows_on_two_workers(one_worker, tmp_path):
    stored = tmp_path / "rows.jsonl"
    with start(*FLAGS, "--output", tmp_path) as process:
        eventually(lambda: stored.exists() and stored.read_text().count("\n") > 2)
        workers = process.children()
        process.kill()
    eventually(lambda: not alive(workers))
    before = stored.read_text()
    assert before.count("\n") < 13
    assert untimed(sg.compare(**FAMILY, output=tmp_path, jobs=2)) == one_worker
    assert stored.read_text().startswith(before)
    assert stored.read_text().count("\n") == 13


@pytest.mark.long
def test_a_dask_cluster_gives_the_same_rows(one_worker, tmp_path):
    with local_cluster(tmp_path) as cluster:
        ours = psutil.Process()
        sockets = [s for p in (ours, *alive(ours.children())) for s in p.net_connections()]
        assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
        result = sg.compare(**FAMILY, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 12 + 1  # The planning is a task too.
    assert untimed(result) == one_worker


@pytest.mark.slow
def test_a_lost_scheduler_ends_the_batch_with_one_line(tmp_path):
    sg.write_dimacs(pigeons(), tmp_path / "hard.cnf")
    with local_cluster(tmp_path, workers=0) as cluster:
        process = start(tmp_path / "hard.cnf", "--scheduler", cluster.scheduler_address)
        eventually(lambda: cluster.scheduler.tasks)
    (line,) = process.communicate(timeout=PATIENCE_SECONDS)[1].splitlines()
    assert (process.returncode, line[:30]) == (1, "error: lost the Dask scheduler")


@pytest.mark.long
def test_a_time_out_or_a_killed_worker_costs_that_row_only(tmp_path, monkeypatch):
    monkeypatch.setattr("satgrover.study.report.outputs.write_outputs", lambda result, folder: None)
    ours = psutil.Process()
    others = ours.children()
    killer = threading.Thread(target=lambda: eventually(lambda: solving(ours, others))[0].kill())
    killer.start()
    settings = {"solvers": "cadical", "simulator_timeout": 0, "count_timeout": 0, "seed": 1}
    settings |= {"auto": False}
    formulas = [pigeons(), [[1, 2]]]
    killed, sound = sg.compare(formulas, **settings, output=tmp_path).instances
    killer.join()
    assert "cadical195 failed: a child process died by SIGKILL" in killed.error
    assert (sound.status, sound.error) == ("SAT", None)
    assert set(alive(ours.children())) <= set(others)

    def give_up(batch, step, *arguments, seconds):
        raise sg.TimeLimitError

    monkeypatch.setattr("satgrover.study.batch.step_log.run_step", give_up)
    retried, kept = sg.compare(formulas, **settings, output=tmp_path).instances
    assert (retried.error, retried.status, kept) == (None, "UNKNOWN", sound)
    assert "cadical195 gave no verdict in 60 s" in retried.notes[0]


@pytest.mark.long
def test_solvers_and_ganak_are_really_stopped():
    limits = {"solver_timeout": 0.2, "simulator_timeout": 0.2, "count_timeout": 0.2}
    (row,) = sg.compare(pigeons(), **limits, auto=False).instances
    assert [run.status for run in row.measured.solvers] == ["UNKNOWN"] * 3
    assert (row.error, row.measured.grover, row.predicted.basis) == (None, None, "bound")
    assert len(row.notes) == 6
    assert row.predicted.seconds > 1e25


def test_ctrl_c_leaves_no_process(tmp_path):
    sg.write_dimacs(pigeons(), tmp_path / "hard.cnf")
    with start(tmp_path / "hard.cnf", "--solver-timeout", 9999, "--no-auto") as process:
        workers = eventually(lambda: solving(process))
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE_SECONDS) == 130
        assert "Traceback" not in process.stderr.read()
    assert not alive(workers)


@pytest.fixture
def short_limit(monkeypatch):
    """A `--timeout` that runs out half a second after the first row, however long that took."""
    report = Batch._report

    def hurry(batch, activity):
        (limit,) = deadline._limits.get()
        limit.ends = min(limit.ends, time.monotonic() + 0.5)
        report(batch, activity)

    monkeypatch.setattr(Batch, "_report", hurry)
    return "--timeout", 1000, "--no-auto"


def test_the_overall_time_limit_returns_what_is_there(cli, tmp_path, short_limit):
    sg.write_dimacs(pigeons(), tmp_path / "hard.cnf")
    others = psutil.Process().children()
    outcome = cli("compare", "missing.cnf", tmp_path / "hard.cnf", *short_limit, "--json")
    assert (outcome.code, outcome.json["complete"]) == (1, False)
    assert "with 1 of 2 done" in outcome.err
    assert set(alive(psutil.Process().children())) <= set(others)


def test_the_overall_time_limit_stops_the_planning_too(cli, tmp_path):
    sg.write_dimacs(pigeons(), tmp_path / "hard.cnf")
    others = psutil.Process().children()
    outcome = cli("compare", tmp_path / "hard.cnf", "--timeout", 1, "--json")
    assert (outcome.code, outcome.json["complete"], outcome.json["chosen"]) == (1, False, None)
    assert set(alive(psutil.Process().children())) <= set(others)


def test_an_unfinished_formula_is_not_shown_as_failed(cli, tmp_path, monkeypatch, short_limit):
    monkeypatch.chdir(tmp_path)
    sg.write_dimacs(pigeons(), "hard.cnf")
    outcome = cli("compare", "missing.cnf", "hard.cnf", *short_limit, "-v", "--output", "out")
    text = " ".join(outcome.out.split())
    assert "missing.cnf - - - failed" in text and "hard.cnf - - - not done" in text
    assert "lack of a result: 1 formula of 2. - Left out for lack of time: 1 formula of 2." in text
    assert not (tmp_path / "out" / "report.html").exists()


def test_time_running_out_with_the_last_row_still_gives_the_report(
    cli, inline, tmp_path, monkeypatch
):
    def sync_late(descriptor):
        if "predict" in inline:
            monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=lambda: 1e12))

    monkeypatch.setattr("os.fsync", sync_late)
    outcome = cli(
        "compare", "--expr=a|b", "--simulator-timeout=0", "--timeout=1000", "-o", tmp_path
    )
    assert deadline.time.monotonic() == 1e12
    assert outcome.code == 0 and "Report:" in outcome.out
    assert (tmp_path / "report.html").exists()


def test_the_time_limit_ends_the_wait_for_a_pipe():
    command = [sys.executable, "-m", "satgrover", "compare", "-", "--timeout=1", "--json"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as process:
        assert process.wait(PATIENCE_SECONDS) == 1
        assert "raise --timeout" in process.stderr.read()


@pytest.mark.slow
def test_two_jobs_from_a_plain_script(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import satgrover as sg\n"
        "print([row.status for row in sg.compare([[[1]], [[1], [-1]]], jobs=2).instances])\n"
    )
    assert subprocess.check_output([sys.executable, script], text=True) == "['SAT', 'UNSAT']\n"


@pytest.mark.slow
def test_a_formula_past_the_simulator_gets_a_verdict_and_a_prediction():
    (row,) = sg.compare(public_file("satlib/uf250-02.cnf"), seed=1, auto=False).instances
    assert (row.status, row.agree, row.error) == ("SAT", True, None)
    assert row.predicted.seconds > 1e20
