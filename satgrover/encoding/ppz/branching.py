"""Choose the next variable to guess inside the oracle, by what its two values would force."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from satgrover.encoding.ppz.descent import Descent
from satgrover.encoding.ppz.logic import NO, Logic, added, any_of
from satgrover.problem.formula import Clause
from satgrover.support.runtime.deadline import paced


def guess_best(descent: Descent, candidates: Sequence[int]) -> None:
    """Guess one unknown candidate, if there is any.

    A clause with two open literals forces one as soon as the other is false. So the best variable
    is in such clauses with both signs: twice each, or else three times in all, or else once each.
    Among equals, and failing all that, the first is taken.
    """
    logic, wanted = descent.logic, set(candidates)
    pairs: defaultdict[int, list[int]] = defaultdict(list)
    for clause in paced(descent.clauses):
        if literals := [literal for literal in clause if abs(literal) in wanted]:
            flag = _two_open(descent, clause)
            for literal in literals:
                pairs[literal].append(flag)
    ranks: list[list[int]] = []  # For each candidate, whether it is of each rank or better.
    for variable in paced(candidates):
        (once, twice), (once_not, twice_not) = (
            _count(logic, pairs[i]) for i in (variable, -variable)
        )
        both = logic.all_of((unknown := descent.unknown(variable), once, once_not))
        ranks.append(
            [
                logic.all_of((both, twice, twice_not)),
                logic.all_of((both, any_of(logic, (twice, twice_not)))),
                both,
                unknown,
            ]
        )
    taken = NO
    chosen: defaultdict[int, list[int]] = defaultdict(list)
    for rank in zip(*ranks, strict=True):
        for variable, fits in zip(candidates, rank, strict=True):
            chosen[variable].append(logic.all_of((fits, ~taken)))
            taken = any_of(logic, (taken, fits))
    for variable, ranked in chosen.items():
        descent.guess(variable, logic.parity(ranked))


def _two_open(descent: Descent, clause: Clause) -> int:
    """Whether exactly two of a clause's literals are unknown, and the others false."""
    logic = descent.logic
    unknown = [descent.unknown(abs(literal)) for literal in clause]
    if len(clause) == 2:
        return logic.all_of(unknown)
    if len(clause) == 3:  # Most are unknown, and an odd number false.
        a, b, c = unknown
        most = logic.parity((a, logic.all_of((logic.parity((a, b)), logic.parity((a, c))))))
        return logic.all_of((most, logic.parity(descent.known[-literal] for literal in clause)))
    total, carries = added(logic, unknown)
    one_carry, more = added(logic, carries)
    return logic.all_of(
        (~total, one_carry, *(~c for c in more), *(~descent.known[i] for i in clause))
    )


def _count(logic: Logic, wires: Sequence[int]) -> tuple[int, int]:
    """Whether at least one of the wires holds, and whether at least two do."""
    total, carries = added(logic, wires)
    twice = any_of(logic, carries)
    return any_of(logic, (total, twice)), twice
