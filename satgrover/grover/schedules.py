"""Schedules: how many iterations each round runs, and when to give up.

"growing" is the BBHT loop: Boyer, Brassard, Høyer and Tapp, Tight bounds on quantum searching
(1998), with a cap on T and a rule for giving up.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from satgrover import limits
from satgrover.errors import ArgumentError, warn
from satgrover.grover import theory
from satgrover.messages import option
from satgrover.support.arguments import number_between, one_of, optional_whole_number

SCHEDULES = ("growing", "known", "exact", "random", "fixed")
# A round that draws t from 0..cap finds an existing solution with probability at least 0.375.
CAPPED_ROUND_MISS = 0.625


class Attempt(NamedTuple):
    """One planned round.

    Attributes:
        bound: T, the most iterations that could have been drawn.
        iterations: t.
        miss: A bound on the chance that an existing solution is still unseen after it.
        exponent: The phase of oracle and diffuser, in units of pi.
    """

    bound: int
    iterations: int
    miss: float = 1.0
    exponent: float = 1.0


@dataclass(frozen=True)
class Schedule:
    """A rule for choosing iteration counts.

    Attributes:
        kind: "growing" draws t from 1..T and grows T. "known" uses the best t for `solutions`,
            and "exact" also matches the phase so that success is certain. "random" draws t from
            0..cap, and "fixed" always runs `iterations`. "auto" goes by the fields given.
        solutions: The stated number of solutions. If it proves wrong, "growing" takes over.
        iterations: The count for "fixed".
        growth: The factor on T. Between 1 and 4/3, queries stay O(sqrt(N/s)).
        error: Give up once a solution would have been missed with a chance below this.
        least_success: The least chance that the start holds a solution, if there is one. It sets
            the cap, which is otherwise that for one solution in a uniform start.
    """

    kind: str = "auto"
    solutions: int | None = None
    iterations: int | None = None
    growth: float = limits.DEFAULT_GROWTH
    error: float = limits.DEFAULT_ERROR
    least_success: float | None = None

    def __post_init__(self) -> None:
        kind = one_of(self.kind, "schedule", ("auto", *SCHEDULES))
        solutions = optional_whole_number(self.solutions, "solutions", 1)
        iterations = optional_whole_number(self.iterations, "iterations")
        if kind == "auto":
            kind = "fixed" if iterations is not None else "known" if solutions else "growing"
        for name, value, kinds in (
            ("solutions", solutions, ("known", "exact")),
            ("iterations", iterations, ("fixed",)),
        ):
            if (value is not None) != (kind in kinds):
                verb = "needs" if value is None else "does not take"
                raise ArgumentError(f"the {kind} schedule {verb} " + option(name))
        if self.least_success is not None:
            if kind not in ("growing", "random"):
                raise ArgumentError(f"the {kind} schedule has no cap for least_success to set")
            if self.least_success != 1:
                number_between(self.least_success, "least_success, unless it is 1,", 0, 1)
        vars(self).update(
            kind=kind,
            solutions=solutions,
            iterations=iterations,
            growth=number_between(self.growth, "growth", 1),
            error=number_between(self.error, "error", 1e-300, 1),
        )

    def share(self, number: int) -> Schedule:
        """The schedule for the `number`-th of many searches, whose errors sum to less than ours."""
        stricter = copy(self)
        vars(stricter)["error"] = self.error / (number * (number + 1))
        return stricter

    def cap(self, search: int) -> int:
        """The most iterations that a round draws, on `search` qubits."""
        if self.least_success is None:
            return theory.iteration_cap(search)
        return theory.cap_for_chance(self.least_success)

    def attempts(
        self, search: int, rng: random.Random, most: int | None = None
    ) -> Iterator[Attempt]:
        """The rounds for `search` qubits, each asked for after the one before has failed.

        `most` lowers the cap on iterations, for a noisy backend. The miss bounds then do not hold.
        """
        cap = self.cap(search) if most is None else min(self.cap(search), most)
        if self.iterations is not None:
            yield from (Attempt(self.iterations, self.iterations) for _ in self._misses())
            return
        if self.solutions:
            yield from self._known(search, self.solutions, cap)
        if self.kind != "random":
            yield Attempt(0, 0)
            bound, growth = 1, Fraction(str(self.growth))
            while bound < cap:
                yield Attempt(bound, rng.randint(1, bound))
                bound = theory.next_bound(bound, cap, growth)
        # t = 0 must be possible: with three quarters marked, t = 1 never succeeds.
        yield from (Attempt(cap, rng.randint(0, cap), miss) for miss in self._misses())

    def _misses(self, each: float = CAPPED_ROUND_MISS) -> Iterator[float]:
        miss = 1.0
        while miss >= self.error:
            miss *= each
            yield miss

    def _known(self, search: int, solutions: int, cap: int) -> Iterator[Attempt]:
        best = theory.optimal_iterations(search, solutions)
        failure = 1 - theory.success_probability(search, solutions, best)
        count, exponent = min(best, cap), 1.0
        if self.kind == "exact":
            (count, exponent), failure = theory.matched_phase(search, solutions), 0.0
        elif count < best:
            failure = CAPPED_ROUND_MISS
        yield from (Attempt(count, count, 1.0, exponent) for _ in self._misses(failure))
        warn(
            "no solution turned up where the stated count predicts one, so the count is probably "
            "wrong; going on as if it were unknown"
        )
