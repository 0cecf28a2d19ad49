"""Look-ahead for a sweep: clauses that force a variable early, as resolvents do in PPSZ."""

from __future__ import annotations

from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from satgrover.encoding.ppz.orders import Order
from satgrover.problem.formula import Clause
from satgrover.support.runtime.deadline import paced

# ANDs to spend for each literal of the formula, so that a sweep stays near a plain oracle's size.
ANDS_A_LITERAL = 0.11


def worth_looking_ahead(clauses: Sequence[Clause], order: Order) -> tuple[Clause, ...]:
    """The clauses that should force their last variable but one too. Each is sorted by `order`.

    That works where earlier variables have forced the last literal false already. It does what
    the resolvents on the last variable would (as in Paturi, Pudlak, Saks and Zane's algorithm),
    for one clause's gates. A model leaves a given literal of a clause of width w alone true about
    one time in 2^w - 1.
    """
    position = {variable: index for index, variable in enumerate(order.variables)}
    in_turn = [tuple(sorted(clause, key=lambda i: position[abs(i)])) for clause in paced(clauses)]
    still_open = defaultdict(float, dict.fromkeys(order.guessed, 1.0))
    closed_after: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for clause in paced(in_turn):
        still_open[abs(clause[-1])] *= 1 - _chance(len(clause))
        closed_after[clause[-1]].append((position[abs(clause[-2])], len(clause)))

    def worth(clause: Clause) -> float:
        turn = position[abs(clause[-2])]
        widths = (width for closed, width in closed_after[-clause[-1]][:100] if closed < turn)
        saved = sum(_chance(len(clause) + width - 2) for width in widths)
        return still_open[abs(clause[-2])] * saved / (len(clause) - 1)

    worths = {clause: value for clause in paced(in_turn) if (value := worth(clause))}
    best = sorted(worths, key=worths.__getitem__, reverse=True)
    spent = list(accumulate(len(clause) - 1 for clause in best))
    return tuple(best[: bisect(spent, ANDS_A_LITERAL * sum(map(len, clauses)))])


def _chance(width: int) -> float:
    return 1 / ((1 << min(width, 60)) - 1)
