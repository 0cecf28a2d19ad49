"""The two guides that put unit propagation inside the oracle, as passes.

Journals of release 1.1.0 hold only a digest of these guides' gates. If the gates change, those
journals can no longer be decoded, so a better guide should be a new pass.
"""

from __future__ import annotations

from dataclasses import dataclass

from satgrover.encoding.certificates import ManyToOne
from satgrover.encoding.interface import Context, Keeps, Pass, Stage
from satgrover.encoding.ppz.guiding import guided
from satgrover.problem.problem import Problem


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
