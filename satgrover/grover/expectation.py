"""What the search loop costs on average, summed round by round in closed form."""

from __future__ import annotations

import math
import random
from typing import Any, NamedTuple

from satgrover import limits
from satgrover.grover.schedules import Schedule
from satgrover.grover.theory import angle
from satgrover.support.arguments import whole_number
from satgrover.support.precise import mp
from satgrover.support.runtime.deadline import check_deadline

_PRECISION_BITS = 128
_NEGLIGIBLE = 1e-20


class ExpectedCost(NamedTuple):
    """Means over the loop's random choices and measurements.

    Attributes:
        queries: Oracle queries. A whole number where it is past the range of a float.
        rounds: Circuits run.
    """

    queries: float
    rounds: float


def expected_cost(num_variables: int, solutions: int) -> ExpectedCost:
    """The exact expectations of the default loop, which is not told the number of solutions.

    With no solutions, they are the cost of running the loop until it gives up.
    """
    search = whole_number(num_variables, "num_variables", 1)
    limits.SEARCH_QUBITS.check(search, "the search")
    with mp.workprec(_PRECISION_BITS):
        theta = angle(search, solutions)
        queries, rounds, still_searching = mp.mpf(0), mp.mpf(0), mp.mpf(1)
        # Only each round's range is read, not the count that is drawn from it.
        for attempt in Schedule().attempts(search, random.Random(0)):
            check_deadline()
            most = attempt.bound
            least = int(most > 0 and attempt.miss == 1)
            queries += still_searching * (least + most) / 2
            rounds += still_searching
            failures = _failures_below(most + 1, theta) - _failures_below(least, theta)
            still_searching *= failures / (most + 1 - least)
            if still_searching * (most + 1) < _NEGLIGIBLE * (queries + 1):
                break
        return ExpectedCost(
            int(queries) if math.isinf(float(queries)) else float(queries), float(rounds)
        )


def _failures_below(count: int, theta: Any) -> Any:
    """The sum of cos^2((2t+1) theta) over t = 0..count-1."""
    if not theta or count < 2:
        return count * mp.cos(theta) ** 2
    return mp.mpf(count) / 2 + mp.sin(4 * count * theta) / (4 * mp.sin(2 * theta))
