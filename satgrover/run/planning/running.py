"""Choose the encoding for a search that is run: the fewest Toffolis that the backend can take.

Every search is ranked as if it took at least one query, and a listing by its last search, which
finds nothing. With a fixed number of iterations, the chance of success at that count takes the
place of the loop's queries.

On the exact sampler, each candidate of up to 300,000 Toffolis a query gets about 3 s of counted
work. The three that came nearest then get 15 s, and at last the usual limits. Each such try at a
hopeless one takes up to a minute, so of those only the nearest is tried, unless a time limit asks
for more. A large or guided oracle is the textbook one there, which simulates faster.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from time import perf_counter

from satgrover.counting.counter import SECOND
from satgrover.counting.portfolio import USUAL, WorkSpentError, asked_to_keep_trying, work_limited
from satgrover.encoding.encoding import Encoding
from satgrover.encoding.interface import Keeps, Stage
from satgrover.errors import LimitError
from satgrover.formats.loader import Source
from satgrover.run.planning.candidates import Candidate, Level
from satgrover.run.planning.planner import Planner
from satgrover.run.results.choice import Choice
from satgrover.run.runner import Runner
from satgrover.run.task import Task, read_task

# The first tries have these budgets, for the oracle's size and for simulating it.
_MOST_TOFFOLIS, _FIRST_WORK = 300_000, 3 * SECOND
# The candidates that came nearest then get these, one after another.
_LATER_WORK, _LATER_CANDIDATES = (15 * SECOND, math.inf), 3
_WORK_IF_UNTRIED = 100 * SECOND
# Past these, the compact oracle takes the exact sampler far longer than the textbook one.
_COMPACT_TOFFOLIS, _COMPACT_COINS = 20_000, 32


def planned_task(
    runner: Runner,
    source: Source,
    needs: Keeps,
    exhaustive: bool = False,
    circuit: bool = False,
    after_refusal: bool = False,
) -> Task:
    """Read and encode the runner's task, choosing how if its options say so.

    With `circuit`, an encoding that leaves nothing to search is passed over. `after_refusal` says
    that the usual limits have been spent once, so no hopeless candidate gets them again.
    """
    options = runner.options
    if not options.chooses():
        return runner.read(source, needs)
    if (passes := runner.journaled_passes()) is not None:  # Its jobs have settled the choice.
        journaled = Encoding.from_options(encoding=passes, **options.encoding.settings())
        runner.options = replace(options, encoding=journaled)
        task = runner.read(source, needs)
        runner.choice = Choice(runner.options.keywords(), 0.0)
        return task
    runner.task = read_task(source, options)
    planner = Planner(runner.task, options, needs, exhaustive=exhaustive)
    work_left: dict[Candidate, float] = {}
    for candidate, work in _tries(planner, circuit, work_left, after_refusal):
        began, task = perf_counter(), candidate.task
        compact = (
            runner.backend.scarce == "nothing" and work == _FIRST_WORK and _suits_compact(candidate)
        )
        oracle = "compact" if compact and options.oracle == "auto" else options.oracle
        # A guide's defaults stay open, since they grow if its search runs dry.
        encoding = task.encoding.replacing(Stage.GUIDE, candidate.asked.at(Stage.GUIDE))
        runner.options = replace(options, encoding=encoding, oracle=oracle)
        try:
            if task.problem.num_search:
                with work_limited(work):
                    runner.backend.known_count(runner.prepare(task).circuits())
        except WorkSpentError as spent:
            work_left[candidate] = spent.left
            continue
        except LimitError as refusal:
            planner.refusals.append(refusal.with_traceback(None))
            planner.drop(candidate)
            continue
        candidate.own_seconds += perf_counter() - began
        runner.choice = Choice(runner.options.keywords(), planner.seconds_without(candidate))
        runner.task = task
        return task
    if work_left:
        planner.refusals.append(WorkSpentError(min(work_left.values())))
    raise planner.refusal()


def _tries(
    planner: Planner, circuit: bool, work_left: Mapping[Candidate, float], after_refusal: bool
) -> Iterator[tuple[Candidate, float]]:
    """Candidates with a budget of work each. `work_left` fills up as they spend theirs.

    A guide that was too much under one reduction seldom does under another, so those wait.
    """
    if circuit:
        planner.drop_empty()
    for candidate in planner.ranked(_MOST_TOFFOLIS):
        spent = {tried.asked.guide for tried in work_left if tried.task.problem.many_to_one}
        ready = candidate.asked.guide not in spent and _built(planner, candidate, circuit)
        if ready and candidate.iteration.toffolis <= _MOST_TOFFOLIS:
            yield candidate, _FIRST_WORK
    for work in _LATER_WORK:
        nearest = sorted(
            planner.candidates, key=lambda c: (work_left.get(c, _WORK_IF_UNTRIED), c.log_cost)
        )
        for place, candidate in enumerate(nearest[:_LATER_CANDIDATES]):
            hopeless = _foreseen(candidate, work_left) > USUAL.estimated
            last_hope = place == 0 and not (after_refusal and work == math.inf)
            if hopeless and not last_hope and not asked_to_keep_trying():
                continue
            if _built(planner, candidate, circuit):
                yield candidate, work


def _foreseen(candidate: Candidate, work_left: Mapping[Candidate, float]) -> float:
    """The work that it has left or, if untried, the least of any with its guide."""
    alike = [
        left for tried, left in work_left.items() if tried.asked.guide == candidate.asked.guide
    ]
    return work_left.get(candidate, min(alike, default=_WORK_IF_UNTRIED))


def _built(planner: Planner, candidate: Candidate, circuit: bool) -> bool:
    if candidate.level is Level.FORECAST:
        planner.refine(candidate)
    return candidate in planner.candidates and bool(candidate.size or not circuit)


def _suits_compact(candidate: Candidate) -> bool:
    task, small = candidate.task, candidate.iteration.toffolis <= _COMPACT_TOFFOLIS
    wide_guide = task.problem.many_to_one and candidate.size > _COMPACT_COINS
    return bool(candidate.size) and small and not wide_guide and not task.marked
