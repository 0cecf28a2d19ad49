"""A Google processor through Quantum Engine. Each circuit is one job."""

from __future__ import annotations

import time
import uuid
from functools import cached_property

import cirq
import cirq_google
from cirq_google.engine.processor_config import ProcessorConfig

from satgrover.backends.google.backend import ProcessorBackend
from satgrover.backends.google.compiler.driver import DeviceCompiler
from satgrover.backends.google.limits import JobEndedError
from satgrover.backends.google.processor import Processor
from satgrover.backends.google.service import Service
from satgrover.backends.interface import Place, Setup
from satgrover.backends.results import Counts, Request, counts_in, request_of
from satgrover.errors import ArgumentError, BackendError
from satgrover.messages import option
from satgrover.support.runtime.inbox import sleep
from satgrover.support.runtime.progress import report

JOB_SECONDS = 3600.0
POLL_SECONDS = (0.25, 15.0)
_FETCH_AGAIN = (
    "fetch them again with "
    + option("resume")
    + ", or start a new run and tell Google the job's id"
)
_DEAD = ("FAILURE", "CANCELLED")


class EngineBackend(ProcessorBackend):
    """Sends every job to the snapshot that the circuits were compiled for.

    It connects at its first use.
    """

    simulated = False

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        if not (setup.project and setup.processor):
            needs = " needs " + option("project") + " and " + option("processor")
            instead = "; without access to Quantum Engine, use " + option("backend", "qvm")
            raise ArgumentError(option("backend", "engine") + needs + instead)
        self._setup, self.project, self.jobs = setup, setup.project, self
        self._service = Service(setup.project, setup.processor)
        self._keys: dict[str, str | None] = {}  # Of the jobs that this run has submitted.

    @cached_property
    def _config(self) -> ProcessorConfig:
        report("connecting to Quantum Engine")
        return self._service.configuration(self._setup.device_config, self._setup.snapshot)

    @cached_property
    def compiler(self) -> DeviceCompiler:  # type: ignore[override]
        device = self._config.effective_device
        assert isinstance(device, cirq_google.GridDevice)
        processor = Processor(self._service.processor, device, self._config.calibration)
        self.notes += processor.assumptions
        return DeviceCompiler(processor)

    def place(self) -> Place:
        return Place(self._service.processor, self._config.config_name, self._config.snapshot_id)

    def new_job(self) -> str:
        """An id that no job has, whatever the seeds."""
        return f"satgrover-{uuid.uuid4().hex}"

    def knows(self, job: str) -> bool:
        """Whether a job has reached the service."""
        return self._service.status(job) is not None

    def submit(self, job: str, circuit: cirq.Circuit, shots: int) -> None:
        """Compile a circuit for the processor, and queue it."""
        report("submitting the job")
        self._keys[job] = request_of(circuit, shots).key
        self._service.submit(job, self.compiler.compile(circuit).circuit, shots, self._config)

    def cancel(self, job: str) -> bool:
        """Ask for a job to be cancelled. Returns whether the service agreed."""
        return self._service.cancel(job)

    def collect(self, job: str, shots: int, width: int) -> Counts:
        """Wait for a job and return its counts, or raise `JobEndedError` if it has none."""
        state, reason = self._wait(job)
        if state in _DEAD:
            how = f"failed ({reason})" if state == "FAILURE" else "was cancelled by someone else"
            raise JobEndedError(f"job {job} {how}", state)
        request = Request(shots, width, self._keys.get(job))
        source = f"the results of job {job} do not fit its circuit: Quantum Engine"
        return counts_in(self._service.result(job), request, source, _FETCH_AGAIN)

    def _wait(self, job: str) -> tuple[str, str]:
        ends, (delay, longest) = time.monotonic() + JOB_SECONDS, POLL_SECONDS
        while True:
            if (status := self._service.status(job)) is None:
                raise BackendError(f"Quantum Engine has no job {job}, so it was never created")
            state, reason = status
            if state == "SUCCESS" or state in _DEAD:
                return state, reason
            if time.monotonic() > ends:
                raise BackendError(
                    f"timed out after {JOB_SECONDS:g} s of waiting for job {job}, which keeps "
                    "its place in the queue"
                )
            report(f"waiting for the job ({state.lower()})")
            sleep(delay)
            delay = min(1.5 * delay, longest)
