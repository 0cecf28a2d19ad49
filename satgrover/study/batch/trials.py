"""The measured half for Grover: the search loop, run again and again on the exact sampler."""

from __future__ import annotations

from dataclasses import replace

from satgrover.backends.exact.sampler import ExactSampler
from satgrover.formats.loader import Loaded
from satgrover.grover.loop import Search
from satgrover.run.runner import Runner, sampler_seed
from satgrover.solvers.cdcl import Status
from satgrover.study.batch.resources import task_for
from satgrover.study.fit.estimates import summarise
from satgrover.study.rows import GroverRuns
from satgrover.study.settings import Settings
from satgrover.support.jit.kernels import loading_off_the_clock


@loading_off_the_clock()
def run_trials(source: Loaded, settings: Settings, guide: str, seed: int) -> tuple[GroverRuns, int]:
    """The trials, and the number of solutions. That is read afterwards and steers none of them.

    Every correct oracle gives the same query counts, and the textbook one simulates fastest.
    """
    sampler = ExactSampler(memory=settings.memory)
    options = replace(settings.options(guide), oracle="textbook", max_qubits=None, sampler=sampler)
    options = replace(options, timeout=settings.simulator_timeout)
    with (first := Runner(options)).working():
        task = task_for(source, settings, guide)
        target = first.prepare(task)
    hits, queries, rounds = [], [], []
    for trial_seed in range(seed, seed + settings.trials):
        sampler.reseed(sampler_seed(trial_seed))
        with (runner := Runner(replace(options, seed=trial_seed))).working():
            hits.append(Search(runner).find(target, task.check, options.plan()) is not None)
        queries.append(runner.oracle_queries or 0)
        rounds.append(len(runner.rounds))
    with first.working():
        solutions = first.backend.states(target.circuits()).solutions
    status: Status = "SAT" if any(hits) else "UNKNOWN"
    return GroverRuns(status, sum(hits), summarise(queries), summarise(rounds), seed), solutions
