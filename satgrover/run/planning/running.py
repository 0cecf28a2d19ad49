"""Choose the encoding for a search that is run: the fewest Toffolis that the backend can take."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from time import perf_counter

from satgrover.counting.counter import SECOND
from satgrover.counting.portfolio import work_limited
from satgrover.encoding.encoding import Encoding
from satgrover.encoding.interface import Keeps
from satgrover.errors import LimitError
from satgrover.formats.loader import Source
from satgrover.run.planning.planner import Candidate, Level, Planner
from satgrover.run.results.choice import Choice
from satgrover.run.runner import Runner
from satgrover.run.task import Task, read_task

# A candidate's first try has these budgets: for its oracle's size, and for simulating it.
_MOST_TOFFOLIS, _SIMULATION_WORK = 400_000, 10 * SECOND
# Past this, the compact oracle takes the exact sampler far longer than the textbook one.
_MOST_TOFFOLIS_COMPACT = 20_000
_SECOND_TRIES = 3


def planned_task(
    runner: Runner, source: Source, needs: Keeps, exhaustive: bool = False, circuit: bool = False
) -> Task:
    """Read and encode the runner's task, choosing how if its options say so.

    With `circuit`, an encoding that leaves nothing to search is passed over.
    """
    options = runner.options
    if not options.chooses():
        return runner.read(source, needs)
    if (passes := runner.journaled_passes()) is not None:  # Its jobs have settled the choice.
        runner.options = replace(options, encoding=Encoding.from_options(encoding=passes))
        task = runner.read(source, needs)
        runner.choice = Choice.of(runner.options.encoding, options, 0.0)
        return task
    runner.task = read_task(source, options)
    planner = Planner(runner.task, options, needs, exhaustive=exhaustive)
    for candidate, work in _tries(planner, circuit):
        began, task = perf_counter(), candidate.task
        small = candidate.iteration.toffolis <= _MOST_TOFFOLIS_COMPACT and work < math.inf
        compact = small and runner.backend.scarce == "nothing" and not task.marked
        oracle = "compact" if compact and options.oracle == "auto" else options.oracle
        runner.options = replace(options, encoding=task.encoding, oracle=oracle)
        try:
            if task.problem.num_search:
                with work_limited(work):
                    runner.backend.known_count(runner.prepare(task).circuits())
        except LimitError as refusal:
            planner.refusals.insert(0, refusal)
            continue
        candidate.own_seconds += perf_counter() - began
        runner.choice = Choice.of(task.encoding, runner.options, planner.seconds_without(candidate))
        runner.task = task
        return task
    raise planner.refusal()


def _tries(planner: Planner, circuit: bool) -> Iterator[tuple[Candidate, float]]:
    """Each guide's best candidates within a budget, and then the most promising without one."""
    tried: list[Candidate] = []
    postponed: list[Candidate] = []
    for candidate in planner.ranked():
        guides = [earlier.asked.guide for earlier in tried if earlier.task.problem.many_to_one]
        if circuit and not candidate.size:
            continue
        if candidate.asked.guide in guides or candidate.iteration.toffolis > _MOST_TOFFOLIS:
            postponed.append(candidate)
        elif _built(planner, candidate):
            tried.append(candidate)
            yield candidate, _SIMULATION_WORK
    for candidate in sorted([*tried, *postponed], key=_classical_effort)[:_SECOND_TRIES]:
        if _built(planner, candidate):
            yield candidate, math.inf


def _built(planner: Planner, candidate: Candidate) -> bool:
    if candidate.level is Level.FORECAST:
        planner.refine(candidate)
    return candidate in planner.candidates


def _classical_effort(candidate: Candidate) -> float:
    """The logarithm of gates times guesses, which the work of simulating it tends to follow."""
    guesses = candidate.size - math.log2(max(candidate.marked.strings, 1))
    return guesses + math.log2(candidate.iteration.toffolis + 1)
