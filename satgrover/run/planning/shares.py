"""A guide's marked strings where its oracle is past the simulator, but the plain one is not.

A model that takes g guesses is reached from 2^(coins - g) strings, and no string leads to two. So
the marked strings are a sum over the models, which a uniform sample of them estimates without
bias. The terms are heavy-tailed: a sample tends to miss the largest, and then falls short.
"""

from __future__ import annotations

from collections.abc import Sequence

from satgrover.encoding.certificates import guesses_towards
from satgrover.grover.schedules import Attempt
from satgrover.grover.theory import optimal_iterations
from satgrover.problem.problem import Bits, Problem
from satgrover.run.options import Options
from satgrover.run.runner import Runner
from satgrover.run.task import Task

DRAWS = 4096


def draw_solutions(task: Task, seed: int, memory: int) -> tuple[int, list[Bits]]:
    """The number of a task's solutions, and a uniform subset of them. Each was checked."""
    with (runner := Runner(Options(oracle="textbook", seed=seed, memory=memory))).working():
        target = runner.prepare(task)
        if not (count := runner.backend.states(target.circuits()).solutions):
            return 0, []
        best = optimal_iterations(target.size, count)
        _, passed = runner.run(target, Attempt(best, best, 1.0), DRAWS, task.checks)
    return count, list(passed)


def marked_coins(problem: Problem, count: int, drawn: Sequence[Bits]) -> int:
    """For a guided problem whose base has `count` solutions. It is exact if all were `drawn`."""
    if not count:
        return 0
    strings = sum(1 << problem.num_search - guesses for guesses in guesses_towards(problem, drawn))
    return strings * count // len(drawn)
