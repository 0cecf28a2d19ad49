"""Scores in the manner of Jeroslow and Wang, for how near a variable is to closing clauses."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from satgrover.problem.formula import Clause
from satgrover.support.runtime.deadline import paced

_WIDEST_TOLD_APART = 100
_ONE = 1 << 3 * _WIDEST_TOLD_APART  # Every weight is a whole multiple of one over this.
_FLOAT_BITS = 53
_MOST_TERMS_ADDED_AFRESH = 100_000_000


class Scores:
    """A clause of w literals with k open variables adds 4^-k 2^-w to the score of each.

    The released guides rest on the order that results from adding floats clause by clause.
    That is quadratic for a variable in many clauses, so exact running totals are kept too. They
    serve wherever floats would not round, and everywhere once an allowance of work is spent.

    Args:
        still_open: Each clause's open variables, which the caller keeps up to date.
        uses: Each variable's clauses.
    """

    def __init__(
        self,
        clauses: Sequence[Clause],
        still_open: Sequence[set[int]],
        uses: Mapping[int, Sequence[int]],
    ) -> None:
        self._clauses, self._open, self._uses = clauses, still_open, uses
        self._exact = [self._weight(index) for index in paced(range(len(clauses)))]
        self._floats = [weight / _ONE for weight in self._exact]
        self._totals: defaultdict[int, int] = defaultdict(int)
        self._exact_below: dict[int, int] = {}
        for variable, indices in paced(uses.items()):
            weights = [self._exact[index] for index in indices]
            self._totals[variable] = sum(weights)
            self._exact_below[variable] = min(weights, default=1) << _FLOAT_BITS
        self._allowance = _MOST_TERMS_ADDED_AFRESH

    def of(self, variable: int) -> float:
        """The score of an open variable."""
        total = self._totals[variable]
        if total < self._exact_below.get(variable, 1) or self._allowance < 0:
            return total / _ONE
        self._allowance -= len(self._uses[variable])
        return sum(map(self._floats.__getitem__, self._uses[variable]))

    def update(self, placed: Sequence[int]) -> set[int]:
        """Take note of newly placed variables, and return the open ones whose score grew."""
        grown: set[int] = set()
        for index in paced({i for variable in placed for i in self._uses[variable]}):
            if gain := (weight := self._weight(index)) - self._exact[index]:
                self._exact[index], self._floats[index] = weight, weight / _ONE
                grown |= self._open[index]
                for variable in self._open[index]:
                    self._totals[variable] += gain
        return grown

    def _weight(self, index: int) -> int:
        still_open = min(len(self._open[index]), _WIDEST_TOLD_APART)
        return _ONE >> 2 * still_open + min(len(self._clauses[index]), _WIDEST_TOLD_APART)
