"""Calls to Quantum Engine, each bounded in time, retried with back-off, and plain about failure.

The client's streaming mode ignores time limits and retries without pause, and its polling mode
neither cancels nor recovers a lost reply. So only its single requests are used, driven from here.
"""

from __future__ import annotations

import io
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import redirect_stdout
from http import HTTPStatus
from typing import Any, TypeVar

import cirq
import cirq_google
from cirq_google.engine.engine import EngineContext
from cirq_google.engine.engine_client import EngineClient, EngineException
from cirq_google.engine.processor_config import ProcessorConfig, Run, Snapshot
from google.auth.exceptions import GoogleAuthError

from satgrover.errors import BackendError
from satgrover.support.deadline import check_deadline
from satgrover.support.threads import in_thread

T = TypeVar("T")

REQUEST_SECONDS = 120.0
RETRY_DELAYS = (0.5, 1.0, 2.0, 4.0, 8.0, 16.0)
# An interruption must end the command promptly, so a cancellation gets two short waits.
_CANCEL_SECONDS = 0.4
_TICK_SECONDS = 0.05
_LOG_IN = "run `gcloud auth application-default login`, or use --backend qvm, which needs none"


class Service:
    """One project's processor on Quantum Engine. A job and its program have the same id."""

    def __init__(self, project: str, processor: str) -> None:
        self.project, self.processor = project, processor
        # With no delay allowed, the client reports a 500 or 503 at once, as a TimeoutError.
        self._client = EngineClient(verbose=False, max_retry_delay_seconds=0)
        context = EngineContext(client=self._client, enable_streaming=False)
        self._engine = cirq_google.Engine(project, context=context)
        self._in_flight: Future[Any] | None = None

    def configuration(self, name: str | None, snapshot: str | None) -> ProcessorConfig:
        """The device and calibration of one snapshot: the one given, or else the default."""

        def fetch() -> ProcessorConfig | None:
            key = self._client.get_processor(self.project, self.processor).default_device_config_key
            pinned = snapshot or key.snapshot_id
            revision = Snapshot(pinned) if pinned else Run(key.run or "current")
            alias = name or key.config_alias or "default"
            return self._engine.get_processor_config(self.processor, revision, alias)

        config = self._call("read the processor's configuration", fetch, HTTPStatus.NOT_FOUND)
        if config is None or not config.snapshot_id:
            raise BackendError(
                f"Quantum Engine has no snapshot {snapshot + ' ' if snapshot else ''}of the "
                f"configuration {name or 'default'} of the processor {self.processor} in the "
                f"project {self.project}; check --project, --processor and --device-config"
            )
        return config

    def submit(
        self, job: str, circuit: cirq.AbstractCircuit, shots: int, on: ProcessorConfig
    ) -> None:
        """Create a job unless it exists. A conflict means that an earlier request got through."""
        self._call(
            "upload the circuit",
            lambda: self._engine.create_program(circuit, job),
            HTTPStatus.CONFLICT,
        )
        self._call(
            "submit the job",
            lambda: self._engine.get_program(job).run_sweep(
                self.processor,
                device_config_name=on.config_name,
                snapshot_id=on.snapshot_id,
                job_id=job,
                repetitions=shots,
            ),
            HTTPStatus.CONFLICT,
        )

    def status(self, job: str) -> tuple[str, str] | None:
        """A job's state and the reason if it failed, or None if the service has no such job."""

        def fetch() -> tuple[str, str]:
            handle = self._job(job)
            return handle.status(), ": ".join(handle.failure() or ())

        return self._call("ask after the job", fetch, HTTPStatus.NOT_FOUND)

    def result(self, job: str) -> cirq.Result:
        """What a finished job measured."""
        result = self._call("fetch the results", lambda: self._job(job).results()[0])
        assert result is not None
        return result

    def cancel(self, job: str) -> bool:
        """Ask once, briefly, for a job to be cancelled. Returns whether the service agreed."""
        if self._in_flight:  # It may be the very request that creates the job.
            wait([self._in_flight], _CANCEL_SECONDS)
        with redirect_stdout(io.StringIO()):
            done, _ = wait([in_thread(self._job(job).cancel)], _CANCEL_SECONDS)
        return bool(done) and done.pop().exception() is None

    def _job(self, job: str) -> cirq_google.EngineJob:
        return self._engine.get_program(job).get_job(job)

    def _call(
        self, purpose: str, request: Callable[[], T], harmless: int | None = None
    ) -> T | None:
        """The reply to a request that is safe to repeat, or None if it gets the `harmless` code."""
        delays = iter(RETRY_DELAYS)
        while True:
            reply = self._await(request)
            if (error := reply.exception()) is None:
                return reply.result()
            code = error.code if isinstance(error, EngineException) else None
            if harmless and code == harmless:
                return None
            passing = isinstance(error, TimeoutError) or code == HTTPStatus.GATEWAY_TIMEOUT
            if not passing or (delay := next(delays, None)) is None:
                raise BackendError(f"cannot {purpose}: {self._explain(error, code)}") from error
            pause(delay)

    def _await(self, request: Callable[[], T]) -> Future[T]:
        with redirect_stdout(io.StringIO()):
            self._in_flight = reply = in_thread(request)
            ends = time.monotonic() + REQUEST_SECONDS
            while not wait([reply], _TICK_SECONDS).done:
                check_deadline()
                if time.monotonic() > ends:
                    reply = Future()
                    reply.set_exception(TimeoutError(f"no reply in {REQUEST_SECONDS:g} s"))
        return reply

    def _explain(self, error: BaseException, code: int | None) -> str:
        said = " ".join(str(error).split())[:300].rstrip(".")
        said = said.removeprefix("Reached max retry attempts for error: ")
        if isinstance(error, GoogleAuthError) or code == HTTPStatus.UNAUTHORIZED:
            return f"Google credentials are missing or not valid; {_LOG_IN}"
        if code == HTTPStatus.FORBIDDEN:
            return (
                f"you have no permission for {self.processor} in the project {self.project} "
                f"({said}); check --project, and that Google has approved it for Quantum Engine"
            )
        if code == HTTPStatus.TOO_MANY_REQUESTS:
            return f"the project's quota is used up ({said}); try later, or ask Google for more"
        if isinstance(error, TimeoutError) or code == HTTPStatus.GATEWAY_TIMEOUT:
            return (
                f"Quantum Engine timed out or was unavailable {len(RETRY_DELAYS) + 1} times "
                f"({said}); check the network, and try later"
            )
        return f"the Engine client reports {said or repr(error)}; check the options, or try later"


def pause(seconds: float) -> None:
    """Sleep, but no longer than a time limit allows."""
    ends = time.monotonic() + seconds
    while (left := ends - time.monotonic()) > 0:
        check_deadline()
        time.sleep(min(left, _TICK_SECONDS))
