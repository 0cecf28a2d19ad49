"""Plans, which fix when a descent guesses and when it runs unit propagation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from satgrover.encoding.ppz.branching import guess_best
from satgrover.encoding.ppz.descent import Descent
from satgrover.encoding.ppz.orders import Order
from satgrover.problem.formula import Clause, negated
from satgrover.support.runtime.deadline import paced
from satgrover.support.runtime.progress import report

_MOST_PASSES_A_GUESS = 3


@dataclass(frozen=True)
class SweepPlan:
    """Each clause is evaluated once, at its last variable.

    Attributes:
        order: In which the variables are settled.
        ahead: Clauses, sorted by that order, that force their last variable but one too.
    """

    order: Order
    ahead: tuple[Clause, ...]

    def follow(self, descent: Descent) -> None:
        due = defaultdict(list)
        for clause in self.ahead:
            due[abs(clause[-2])].append(clause)
        for variable in self.order.variables:
            for *earlier, literal, last in paced(due[variable]):
                descent.force_by_closed(-last)
                descent.force(literal, [negated((*earlier, last))])
            descent.settle(variable, closed_only=True)


@dataclass
class Pace:
    """Says where more gates are worth their cost. Subclasses work that out during a trial.

    Attributes:
        choices: How many variables are chosen inside the oracle.
        passes_after: How many passes of unit propagation follow the settling of each variable.
    """

    choices: int
    passes_after: dict[int, int]

    def chooses(self, descent: Descent, made: int) -> bool:
        """Whether to choose another variable inside the oracle, after `made` of them."""
        return made < self.choices

    def propagates(self, descent: Descent, variable: int, done: int) -> bool:
        """Whether another pass follows the settling of this variable, after `done` of them."""
        return done < self.passes_after.get(variable, 0)


@dataclass(frozen=True)
class PropagationPlan:
    """A few guesses in order, then choices, then the rest in order, with passes between.

    Attributes:
        order: In which the variables are settled, and forced in a pass.
        opening: How many are settled before the first choice.
        candidates: The variables that may be chosen.
        pace: How many are, and where the other passes fall.
    """

    order: Order
    opening: int
    candidates: tuple[int, ...]
    pace: Pace

    def follow(self, descent: Descent) -> None:
        variables = self.order.variables
        self._settle(descent, variables[: self.opening])
        for made in range(len(self.candidates)):
            if not self.pace.chooses(descent, made):
                break
            guess_best(descent, self.candidates)
            for done in range(min(made + 1, _MOST_PASSES_A_GUESS)):  # Early chains are short.
                self._pass(descent, done)
            descent.forbid_conflicts(variables)
        self._settle(descent, variables[self.opening :])

    def _settle(self, descent: Descent, variables: Sequence[int]) -> None:
        for variable in variables:
            descent.settle(variable)
            done = 0
            while self.pace.propagates(descent, variable, done):
                self._pass(descent, done)
                done += 1

    def _pass(self, descent: Descent, done: int) -> None:
        """Chains of forces run in either direction, so passes alternate."""
        report("guiding the search")
        descent.propagate(self.order.variables[:: -1 if done % 2 else 1])


Plan = SweepPlan | PropagationPlan
