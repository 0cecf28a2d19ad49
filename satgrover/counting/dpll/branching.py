"""Score the variables of a component, and find the literals that fail at once.

Both ideas are those of look-ahead solvers: literal weights refined over a few rounds (Dubois and
Dequen's kcnfs), and probing the best candidates both ways (Heule and van Maaren's march).
"""

from __future__ import annotations

from numpy import float32

from satgrover.counting.dpll.assignment import (
    ASSIGNED,
    FREE,
    TRIGGER,
    WORK,
    Clauses,
    Scratch,
    propagate,
    undo,
)
from satgrover.support.jit.native import jitable

_PROBED = float32(1e6)  # Lifts a probed variable's score above all others.
_DECAY = float32(0.9)


@jitable
def weigh(
    f: Clauses, s: Scratch, variables: int, clauses: int, rounds: int, usual: float32
) -> None:
    """Score the first `variables` of `free`, from the first `clauses` of `open`.

    A clause pulls at a literal by the product of its other literals' risks, and a literal's risk in
    the next round is the pull on its negation. A false literal has the risk 1, so that shortened
    clauses need no case of their own; `usual` is the mean risk of a free one.
    """
    pull, risk = s.pull, s.risk
    for index in range(variables):
        literal = 2 * s.free[index]
        risk[literal] = risk[literal + 1] = usual
    for _ in range(rounds):
        for index in range(variables):
            literal = 2 * s.free[index]
            pull[literal] = pull[literal + 1] = float32(0.01)
        for index in range(clauses):
            at = 4 * s.open[index]
            a, b, c, tail = f.heads[at], f.heads[at + 1], f.heads[at + 2], f.heads[at + 3]
            x, y, z, rest = risk[a], risk[b], risk[c], float32(1)
            if tail:
                rest = _weigh_tail(f, s, tail, x * y * z)
            pull[a] += y * z * rest
            pull[b] += x * z * rest
            pull[c] += x * y * rest
        mean = float32(0)
        for index in range(variables):
            literal = 2 * s.free[index]
            mean += pull[literal] + pull[literal + 1]
        mean /= float32(2 * variables)
        scale = usual / mean
        for index in range(variables):
            literal = 2 * s.free[index]
            risk[literal] = min(pull[literal + 1] * scale, float32(2))
            risk[literal + 1] = min(pull[literal] * scale, float32(2))
    for index in range(variables):  # The product favours a variable that bites on both sides.
        up, down = pull[2 * s.free[index]], pull[2 * s.free[index] + 1]
        s.score[s.free[index]] = up * down + up + down
    s.tally[WORK] += rounds * (4 * clauses + 4 * variables)


@jitable
def _weigh_tail(f: Clauses, s: Scratch, tail: int, head_risk: float32) -> float32:
    rest, end = float32(1), tail
    while f.tails[end]:
        rest = min(rest * s.risk[f.tails[end]], float32(4))
        end += 1
    for position in range(tail, end):
        s.pull[f.tails[position]] += head_risk * rest / s.risk[f.tails[position]]
    s.tally[WORK] += 4 * (end - tail)
    return rest


@jitable
def look_ahead(f: Clauses, s: Scratch, variables: int, wanted: int) -> bool:
    """Try the `wanted` best variables both ways, and raise their scores by what that shortens.

    Where one way fails the other is set for good. Returns False if both do. A probe that
    shortens more than the last fruitless one is probed again a level deeper; that trigger decays.
    """
    best, chosen = s.spare, 0
    for index in range(variables):
        variable = s.free[index]
        if chosen < wanted or s.score[variable] > s.score[best[chosen - 1]]:
            place = min(chosen, wanted - 1)
            chosen = place + 1
            while place and s.score[best[place - 1]] < s.score[variable]:
                best[place] = best[place - 1]
                place -= 1
            best[place] = variable
    s.tally[WORK] += 10 * variables
    place, untried = 0, chosen
    s.score[TRIGGER] *= _DECAY
    while untried:
        variable = best[place]
        place, untried = place + 1 if place + 1 < chosen else 0, untried - 1
        if s.value[2 * variable] != FREE:
            continue
        mark, product = s.tally[ASSIGNED], float32(1)
        for literal in range(2 * variable, 2 * variable + 2):
            shrunk = propagate(f, s, literal)
            if shrunk > s.score[TRIGGER]:
                if _fails_deeper(f, s, chosen):
                    shrunk = float32(-1)
                else:
                    s.score[TRIGGER] = shrunk
            undo(s, mark)
            if shrunk < 0:
                if propagate(f, s, literal ^ 1) < 0:
                    return False
                untried = chosen - 1
                break
            product *= shrunk + float32(0.01)
        s.score[variable] = _PROBED * (float32(1) + product)
    return True


@jitable
def _fails_deeper(f: Clauses, s: Scratch, chosen: int) -> bool:
    """Whether probing the candidates under the current probe refutes it."""
    for place in range(chosen):
        for literal in range(2 * s.spare[place], 2 * s.spare[place] + 2):
            if s.value[literal] == FREE:
                mark = s.tally[ASSIGNED]
                failed = propagate(f, s, literal) < 0
                undo(s, mark)
                if failed and propagate(f, s, literal ^ 1) < 0:
                    return True
    return False
