"""The one runner: every circuit of every command is run, checked and recorded here."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import Any, TypeVar

from satgrover import limits
from satgrover.backends.foreign import around
from satgrover.backends.google.limits import JobLimitError
from satgrover.backends.interface import DryRun, Outcome, Sender
from satgrover.backends.registry import open_backend
from satgrover.backends.shots import checked_shots
from satgrover.errors import LimitError, TimeLimitError
from satgrover.formats.loader import Source
from satgrover.grover.loop import Check, Target
from satgrover.grover.schedules import Attempt
from satgrover.oracle.oracle import Oracle
from satgrover.problem.problem import Bits, Problem
from satgrover.run.journal.record import as_journaled, check_same_search
from satgrover.run.journal.sender import Journaled, open_journal
from satgrover.run.notes import OUT_OF_QUERIES, compiler_notes, oracle_facts
from satgrover.run.options import Options
from satgrover.run.oracle_choice import choose_oracle
from satgrover.run.proof import doubt_about
from satgrover.run.rates import Rates
from satgrover.run.results.base import Result
from satgrover.run.results.device import DeviceReport, DeviceRun
from satgrover.run.results.solve import Round
from satgrover.run.task import Task, make_task
from satgrover.support.arguments import chosen_seed
from satgrover.support.runtime.deadline import StopRequestedError, time_limit
from satgrover.support.runtime.isolation import ChildDiedError
from satgrover.support.runtime.progress import report

R = TypeVar("R", bound=Result)
Checks = Callable[[Sequence[Bits]], Iterable[bool]]

_EARLIER_ORACLE = (
    "The journal's jobs ran another oracle than the compiler makes now. Their figures are the "
    "stored ones, or null where the journal has none."
)


def sampler_seed(seed: int) -> int:
    """A seed for the sampler that is independent of the draws of iteration counts."""
    return random.Random(f"sampler {seed}").getrandbits(31)


class Runner:
    """One call's use of a backend. It records as it goes, so that a time-out loses nothing.

    Attributes:
        rng: Draws the iteration counts.
        rates: What theory gives for a circuit. It is for reports, and steers nothing.
        rounds: Every round of a search so far.
        oracle_queries: Iterations times shots, summed over all circuits; None if a journal does
            not say.
        bounds_hold: Whether error bounds may be stated.
        stopped: Whether a limit has cut the work short.
        refusal: What stopped it after an answer, if that was no limit on time or queries.
    """

    def __init__(self, options: Options) -> None:
        self.options = options
        self._resumed, setup = open_journal(options, chosen_seed(options.seed))
        self.seed, self.rng = setup.seed, random.Random(setup.seed)
        setup, own = setup._replace(seed=sampler_seed(self.seed)), options.sampler
        self.backend = open_backend(setup) if own is None else around(own, setup, options.gateset)
        self._sender: Sender = DryRun(self.backend) if options.dry_run else self.backend
        self.rates = Rates(self.backend, options.memory)
        self.rounds: list[Round] = []
        self.oracle_queries: int | None = 0
        self._planned_queries = 0
        self.bounds_hold, self.stopped = self.backend.noiseless, False
        self.refusal: str | None = None
        self._journaled: Journaled | None = None
        self._device_runs: list[DeviceRun] = []
        self._facts: dict[str, Any] = {"place": None if self.backend.jobs else self.backend.place()}
        self._notes: list[str] = []
        self._task_notes: tuple[str, ...] = ()
        if options.preparation is not None and options.least_success is None:
            self.bounds_hold = False

    @contextmanager
    def working(self, timed_out: str | None = None) -> Iterator[None]:
        """Work within the time limit, then close. With the note `timed_out`, that is no error.

        Nor is any other limit or a child's death, once an answer has been recorded: it must not
        cost the user that.
        """
        try:
            with time_limit(self.options.timeout) as limit:
                yield
        except TimeLimitError as error:
            if timed_out is None or error.limit not in (None, limit):
                raise
            self.stop(f"{error}." if isinstance(error, StopRequestedError) else timed_out)
            _let_go_of_frames(error)
        except (LimitError, ChildDiedError) as error:
            if isinstance(error, LimitError):
                error.drop_remedies(*self.options.no_remedies())
            answered = "model" in self._facts or "bits" in self._facts
            if timed_out is None or not (answered or isinstance(error, JobLimitError)):
                raise
            self.stop(f"The search stopped early: {error}.")
            self.refusal = None if isinstance(error, JobLimitError) else str(error)
            _let_go_of_frames(error)
        finally:
            for holder in (self._journaled or self._resumed, self.backend):
                if holder:
                    holder.close()

    def read(self, source: Source, every_model: bool = True) -> Task:
        """`make_task`, with what it did to the formula kept for the result's notes."""
        if self._resumed and self.options.projected is None:  # The default may have changed since.
            stored = self._resumed.header.options or {}
            self.options = replace(self.options, projected=stored.get("projected", False))
        task = make_task(source, self.options, every_model)
        if self.options.projected is None:
            self.options = replace(self.options, projected=task.problem.projection is not None)
        return self.adopt(as_journaled(self._resumed, task) if self._resumed else task)

    def adopt(self, task: Task) -> Task:
        """Take a task as the one that the result is about."""
        self._task_notes = task.problem.notes
        return task

    def begin(self, task: Task, exponent: float = 1.0) -> Target:
        """Prepare the search that a command is about, and record its oracle's sizes."""
        if self._resumed:
            check_same_search(self._resumed, task)
        target = self.prepare(task)
        sizes = oracle_facts(target.oracle) | {"qubits": len(target.circuits(exponent).qubits)}
        if self.backend.jobs and not self.options.dry_run:
            self._journaled = self._sender = Journaled(
                self.backend, self._resumed, task, self.options, self.seed, sizes
            )
            if earlier := self._journaled.earlier_oracle(target.circuits()):
                sizes = earlier
                self.note(_EARLIER_ORACLE)
        self.record(**sizes)
        return target

    def prepare(self, task: Task) -> Target:
        """Choose and compile the oracle for a task."""
        limits.SEARCH_QUBITS.check(task.problem.num_search, "the search")
        checked_shots(self.options.shots or self.backend.shots, task.problem.num_search)
        self.backend.check_register(task.problem.num_search)
        report("compiling the oracle")
        oracle = choose_oracle(task, self.options, self.backend)
        target = self.admit(oracle, task.problem)
        if oracle is self.options.oracle and (doubt := doubt_about(oracle, task)) is not None:
            target.faithful, self.bounds_hold = doubt.proved, False
            self.note(f"{doubt.reason} So no error bound or ideal rate is given.")
        return target

    def admit(self, oracle: Oracle, problem: Problem | None = None) -> Target:
        """Have the backend accept an oracle, which is meant to mark `problem`, or refuse it."""
        target = Target(oracle, problem, self.options.preparation)
        try:
            if self.options.iterations != 0:
                cap = self.backend.admit(target.circuits(), self.options.plan().cap(target.size))
                target.most_iterations = cap
        except LimitError:
            if not self._resumed:  # Stored results stay readable; only a new job is refused.
                raise
            target.most_iterations = 1
        self.record(place=self.backend.place(), max_iterations=target.most_iterations)
        return target

    def run(
        self, target: Target, attempt: Attempt, shots: int, checks: Checks
    ) -> tuple[Outcome, dict[Bits, int]]:
        """Run one circuit. Returns what came of it, and the shots of each string that passed."""
        outcome = self._sender.run(target.circuits(attempt.exponent), attempt.iterations, shots)
        counts, passed = outcome.counts or {}, {}
        for done, (bits, passes) in enumerate(zip(counts, checks(list(counts)), strict=True)):
            if done:
                report("checking the outcomes", done / len(counts))
            if passes:
                passed[bits] = counts[bits]
        if outcome.iterations is None:
            self.oracle_queries = None
        elif counts and self.oracle_queries is not None:
            self.oracle_queries += outcome.iterations * outcome.shots
        if outcome.figures or outcome.job:
            self._device_runs.append(self.rates.device_run(target, outcome, sum(passed.values())))
        return outcome, passed

    def run_round(self, target: Target, attempt: Attempt, check: Check) -> list[Bits] | None:
        """Run a round of a search, unless that would pass the limit on queries."""
        options = self.options
        shots = (options.shots or self.backend.shots) if attempt.iterations else 1  # Else a guess.
        self._planned_queries += attempt.iterations * shots
        if options.max_queries is not None and self._planned_queries > options.max_queries:
            self.stop(OUT_OF_QUERIES)
            return None
        if options.dry_run and len(self._device_runs) == options.most_jobs:
            return None
        report(f"searching: round {len(self.rounds) + 1}")
        outcome, passed = self.run(target, attempt, shots, lambda rows: map(check, rows))
        if outcome.counts:
            hits = sum(passed.values())
            bound = attempt.bound if outcome.iterations == attempt.iterations else None
            self.rounds.append(Round(bound, outcome.iterations, hits > 0, outcome.shots, hits))
            if options.on_round:
                options.on_round(self.rounds[-1])
        return sorted(passed, key=passed.__getitem__)

    def record(self, **facts: Any) -> None:
        """Keep what is known so far, under the names that results have for it."""
        self._facts.update(facts)

    def note(self, *sentences: str) -> None:
        """Add sentences to the result."""
        self._notes += sentences

    def stop(self, sentence: str) -> None:
        """Record that a limit has cut the work short."""
        self.stopped = True
        self.note(sentence)

    def result(self, kind: type[R], **more: Any) -> R:
        """A result of that kind, from `more` and from whatever was recorded that it has."""
        facts = self._facts
        notes = (*compiler_notes(facts), *self.backend.notes, *self._notes, *self._task_notes)
        known = facts | {
            "backend": self.backend.name,
            "simulated": self.backend.simulated,
            "guide": self.options.guide,
            "seed": self.seed,
            "oracle_queries": self.oracle_queries,
            "rounds": list(self.rounds),
            "device": self._device_report(),
            "notes": tuple(dict.fromkeys(notes)),
        }
        return kind(**{f.name: known[f.name] for f in fields(kind) if f.name in known} | more)

    def _device_report(self) -> DeviceReport | None:
        if not (place := self._facts["place"]):
            return None
        return DeviceReport(
            **place._asdict(),
            journal=str(self._journaled.path) if self._journaled else None,
            dry_run=bool(self.options.dry_run),
            max_iterations=self._facts.get("max_iterations"),
            runs=list(self._device_runs),
        )


def _let_go_of_frames(error: Exception) -> None:
    """From Python 3.12, an error that `contextmanager` swallows is in a cycle with its frames."""
    error.__traceback__ = None
