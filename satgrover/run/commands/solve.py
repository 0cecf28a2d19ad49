"""`solve`: compile, search, verify, and ask PySAT when nothing is found."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, Literal

from satgrover import limits
from satgrover.backends.registry import NOISELESS
from satgrover.encoding.encoding import Encoded
from satgrover.encoding.interface import Keeps
from satgrover.errors import ArgumentError, BackendError, LimitError, unnoted, warn
from satgrover.formats.loader import Loaded, Source
from satgrover.grover.listing import find_all
from satgrover.grover.loop import Search, Target
from satgrover.grover.schedules import Schedule
from satgrover.grover.theory import matched_phase
from satgrover.messages import option
from satgrover.oracle.oracle import Oracle
from satgrover.problem.problem import Bits
from satgrover.run.notes import REFUSED, TIMED_OUT, UNBOUNDED, OracleSummary, projection_notes
from satgrover.run.options import Options, Reading
from satgrover.run.planning.hint import Hint
from satgrover.run.planning.running import planned_task
from satgrover.run.renewal import Renewal
from satgrover.run.results.solve import SolveResult
from satgrover.run.runner import Runner
from satgrover.run.task import Task
from satgrover.solvers.refute import PROVER, is_satisfiable
from satgrover.support.runtime.address_space import address_space_left
from satgrover.support.runtime.deadline import shared_limit

_BROKEN_PROMISE = (
    "So least_success is probably too high, or the starting state holds no model. No error bound "
    "is given."
)
_MANY_QUERIES = 1_000_000
_ROOM_TO_PLAN = 1 << 30  # Under a tighter `ulimit -v`, the planner's libraries may fail to load.
_GUESSED = "A guess at t = 0 found the model: that is the guide's classical work, not Grover's."


def solve_formula(
    source: Source,
    options: Options,
    listing: bool = False,
    wanted: int | None = 1,
    on_start: Callable[[SolveResult], object] | None = None,
) -> SolveResult:
    """Search until `wanted` models are found, or all, or the schedule or a limit ends it."""
    _check_request(options, listing)
    options = options if listing else replace(options, projected=False)
    with shared_limit(options.timeout):
        solving = _Solving(options, listing, wanted)
        try:
            return solving.finish(source, on_start)
        except LimitError as refusal:
            if not (solving.may_choose() and options.auto is None):
                raise
            refusal.__traceback__ = None  # Its frames hold the refused oracle.
            first = refusal
        loaded, solving = (
            solving.loaded,
            _Solving(
                replace(solving.runner.options, auto=True, seed=solving.runner.seed),
                listing,
                wanted,
            ),
        )
        solving.runner.log.notes.append(
            f"{REFUSED}, since " + first.args[0] + ". So the planner chose."
        )
        try:
            return solving.finish(loaded or source, on_start, after_refusal=True)
        except LimitError as refusal:
            raise refusal if options.max_qubits else first from None


def list_solutions(
    runner: Runner, search: Search, task: Task, first: Target, schedule: Schedule
) -> Iterator[Bits]:
    """One solution for each model, or for each projected model. `first` is the task's oracle."""
    return find_all(
        search,
        lambda found: runner.prepare(task.excluding(found)) if found else first,
        task.check,
        schedule,
        task.problem.identity,
    )


