"""A search on Quantum Engine: tie its journal to the formula, and go on from an earlier one."""

from __future__ import annotations

import hashlib
import os
import secrets
import time
from collections.abc import Iterable
from itertools import islice

import cirq

from satgrover.api.hardware import DeviceOptions, flag
from satgrover.api.hardware_report import DeviceReport
from satgrover.api.hardware_session import DeviceSession
from satgrover.api.task import Task
from satgrover.backends.google.engine import EngineSampler
from satgrover.backends.google.journal import Header, Journal, already_exists
from satgrover.backends.google.limits import DEFAULT_MAX_JOBS
from satgrover.errors import FileError
from satgrover.grover.circuit import GroverCircuits
from satgrover.support.files import as_path


class EngineSession(DeviceSession):
    """With `resume`, the seed, project, processor and snapshot are the journal's."""

    name, simulated = "engine", False

    def __init__(self, options: DeviceOptions, seed: int | None, memory: int | str) -> None:
        super().__init__(options, seed, memory)
        self._max_jobs = options.max_jobs or DEFAULT_MAX_JOBS
        self._engine: EngineSampler | None = None
        self._resumed: Journal | None = None
        if options.resume is None:
            fresh = f"satgrover-{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(2)}.jsonl"
            self._path = as_path(fresh if options.journal is None else options.journal)
            if os.path.lexists(self._path):
                raise already_exists(self._path)
            return
        self._path = as_path(options.resume)
        journal = self._resumed = Journal.open(self._path)
        self.seed, given = journal.header.seed, {**vars(options), "seed": seed}
        for name in ("seed", "project", "processor", "device_config"):
            if given[name] not in (None, recorded := getattr(journal.header, name)):
                journal.close()
                raise FileError(
                    f"the journal {self._path} is of a run with {flag(name)} {recorded}; give the "
                    "same, or leave the option out"
                )

    def connect(self, task: Task) -> cirq.Sampler:
        formula, options = task.formula, self._options
        digest = hashlib.sha256(repr((formula.num_variables, formula.clauses)).encode()).hexdigest()
        if self._resumed is None:
            assert options.project and options.processor
            place = (options.project, options.processor, options.device_config or "")
            header = Header(digest, self.seed, *place, snapshot="")
        elif (header := self._resumed.header).subject != digest:
            raise FileError(
                f"the journal {self._path} is for another formula; resume it with its own formula, "
                "or start again without --resume"
            )
        self._engine = EngineSampler(header, self._resumed or self._path, self._max_jobs)
        self._sampler = self._engine
        return self._engine

    def rehearse(self, circuits: GroverCircuits, rounds: Iterable[tuple[int, int]]) -> None:
        super().rehearse(circuits, islice(rounds, self._max_jobs))

    def report(self) -> DeviceReport | None:
        if self._engine is None:
            return None
        header = self._engine.header
        return DeviceReport(
            processor=header.processor,
            device_config=header.device_config,
            snapshot=header.snapshot,
            journal=None if self.dry_run else str(self._path),
            dry_run=self.dry_run,
            max_iterations=self._cap,
            runs=[*self._runs],
        )

    def close(self) -> None:
        if holder := self._engine or self._resumed:
            holder.close()
