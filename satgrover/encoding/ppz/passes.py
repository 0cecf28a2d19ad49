"""The two guides that put unit propagation inside the oracle, as passes.

Journals of release 1.1.0 hold only a digest of these guides' gates. If the gates change, those
journals can no longer be decoded, so a better guide should be a new pass.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from satgrover.encoding.certificates import ManyToOne
from satgrover.encoding.interface import Context, Forecast, Keeps, Pass, Stage
from satgrover.encoding.ppz.forecast import forecast_propagation
from satgrover.encoding.ppz.guiding import guided
from satgrover.problem.problem import Bits, Problem


@dataclass(frozen=True)
class Sweep(Pass):
    """Settle the variables in one pass, and guess each only where no clause forces it."""

    name = "sweep"
    stage = Stage.GUIDE
    certificate = ManyToOne
    credit = "propagation"

    def keeps(self) -> Keeps:
        return Keeps.EVERYTHING & ~Keeps.EQUAL_CHANCES

    def apply(self, problem: Problem, context: Context) -> Problem:
        return guided(problem, self.name, context.support or ())


@dataclass(frozen=True)
class Propagate(Sweep):
    """Also run unit propagation between the guesses."""

    name = "propagate"

    def forecast(self, problem: Problem, context: Context, solutions: Sequence[Bits]) -> Forecast:
        return forecast_propagation(problem, context.support or (), solutions)