class _Solving:
    """One call's findings, which are kept as they come so that a limit loses none.

    Attributes:
        models: Those found so far, as they are shown.
        loaded: The source once it is read, since standard input cannot be read twice.
    """

    def __init__(self, options: Options, listing: bool, wanted: int | None) -> None:
        self.runner = runner = Runner(options)
        self._listing, self._wanted = listing, wanted
        self.loaded: Loaded | None = None
        self._search, self._notes = Search(runner), runner.log.notes
        self.models: list[list[int]] = []
        self._assignments: dict[tuple[int, ...], dict[str, Any]] = {}
        self._first: list[int] | None = None
        self._found_by = "grover"
        self._refuted = self._promise_broken = False
        self._miss: float | None = None
        self._classical_guesses: float | None = None

    @property
    def satisfied(self) -> bool:
        """Whether as many models were found as were asked for."""
        return len(self.models) == self._wanted

    def may_choose(self) -> bool:
        """Whether a refusal was of the textbook search on `exact`, and the planner may step in."""
        options = self.runner.options
        exact = options.backend == "exact" and options.sampler is None
        exact &= options.schedule.iterations is None  # That count suits this register alone.
        exact &= (room := address_space_left()) is None or room >= _ROOM_TO_PLAN
        return (
            exact
            and options.chooses(by_default=True)
            and not self.models
            and self.runner.task is not None
        )

    def finish(
        self,
        source: Source,
        on_start: Callable[[SolveResult], object] | None,
        after_refusal: bool = False,
    ) -> SolveResult:
        """Read, encode and search, and say what came of it."""
        runner, options, log = self.runner, self.runner.options, self.runner.log
        counted = Keeps.COUNT if options.schedule.solutions else Keeps.SATISFIABILITY
        hint = Hint(options)
        with runner.working(TIMED_OUT):
            self.loaded = options.reading.load(source)
            runner.options = replace(options, reading=Reading())
            needs, exhaustive = Keeps.MODELS if self._listing else counted, self._wanted is None
            task = planned_task(runner, self.loaded, needs, exhaustive, after_refusal=after_refusal)
            hint.prepare(task, ahead=True)
            self._search_task(task, on_start)
            if (runner.oracle_queries or 0) > _MANY_QUERIES:
                hint.prepare(task)
        if log.refusal and not self.satisfied:  # Unlike a time limit, nobody asked for this.
            warn("the list of models may be incomplete, since " + log.refusal)
        if TIMED_OUT in log.notes or (runner.oracle_queries or 0) > _MANY_QUERIES:
            log.notes += hint.notes()
        limits.MODELS.check(len(self.models), "the list")
        return self.result()

    def _search_task(self, task: Task, on_start: Callable[[SolveResult], object] | None) -> None:
        runner, options = self.runner, self.runner.options
        runner.summary = OracleSummary(search_qubits=task.problem.num_search)
        self._notes += projection_notes("listed", task.problem.projection, task.variables)
        target, renewal = self._collect(task, on_start), Renewal(runner)
        while not self.models and (renewed := renewal.after(task)):
            task, target = renewed, self._collect(renewed, None)
        promised = options.schedule.least_success
        if options.preparation is not None and not promised and not self.satisfied:
            self._notes.append(UNBOUNDED)
        if not self.models and not runner.log.stopped:
            self._ask_pysat(task)
        elif not self.satisfied and runner.bounds_hold and not runner.log.stopped:
            self._miss = options.schedule.error if target else 0.0
        if target and self.models:
            self._classical_guesses = runner.rates.classical_guesses(target)

    def _collect(
        self, task: Task, on_start: Callable[[SolveResult], object] | None
    ) -> Target | None:
        target, solutions = self._begin(task) if task.problem.num_search else self._evaluate(task)
        if on_start:
            on_start(self.result())
        most = limits.MODELS.most + 1
        for model in islice(_models(task, solutions), min(self._wanted or most, most)):
            self._keep(task, model)
        return target

    def result(self) -> SolveResult:
        """What is known so far."""
        runner, task, first = self.runner, self.runner.task, self._first
        status: Literal["SAT", "UNSAT", "UNKNOWN"]
        status = "SAT" if self.models else "UNSAT" if self._refuted else "UNKNOWN"
        missed = not self.models and runner.rounds and not self._promise_broken
        names = task.variable_names if task else None
        listed = self._listing and names is not None
        return SolveResult(
            status=status,
            model=first[: task.variables] if task and first is not None else None,
            assignment=task.by_name(first) if task and first is not None else None,
            models=sorted(self.models) if self._listing else None,
            assignments=[named for _, named in sorted(self._assignments.items())]
            if listed
            else None,
            found_by=self._found_by if self.models else None,
            proved_by=f"PySAT {PROVER}" if self._refuted else None,
            miss_probability=self._search.miss if missed and runner.bounds_hold else self._miss,
            classical_guesses=self._classical_guesses,
            variables=task.variables if task else None,
            clauses=task.formula.num_constraints if task else None,
            names=names,
            noise=runner.options.noise,
            guide=runner.options.encoding.guide,
            encoding=task.record if task else None,
            oracle_queries=runner.oracle_queries,
            rounds=list(runner.rounds),
            device=runner.device_report(),
            **runner.summary._asdict(),
            **runner.choice._asdict(),
            **runner.provenance(),
        )

    def _begin(self, task: Task) -> tuple[Target | None, Iterator[Bits]]:
        """Compile the oracle. Each solution is then searched for when it is asked for."""
        runner, search = self.runner, self._search
        schedule, exponent = runner.options.schedule, 1.0
        if schedule.solutions:  # Removed variables that no clause uses multiply the models.
            stated = max(schedule.solutions // task.problem.models_per_solution, 1)
            schedule = replace(schedule, solutions=stated)
            if schedule.kind == "exact":
                _, exponent = matched_phase(task.problem.num_search, stated)
        target = runner.begin(task, exponent)
        if runner.options.device.dry_run:
            with unnoted():
                search.find(target, task.check, schedule)  # No round really fails, so none warns.
            ending = "The search ends at its first verified round."
            runner.log.stop(f"A dry run: nothing was sent. {ending}")
            return target, iter(())
        if self._listing:
            return target, list_solutions(runner, search, task, target, schedule)
        return target, iter(lambda: search.find(target, task.check, schedule), None)

    def _evaluate(self, task: Task) -> tuple[Target | None, Iterator[Bits]]:
        credit = task.problem.credit if isinstance(task.problem, Encoded) else None
        self._found_by = credit or "evaluation"
        self.runner.summary = OracleSummary(search_qubits=0, fixed_by_compiler=0, qubits=0)
        self._notes.append(
            f"Nothing was left to search: {self._found_by} found the answer, not Grover."
        )
        return None, filter(task.check, [()])

    def _keep(self, task: Task, model: list[int]) -> None:
        if not self.models:
            self._first, self.runner.log.answered = model, True
            rounds = self.runner.rounds
            if task.problem.many_to_one and rounds and rounds[-1].iterations == 0:
                self._notes.append(_GUESSED)
        self.models.append(shown := task.problem.shown(model))
        if self._listing and (assignment := task.by_name(shown)) is not None:
            self._assignments[tuple(shown)] = assignment

    def _ask_pysat(self, task: Task) -> None:
        """Follow up a search that found nothing, since only a solver can prove that it had to."""
        satisfiable = is_satisfiable(task.formula, limits.REFUTATION_SECONDS)
        self._refuted = satisfiable is False
        if satisfiable is None:
            self._notes.append(f"PySAT reached no verdict in {limits.REFUTATION_SECONDS:g} s.")
        elif satisfiable:
            self._notes.append(
                "PySAT finds the formula satisfiable, but the search measured no model."
            )
            if self.runner.options.schedule.least_success:
                self._promise_broken = True
                self._notes.append(_BROKEN_PROMISE)


def _check_request(options: Options, listing: bool) -> None:
    schedule = options.schedule
    if listing and schedule.kind not in ("growing", "random"):
        others = option("solutions") + " or " + option("iterations")
        raise ArgumentError("listing models takes no " + others + "; drop them")
    if options.projected and not listing:
        cause = " says which models count as different; add "
        raise ArgumentError(option("projected", True) + cause + option("all_models", True))
    if listing and isinstance(options.oracle, Oracle):
        raise ArgumentError("listing models recompiles the oracle; pass a strategy, not an Oracle")
    if listing and schedule.least_success is not None:
        raise ArgumentError(
            "each model that is listed lowers the chance of another, so least_success cannot hold "
            "to the end; drop it"
        )
    if schedule.kind == "exact" and (options.noise or options.backend not in NOISELESS):
        cause = "noise takes away the exact schedule's certainty; use "
        raise ArgumentError(cause + option("schedule", "known"))


def _models(task: Task, solutions: Iterator[Bits]) -> Iterator[list[int]]:
    """Each solution's models, checked once more as they are shown."""
    for full in (model for bits in solutions for model in task.problem.models(bits)):
        if not task.accepts(full):
            raise BackendError("a model failed its check once decoded; search every variable")
        yield full
