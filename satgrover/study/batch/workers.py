"""Where rows are computed: local processes or a Dask cluster, behind one `Executor`."""

from __future__ import annotations

import secrets
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any, NamedTuple

from satgrover import limits
from satgrover.errors import ArgumentError, BackendError, TimeLimitError
from satgrover.messages import option
from satgrover.study.batch.steps import end_batch
from satgrover.support.arguments import whole_number
from satgrover.support.extras import require_extra
from satgrover.support.runtime.threads import awaited

_CONNECT_SECONDS = 10
_GOODBYE_SECONDS = 0.5


class Workers(NamedTuple):
    """The processes or the cluster that compute a batch's rows.

    Attributes:
        executor: Runs one call of `examine` for each row.
        capacity: Returns how many rows can run at once, or raises `BackendError` if it is gone.
        batch: The name by which its steps are stopped.
    """

    executor: Executor
    capacity: Callable[[], int]
    batch: str


def choose_workers(jobs: int, scheduler: str | None) -> AbstractContextManager[Workers]:
    """Leaving the context stops whatever is still running."""
    limits.JOBS.check(whole_number(jobs, "jobs", 1), "the batch")
    if scheduler is None:
        return _local(int(jobs))
    if jobs != 1:
        either = option("jobs") + " or " + option("scheduler")
        raise ArgumentError("give " + either + ", not both: a cluster has its own workers")
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise ArgumentError("scheduler is an address, like tcp://127.0.0.1:8786")
    require_extra("dask", "a Dask scheduler")
    return _cluster(scheduler)


@contextmanager
def _local(jobs: int) -> Iterator[Workers]:
    # Each thread drives one process. A process pool would lose every row with one dead worker,
    # and would run the caller's script again.
    executor, batch = ThreadPoolExecutor(jobs), secrets.token_hex(8)
    try:
        yield Workers(executor, lambda: jobs, batch)
    finally:
        end_batch(batch)
        executor.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    client, batch = _connect(address), secrets.token_hex(8)

    def capacity() -> int:
        if client.status == "running":
            with suppress(OSError):
                return int(sum(awaited(client.nthreads).values()))
        raise BackendError(f"lost the Dask scheduler at {address}; start it and run this again")

    try:
        yield Workers(client.get_executor(pure=False), capacity, batch)
    finally:
        with suppress(Exception):
            client.run(end_batch, batch, callback_timeout=_GOODBYE_SECONDS, on_error="ignore")
        with suppress(Exception):
            client.close(timeout=_GOODBYE_SECONDS)


def _connect(address: str) -> Any:
    from distributed import Client

    connect: Any = Client
    try:
        return awaited(lambda: connect(address, timeout=_CONNECT_SECONDS, set_as_default=False))
    except TimeLimitError:
        raise
    except Exception as error:
        raise BackendError(
            f"cannot reach a Dask scheduler at {address} ({error}); check the address, and that "
            "`dask scheduler` runs there"
        ) from error
