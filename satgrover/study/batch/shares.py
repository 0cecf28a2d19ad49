"""The two steps that give a guide's marked strings past the simulator."""

from __future__ import annotations

from dataclasses import replace

from satgrover.formats.loader import Loaded
from satgrover.problem.problem import Bits
from satgrover.run.planning.shares import draw_solutions, marked_coins
from satgrover.study.batch.resources import task_for
from satgrover.study.rows import PLAIN, Basis
from satgrover.study.settings import Settings
from satgrover.support.jit.kernels import loading_off_the_clock
from satgrover.support.runtime.deadline import time_limit


@loading_off_the_clock()
def draw_models(source: Loaded, settings: Settings, seed: int) -> tuple[int, list[Bits]]:
    """The formula's number of models, and some of them as the bits that a guide decodes to."""
    # A guide takes the place of binary codes, so its base is only reduced.
    settings = replace(settings, reduce=settings.reduce or settings.recode, recode=False)
    task = task_for(source, settings, PLAIN)
    with time_limit(settings.count_timeout, "count_timeout"):
        count, drawn = draw_solutions(task, seed, settings.memory)
    return count * task.problem.models_per_solution, drawn


def weigh_models(
    source: Loaded, settings: Settings, guide: str, models: int, drawn: list[Bits]
) -> tuple[int, Basis]:
    """The guide's marked strings, and whether that is a sum over all models or an estimate."""
    problem = task_for(source, settings, guide).problem
    count = models // problem.models_per_solution
    return marked_coins(problem, count, drawn), "models" if len(drawn) == count else "estimate"
