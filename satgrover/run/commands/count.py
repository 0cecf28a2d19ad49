"""`count`: estimate the number of models from measurements."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Literal

from satgrover import limits
from satgrover.encoding.interface import Keeps
from satgrover.errors import ArgumentError
from satgrover.formats.loader import Source
from satgrover.grover.counting import Interval, estimate_count
from satgrover.grover.loop import Search
from satgrover.grover.schedules import Attempt, Schedule
from satgrover.messages import command, option
from satgrover.problem.formula import Formula
from satgrover.run.commands.solve import list_solutions
from satgrover.run.notes import projection_notes
from satgrover.run.options import Options
from satgrover.run.results.base import Result
from satgrover.run.runner import Runner
from satgrover.run.task import Task
from satgrover.solvers.refute import PROVER, is_satisfiable
from satgrover.support.arguments import (
    number_between,
)
from satgrover.support.text.strings import long_integers, short_count


@dataclass(frozen=True)
class CountResult(Result):
    """The outcome of `count`.

    Attributes:
        estimate: The number of models, within `epsilon` of every count from `low` to `high`.
        low: The lower end of the confidence interval.
        high: Its upper end.
        epsilon: The relative error that was asked for.
        confidence: The least chance that the interval holds the true count. None under noise, and
            with an oracle that is not known to be the formula's.
        oracle_queries: Iterations times shots, summed over the circuits.
        shots: All measurements.
        search_qubits: The variables that were searched.
        qubits: All qubits in the circuit.
        oracle: The oracle's strategy; None if there was nothing to search.
        backend: What ran the circuits.
        simulated: Whether that is a simulator; None for a sampler that we do not know.
        seed: Gives this result again.
        notes: What a reader should know about this result, as sentences.
        status: "SAT" if a model was verified, "UNSAT" if `refute` gave a proof, else "UNKNOWN".
        encoding: The passes that made the search, each with its version and settings.
    """

    estimate: int
    low: int
    high: int
    epsilon: float
    confidence: float | None
    oracle_queries: int
    shots: int
    search_qubits: int
    qubits: int
    oracle: str | None
    backend: str
    simulated: bool | None
    seed: int
    notes: tuple[str, ...]
    status: Literal["SAT", "UNSAT", "UNKNOWN"] = "UNKNOWN"
    encoding: list[dict[str, Any]] = field(default_factory=list)

    def __repr__(self) -> str:
        with long_integers():
            return f"CountResult({', '.join(f'{k}={v!r}' for k, v in vars(self).items())})"


def count_models(
    source: Source,
    options: Options,
    epsilon: float,
    confidence: float,
    refute: bool = False,
    unweighted: bool = False,
) -> CountResult:
    """Interval the count to a relative error `epsilon`, with the given `confidence`."""
    epsilon = number_between(epsilon, "epsilon", 0, 1)
    confidence = number_between(confidence, "confidence", 0, 1)
    runner = Runner(options)
    with runner.working():
        task = runner.read(source, Keeps.COUNT)
        multiplier = _multiplier(runner, task.formula, unweighted)
        task = runner.task = _within_projection(task)
        projection = task.problem.projection
        runner.log.notes += projection_notes("counted", projection, task.variables)
        if projection is not None and task.problem.bits_outside(projection):
            found = _list(runner, task, projection, 1 - confidence)
        elif task.problem.num_search:
            found = _estimate(runner, task, epsilon, 1 - confidence)
        else:
            holds = int(task.check(()))
            found = Interval(holds, holds, holds, 0)
            runner.log.answered = bool(holds)
            runner.log.notes.append(
                "Nothing was left to search, so the count is classical and exact."
            )
        refuted = not found.high and _follow_up(runner, task, refute)
    each = task.problem.models_per_solution * multiplier
    return CountResult(
        estimate=found.value * each,
        low=found.low * each,
        high=found.high * each,
        epsilon=epsilon,
        confidence=confidence if runner.bounds_hold else None,
        oracle_queries=runner.oracle_queries or 0,
        shots=found.shots,
        search_qubits=task.problem.num_search,
        qubits=runner.summary.qubits or 0,
        oracle=runner.summary.oracle,
        status="SAT" if runner.log.answered else "UNSAT" if refuted else "UNKNOWN",
        encoding=task.record,
        **runner.provenance(),
    )


def _follow_up(runner: Runner, task: Task, refute: bool) -> bool:
    """Say what a count of 0 is worth. Returns whether PySAT has proved it."""
    if refute and is_satisfiable(task.formula, limits.REFUTATION_SECONDS) is False:
        runner.log.notes.append(f"Unsatisfiability was proved by PySAT {PROVER}, not by the count.")
        return True
    if task.problem.num_search:
        runner.log.notes.append("A count of 0 is no proof; " + command("solve") + " can give one.")
    return False


def _multiplier(runner: Runner, formula: Formula, unweighted: bool) -> int:
    """What the file says that its count must be multiplied by. Weights are refused."""
    if formula.has_weights and not unweighted:
        raise ArgumentError(
            "the file asks for a weighted count, which Grover counting does not give; add "
            + option("unweighted", True)
            + " to count every model as 1"
        )
    if formula.multiplier_error:
        raise formula.multiplier_error
    if formula.multiplier != 1:
        factor = short_count(formula.multiplier)
        runner.log.notes.append(
            f"The count is multiplied by {factor}, as the 'c MUST MULTIPLY BY' line asks."
        )
    return formula.multiplier


def _within_projection(task: Task) -> Task:
    """The task with as few searched variables outside its projection as reduction can leave.

    An oracle cannot say "for some value of the other variables". While one of those is searched, a
    projected model may be marked several times, so the marked strings do not count the models.
    """
    problem, projection = task.problem, task.problem.projection
    if projection is None or not problem.bits_outside(projection):
        return task
    return task.encoded(task.encoding.for_projected_count(), Keeps.COUNT)


def _list(runner: Runner, task: Task, projection: tuple[int, ...], error: float) -> Interval:
    """Count projected models by finding them one after another."""
    problem, most = task.problem, limits.LISTED_FOR_A_COUNT
    name = (problem.names or ())[problem.bits_outside(projection)[0] - 1]
    cause = f"no oracle can count over the projection, since {name} does not follow from it"
    if not isinstance(runner.options.oracle, str):
        raise ArgumentError(f"{cause}; pass a strategy, not an Oracle, to have the models listed")
    schedule = Schedule(error=min(error, limits.DEFAULT_ERROR))
    solutions = list_solutions(runner, Search(runner), task, runner.begin(task), schedule)
    if (found := sum(1 for _ in islice(solutions, most + 1))) > most:
        raise ArgumentError(
            f"{cause}, and there are more than {most} models to list instead; list them with "
            + (command("solve") + " and " + option("all_models", True))
            + (", or count over all variables with " + option("projected", False))
        )
    runner.log.answered = bool(found)
    runner.log.notes.append(f"The search listed the models one by one: {cause}.")
    return Interval(found, found, found, sum(finished.shots for finished in runner.rounds))


def _estimate(runner: Runner, task: Task, epsilon: float, error: float) -> Interval:
    target = runner.begin(task)

    def hits_in(iterations: int, shots: int) -> int:
        _, passed = runner.run(target, Attempt(iterations, iterations), shots, task.checks)
        runner.log.answered |= bool(passed)
        return sum(passed.values())

    found = estimate_count(hits_in, target.size, epsilon, error, target.most_iterations)
    if target.faithful is False:  # What was measured then says nothing about the count.
        return found._replace(low=0, high=1 << target.size)
    if not runner.backend.noiseless:
        runner.log.notes.append(
            "The interval assumes no noise, so it has no stated confidence here."
        )
    return found
