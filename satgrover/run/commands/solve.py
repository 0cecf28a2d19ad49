"""The course of `solve`: compile, search, verify, and follow up when nothing is found."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from satgrover import limits
from satgrover.backends.registry import NOISELESS
from satgrover.errors import (
    ArgumentError,
    BackendError,
    SatGroverWarning,
    warn,
)
from satgrover.formats.loader import Source
from satgrover.grover.listing import find_all
from satgrover.grover.loop import Search, Target
from satgrover.grover.schedules import Schedule
from satgrover.grover.theory import matched_phase
from satgrover.oracle.oracle import Oracle
from satgrover.problem.problem import Bits
from satgrover.run.notes import TIMED_OUT, UNBOUNDED, projection_notes
from satgrover.run.options import Options
from satgrover.run.results.base import warnings_in_notes
from satgrover.run.results.solve import SolveResult
from satgrover.run.runner import Runner
from satgrover.run.task import Task
from satgrover.solvers.refute import PROVER, is_satisfiable

_BROKEN_PROMISE = (
    "So least_success is probably too high, or the starting state holds no model. No error bound "
    "is given."
)
_MANY_QUERIES = 1_000_000
_TRY_A_GUIDE = "Far fewer queries may do with --guide sweep or --guide propagate."
_GUESSED = "A guess at t = 0 found the model: that is the guide's classical work, not Grover's."


@warnings_in_notes
def solve_formula(
    source: Source,
    options: Options,
    listing: bool = False,
    wanted: int | None = 1,
    on_start: Callable[[SolveResult], object] | None = None,
) -> SolveResult:
    """Search until `wanted` models are found, or all, or the schedule or a limit ends it."""
    schedule = _checked_plan(options, listing)
    runner = Runner(options if listing else replace(options, projected=False))
    search = Search(runner)
    models: list[list[int]] = []
    broken_promise = False
    with runner.working(TIMED_OUT):
        task = runner.read(source, every_model=listing or schedule.solutions is not None)
        runner.record(
            variables=task.variables,
            clauses=task.formula.num_constraints,
            search_qubits=task.problem.num_search,
            names=None if task.names is None else list(task.names),
        )
        runner.note(*projection_notes("listed", task.problem.projection, task.variables))
        if task.problem.num_search:
            found_by = "grover"
            target, schedule = _begin(runner, task, schedule)
            solutions = _solutions(runner, search, task, target, schedule, listing)
        else:
            found_by, target = _found_without_search(task), None
            runner.record(qubits=0, fixed_by_compiler=0)
            runner.note(f"Nothing was left to search: {found_by} found the answer, not Grover.")
            solutions = filter(task.check, [()])
        if on_start:
            on_start(runner.result(SolveResult))
        too_many = limits.MODELS.most + 1
        for model in islice(_models(task, solutions), min(wanted or too_many, too_many)):
            if not models:
                first, named = model[: task.variables], task.by_name(model)
                runner.record(status="SAT", model=first, assignment=named, found_by=found_by)
                if task.problem.guide and runner.rounds and runner.rounds[-1].iterations == 0:
                    runner.note(_GUESSED)
            models.append(task.problem.shown(model))
        if options.preparation is not None and not options.least_success and len(models) != wanted:
            runner.note(UNBOUNDED)
        if not models and not runner.stopped:
            if broken_promise := _follow_up(runner, task) and bool(options.least_success):
                runner.note(_BROKEN_PROMISE)
        elif len(models) != wanted and runner.bounds_hold and not runner.stopped:
            runner.record(miss_probability=schedule.error if found_by == "grover" else 0.0)
        if target and models:
            runner.record(classical_guesses=runner.rates.classical_guesses(target))
    if runner.refusal and len(models) != wanted:  # Unlike a time limit, nobody asked for this.
        warn(f"the list of models may be incomplete, since {runner.refusal}")
    if options.guide == "none" and (runner.oracle_queries or 0) > _MANY_QUERIES:
        runner.note(_TRY_A_GUIDE)
    limits.MODELS.check(len(models), "the list")
    if not models and runner.rounds and runner.bounds_hold and not broken_promise:
        runner.record(miss_probability=search.miss)
    return runner.result(SolveResult, models=sorted(models) if listing else None)


def _checked_plan(options: Options, listing: bool) -> Schedule:
    plan = options.plan()
    if listing and plan.kind not in ("growing", "random"):
        raise ArgumentError("listing models takes no --solutions or --iterations; drop them")
    if options.projected and not listing:
        raise ArgumentError("--projected says which models count as different; add --all")
    if listing and isinstance(options.oracle, Oracle):
        raise ArgumentError("listing models recompiles the oracle; pass a strategy, not an Oracle")
    if listing and plan.least_success is not None:
        raise ArgumentError(
            "each model that is listed lowers the chance of another, so least_success cannot hold "
            "to the end; drop it"
        )
    if plan.kind == "exact" and options.backend not in NOISELESS:
        raise ArgumentError("noise takes away the exact schedule's certainty; use --schedule known")
    return plan


def _found_without_search(task: Task) -> str:
    if task.problem.guide and task.problem.guide.base.num_search:
        return "propagation"
    return "reduction" if task.variables else "evaluation"


def _begin(runner: Runner, task: Task, schedule: Schedule) -> tuple[Target, Schedule]:
    """Compile the oracle, and restate the schedule for its search bits."""
    exponent = 1.0
    if schedule.solutions:  # Removed variables that no clause uses multiply the models.
        stated = max(schedule.solutions // task.problem.models_per_solution, 1)
        schedule = replace(schedule, solutions=stated)
        if schedule.kind == "exact":
            _, exponent = matched_phase(task.problem.num_search, stated)
    return runner.begin(task, exponent), schedule


def _solutions(
    runner: Runner, search: Search, task: Task, first: Target, schedule: Schedule, listing: bool
) -> Iterator[Bits]:
    """The solutions, each searched for when it is asked for."""
    if runner.options.dry_run:
        with warnings.catch_warnings(action="ignore", category=SatGroverWarning):
            search.find(first, task.check, schedule)  # No round really fails, so none warns.
        runner.stop("A dry run: nothing was sent. The search ends at its first verified round.")
        return iter(())
    if not listing:
        return iter(lambda: search.find(first, task.check, schedule), None)
    return list_solutions(runner, search, task, first, schedule)


def list_solutions(
    runner: Runner, search: Search, task: Task, first: Target, schedule: Schedule
) -> Iterator[Bits]:
    """One solution for each model, or for each projected model. `first` is the task's oracle."""

    def target_without(found: Sequence[Bits]) -> Target:
        return runner.prepare(task.excluding(found)) if found else first

    return find_all(search, target_without, task.check, schedule, task.problem.identity)


def _models(task: Task, solutions: Iterator[Bits]) -> Iterator[list[int]]:
    """Each solution's models, checked once more as they are shown."""
    for full in (model for bits in solutions for model in task.problem.models(bits)):
        if not task.accepts(full):
            raise BackendError("a model failed its check after extension; try without --reduce")
        yield full


def _follow_up(runner: Runner, task: Task) -> bool:
    """Ask PySAT after a search that found nothing. Returns whether it found a model."""
    satisfiable = is_satisfiable(task.formula, limits.REFUTATION_SECONDS)
    if satisfiable is False:
        runner.record(status="UNSAT", proved_by=f"PySAT {PROVER}")
    elif satisfiable:
        runner.note("PySAT finds the formula satisfiable, but the search measured no model.")
    else:
        runner.note(f"PySAT reached no verdict in {limits.REFUTATION_SECONDS:g} s.")
    return bool(satisfiable)
