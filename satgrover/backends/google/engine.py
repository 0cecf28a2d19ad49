"""Run circuits on a Google processor, losing no job and running none twice."""

from __future__ import annotations

import hashlib
import shlex
import time
import uuid
from collections import Counter
from dataclasses import replace
from pathlib import Path

import cirq
import cirq_google
import numpy as np

from satgrover.backends.google.compiler import DeviceCircuit
from satgrover.backends.google.journal import Header, Job, Journal
from satgrover.backends.google.limits import JobLimitError
from satgrover.backends.google.processor import Processor
from satgrover.backends.google.sampler import DeviceSampler, Rows
from satgrover.backends.google.service import Service, pause
from satgrover.errors import BackendError, FileError, TimeLimitError, warn
from satgrover.gates.read import StepReader
from satgrover.gates.unrolling import unrolled
from satgrover.support.progress import report

JOB_SECONDS = 3600.0
POLL_SECONDS = (0.25, 15.0)
_DEAD = ("FAILURE", "CANCELLED")


class EngineSampler(DeviceSampler):
    """Sends one job for each circuit, all to the snapshot that the circuits were compiled for.

    Args:
        header: Where to run. An empty configuration or snapshot means the processor's default.
        journal: A journal to go on with, or the path for a new one, made with the first job.
        max_jobs: The most jobs that the journal may come to hold.
    """

    def __init__(self, header: Header, journal: Journal | Path, max_jobs: int) -> None:
        report("connecting to Quantum Engine")
        self._service = Service(header.project, header.processor)
        config = self._config = self._service.configuration(header.device_config, header.snapshot)
        assert isinstance(config.effective_device, cirq_google.GridDevice)
        super().__init__(Processor(header.processor, config.effective_device, config.calibration))
        self.header = replace(header, device_config=config.config_name, snapshot=config.snapshot_id)
        self._journal = journal if isinstance(journal, Journal) else None
        self.journal_path = journal.path if isinstance(journal, Journal) else journal
        self._max_jobs, self._round = max_jobs, 0

    @property
    def resume_option(self) -> str:
        """What to add to the command to go on."""
        return f"--resume {shlex.quote(str(self.journal_path))}"

    def close(self) -> None:
        """Release the journal."""
        if self._journal:
            self._journal.close()

    def _execute(self, logical: cirq.AbstractCircuit, compiled: DeviceCircuit, shots: int) -> Rows:
        journal = self._journal = self._journal or Journal.create(self.journal_path, self.header)
        digest, job = _digest(logical), journal.latest(self._round)
        if job and (job.circuit, job.shots) != (digest, shots):
            raise FileError(
                f"job {self._round + 1} in {journal.path} ran another circuit or number of shots "
                "than this command asks for; repeat the first command with the same options"
            )
        try:
            if job and job.counts is None and not job.ended:
                self._see_through(journal, job, compiled, inherited=True)
            if job is None or job.counts is None:
                if len(journal.jobs) >= self._max_jobs:
                    raise JobLimitError(
                        f"the limit of {self._max_jobs} jobs is reached; go on with "
                        f"{self.resume_option} and a higher --max-jobs"
                    )
                job = Job(f"satgrover-{uuid.uuid4().hex}", self._round, digest, shots)
                journal.begin(job)
                self._see_through(journal, job, compiled, inherited=False)
        except BackendError as error:
            raise BackendError(f"{error}. To go on, add {self.resume_option}") from error
        assert job.counts is not None
        self._round, self.latest_job = self._round + 1, job.id
        return _rows(job.counts)

    def _see_through(
        self, journal: Journal, job: Job, compiled: DeviceCircuit, inherited: bool
    ) -> None:
        """Submit a job unless an earlier run did, wait for it, and record how it ends."""
        try:
            if not inherited or self._service.status(job.id) is None:
                report("submitting the job")
                self._service.submit(job.id, compiled.circuit, job.shots, self._config)
                inherited = False
            state, reason = self._wait(job)
            if state == "SUCCESS":
                journal.finish(job, self._counts(job, compiled))
                return
        except (KeyboardInterrupt, TimeLimitError):
            fate = "is being cancelled" if self._service.cancel(job.id) else "was not cancelled"
            warn(f"job {job.id} {fate}; to go on, add {self.resume_option}")
            raise
        journal.abandon(job, state)
        if not inherited:  # Replacing a job that has just failed is for the user to decide.
            how = f"failed ({reason})" if state == "FAILURE" else "was cancelled by someone else"
            raise BackendError(f"job {job.id} {how}")

    def _wait(self, job: Job) -> tuple[str, str]:
        ends, (delay, longest) = time.monotonic() + JOB_SECONDS, POLL_SECONDS
        while True:
            state, reason = self._service.status(job.id) or ("UNKNOWN", "")
            if state == "SUCCESS" or state in _DEAD:
                return state, reason
            if time.monotonic() > ends:
                raise BackendError(
                    f"timed out after {JOB_SECONDS:g} s of waiting for job {job.id}, which keeps "
                    "its place in the queue"
                )
            report(f"waiting for job {self._round + 1} ({state.lower()})")
            pause(delay)
            delay = min(1.5 * delay, longest)

    def _counts(self, job: Job, compiled: DeviceCircuit) -> dict[str, int]:
        (measurement,) = compiled.circuit[-1]
        rows = self._service.result(job.id).measurements.get(cirq.measurement_key_name(measurement))
        if rows is None or rows.shape != (job.shots, len(measurement.qubits)):
            raise BackendError(f"the results of job {job.id} do not fit its circuit and shots")
        counts = Counter(map(bytes, rows.astype(np.uint8) + ord("0")))
        return {bits.decode(): count for bits, count in sorted(counts.items())}


def _digest(circuit: cirq.AbstractCircuit) -> str:
    """Identifies a logical circuit, whatever Cirq's version and however it comes to be routed."""
    *body, measurement = unrolled(circuit).all_operations()
    reader = StepReader(measurement.qubits)
    steps = [(s.kind, s.wires, f"{s.exponent:.9f}") for op in body for s in reader.read(op)]
    return hashlib.sha256(repr(steps).encode()).hexdigest()


def _rows(counts: dict[str, int]) -> Rows:
    distinct = np.array([list(map(int, bits)) for bits in counts], dtype=np.uint8)
    return np.repeat(distinct, list(counts.values()), axis=0)
