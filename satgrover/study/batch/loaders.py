"""The steps of a row, each behind a function that imports all it needs and returns it.

Only the child process calls these. So the parent never loads Cirq, a solver's process loads it
only once a later step needs it, and no import counts towards a step's time limit. What is
timed is also run once beforehand: a first run takes twice as long as the next on a small formula.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

Loader = Callable[[], Callable[..., Any]]


def solving(solver: str) -> Callable[..., Any]:
    from satgrover.solvers.cdcl import run_solver

    _warm_up(solver)
    return run_solver


@cache
def _warm_up(solver: str) -> None:
    from satgrover.problem.generate import random_ksat
    from satgrover.solvers.cdcl import run_solver

    run_solver(solver, random_ksat(50, 250, seed=0))  # Enough conflicts to reach most of its code.


def walking() -> Callable[..., Any]:
    from satgrover.solvers.probsat import new_walk, run_probsat

    new_walk([[1]], seed=0)
    return run_probsat


def sizing() -> Callable[..., Any]:
    from satgrover.study.batch.resources import search_size

    return search_size


def simulating() -> Callable[..., Any]:
    from satgrover.study.batch.trials import run_trials

    return run_trials


def counting() -> Callable[..., Any]:
    import pyganak  # noqa: F401

    from satgrover.solvers.ganak import count_models

    return count_models


def drawing() -> Callable[..., Any]:
    from satgrover.study.batch.shares import draw_models

    return draw_models


def weighing() -> Callable[..., Any]:
    from satgrover.study.batch.shares import weigh_models

    return weigh_models


def guessing() -> Callable[..., Any]:
    from satgrover.study.batch.control import run_control

    return run_control


def compiling() -> Callable[..., Any]:
    from satgrover.study.batch.resources import iteration_costs

    return iteration_costs


def predicting() -> Callable[..., Any]:
    from satgrover.study.fit.prediction import predict

    return predict
