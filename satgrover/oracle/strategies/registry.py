"""The ways to build an oracle, by name. Loads neither Cirq nor NumPy, so help text can read it."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from satgrover.gates.steps import Step
from satgrover.oracle.strategies.compact import compact
from satgrover.oracle.strategies.shallow import shallow
from satgrover.oracle.strategies.textbook import textbook
from satgrover.problem.problem import Problem


class Strategy(NamedTuple):
    """One way to build an oracle.

    Attributes:
        build: From the problem, the qubit budget if any, and the phase in units of pi, to steps.
            It may raise `TooTightError`, or ignore the budget: the compiler checks the width.
        rewrites: Whether it starts from `prepare`, which may settle variables.
    """

    build: Callable[[Problem, int | None, float], list[Step]]
    rewrites: bool = False


STRATEGIES = {
    "textbook": Strategy(textbook),
    "compact": Strategy(compact, rewrites=True),
    "shallow": Strategy(shallow, rewrites=True),
}

# The one that meets the smallest budgets.
NARROWEST = "compact"
