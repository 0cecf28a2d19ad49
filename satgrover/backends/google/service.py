"""Calls to Quantum Engine, each bounded in time, retried with back-off, and plain about failure.

The client's streaming mode ignores time limits and retries without pause, and its polling mode
neither cancels nor recovers a lost reply. So only its single requests are used, driven from here.
"""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import redirect_stdout
from functools import partial
from http import HTTPStatus
from typing import Any, TypeVar

import cirq
import cirq_google
from cirq_google.engine.engine import EngineContext
from cirq_google.engine.engine_client import EngineClient, EngineException
from cirq_google.engine.processor_config import ProcessorConfig, Run, Snapshot
from google.api_core.exceptions import Aborted, AlreadyExists, NotFound
from google.auth.exceptions import GoogleAuthError, RefreshError, TransportError

from satgrover.errors import BackendError
from satgrover.messages import option
from satgrover.support.runtime.inbox import Inbox, sleep
from satgrover.support.runtime.threads import in_thread

T = TypeVar("T")

REQUEST_SECONDS = 120.0
RETRY_DELAYS = (0.5, 1.0, 2.0, 4.0, 8.0, 16.0)
# An interruption must end the command promptly, so a cancellation gets two short waits.
_CANCEL_SECONDS = 0.4
_PLACE = option("project") + ", " + option("processor") + " and " + option("device_config")
_LOG_IN = (
    "run `gcloud auth application-default login`, or use "
    + option("backend", "qvm")
    + ", which needs none"
)
# gRPC reports any failure to refresh a token like this, and most often as a 503.
_REFRESH_FAILED = "Getting metadata from plugin failed"
# These say that the token server was out of reach or busy, and nothing about the login.
_REFRESH_OUTAGE = re.compile(
    r"ConnectionPool|Connection (aborted|reset|refused)|timed out|internal_failure|server_error"
    r"|temporarily_unavailable|UNAVAILABLE"
)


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
            revision = Snapshot(pinned) if pinned else Run(key.run or "default")
            alias = name or key.config_alias or "default"
            return self._engine.get_processor_config(self.processor, revision, alias)

        config = self._call("read the processor's configuration", fetch, NotFound)
        if config is None or not config.snapshot_id:
            raise BackendError(
                f"Quantum Engine has no snapshot {snapshot + ' ' if snapshot else ''}of the "
                f"configuration {name or 'default'} of the processor {self.processor} in the "
                f"project {self.project}; check " + _PLACE
            )
        return config

    def submit(
        self, job: str, circuit: cirq.AbstractCircuit, shots: int, on: ProcessorConfig
    ) -> None:
        """Create a job unless it exists. If it does, an earlier request got through."""
        upload = partial(self._engine.create_program, circuit, job)
        self._call("upload the circuit", upload, AlreadyExists)
        self._call(
            "submit the job",
            lambda: self._engine.get_program(job).run_sweep(
                self.processor,
                device_config_name=on.config_name,
                snapshot_id=on.snapshot_id,
                job_id=job,
                repetitions=shots,
            ),
            AlreadyExists,
        )

    def status(self, job: str) -> tuple[str, str] | None:
        """A job's state and the reason if it failed, or None if the service has no such job."""

        def fetch() -> tuple[str, str]:
            handle = self._job(job)
            return handle.status(), ": ".join(handle.failure() or ())

        return self._call("ask after the job", fetch, NotFound)

    def result(self, job: str) -> cirq.Result | None:
        """What a finished job measured, or None unless that is exactly one result."""
        results = self._call("fetch the results", lambda: self._job(job).results())
        return results[0] if results and len(results) == 1 else None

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
        self, purpose: str, request: Callable[[], T], harmless: type[Exception] | tuple[()] = ()
    ) -> T | None:
        """The reply to a request that is safe to repeat, or None if its error is `harmless`.

        That goes by the error's class: ABORTED and ALREADY_EXISTS share the client's code, 409.
        """
        delays = iter(RETRY_DELAYS)
        while True:
            reply = self._await(request)
            if (error := reply.exception()) is None:
                return reply.result()
            if isinstance(error.__cause__, harmless):
                return None
            if not _is_outage(error) or (delay := next(delays, None)) is None:
                raise BackendError(f"cannot {purpose}: " + self._explain(error)) from error
            sleep(delay)

    def _await(self, request: Callable[[], T]) -> Future[T]:
        reply: Future[T] = Future()
        replies: Inbox[Future[T]] = Inbox()
        reply.add_done_callback(replies.put)
        self._in_flight = reply  # Before it begins: a cancellation must never overtake it.
        with redirect_stdout(io.StringIO()):
            in_thread(request, reply)
            if replies.wait(REQUEST_SECONDS):
                return replies.take()
        silence: Future[T] = Future()
        silence.set_exception(TimeoutError(f"no reply in {REQUEST_SECONDS:g} s"))
        return silence

    def _explain(self, error: BaseException) -> str:
        said = " ".join(str(error).split()).removeprefix("Reached max retry attempts for error: ")
        said, code = said[:300].rstrip("."), _code(error)
        if _is_outage(error):
            return (
                f"Quantum Engine timed out or was unavailable {len(RETRY_DELAYS) + 1} times "
                f"({said}); check the network, and try later"
            )
        if _REFRESH_FAILED in said or isinstance(error, RefreshError):
            why = said.removeprefix(f"{_REFRESH_FAILED} with error: ")
            return f"your Google credentials have expired or were revoked ({why}); " + _LOG_IN
        if isinstance(error, GoogleAuthError) or code == HTTPStatus.UNAUTHORIZED:
            return "Google credentials are missing or not valid; " + _LOG_IN
        if isinstance(error.__cause__, Aborted):
            return f"Quantum Engine aborted the request ({said}); try again"
        if code == HTTPStatus.FORBIDDEN:
            return (
                f"you have no permission for {self.processor} in the project {self.project} "
                f"({said}); check "
                + option("project")
                + ", and that Google has approved it for Quantum Engine"
            )
        if code == HTTPStatus.TOO_MANY_REQUESTS:
            return f"the project's quota is used up ({said}); try later, or ask Google for more"
        return f"the Engine client reports {said or repr(error)}; check the options, or try later"


def _code(error: BaseException) -> int | None:
    return error.code if isinstance(error, EngineException) else None


def _is_outage(error: BaseException) -> bool:
    """Whether waiting may help. It will not bring back a login that has expired."""
    if _REFRESH_FAILED in str(error) or isinstance(error, RefreshError):
        return bool(_REFRESH_OUTAGE.search(str(error)))
    timed_out = _code(error) == HTTPStatus.GATEWAY_TIMEOUT
    return timed_out or isinstance(error, TimeoutError | TransportError)
