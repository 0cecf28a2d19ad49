"""The search's clauses and working arrays, and unit propagation on them.

Variable v has the literals 2v and, negated, 2v + 1. Variable 0 is always false, so literal 0 pads
short clauses. The values are chosen so that the sum over up to three literals tells all: 0 is a
conflict, 1 a unit, 2 or 3 that many free literals, and `TRUE` or more a satisfied clause.
"""

from __future__ import annotations

from typing import NamedTuple

from numpy import float32

from satgrover.support.jit.native import Bytes, Floats, Ints, Words, jitable

FALSE, FREE, TRUE = 0, 1, 4

# The places in `Scratch.tally`. Work is in units of about a nanosecond.
WORK, ASSIGNED, NODES, HITS, DEPTH = range(5)
TRIGGER = 0  # Variable 0 needs no score, so the look-ahead keeps its threshold there.


class Clauses(NamedTuple):
    """A formula. Nothing writes to it, so threads share it.

    Attributes:
        heads: Four entries a clause: three literals, and where the rest begin in `tails`.
        tails: Runs of literals, each ended by a 0. The first run is empty.
        first_use: The uses of literal l are those from `first_use[l]` to `first_use[l + 1]`.
        used_in: The clause of each use.
        partners: The clause's two other literals for each use, or -1 if it has more.
        variable_keys: Two random words a variable.
        clause_keys: Two random words a clause.
        patterns: From `native.patterns`.
    """

    heads: Ints
    tails: Ints
    first_use: Ints
    used_in: Ints
    partners: Ints
    variable_keys: Words
    clause_keys: Words
    patterns: Words


class Scratch(NamedTuple):
    """One thread's working arrays.

    Attributes:
        tally: Counters, at the places named above.
        value: Of each literal.
        trail: The true literals, in the order set. There are `tally[ASSIGNED]`.
        pull: For each literal, how strongly the open clauses want it true.
        risk: For each literal, how likely it is to end up false, in arbitrary units.
        score: For each variable, how good it is to branch on.
        free: The unset variables of the component in hand.
        open: Its unsatisfied clauses.
        component: For each of those, a variable that stands for its component.
        label: A number for each variable, with another meaning in each routine.
        spare: The same, twice over.
        table: A truth table.
    """

    tally: Words
    value: Bytes
    trail: Ints
    pull: Floats
    risk: Floats
    score: Floats
    free: Ints
    open: Ints
    component: Ints
    label: Ints
    spare: Ints
    table: Words


@jitable
def assign(s: Scratch, literal: int) -> None:
    """Make a free literal true."""
    s.value[literal], s.value[literal ^ 1] = TRUE, FALSE
    s.trail[s.tally[ASSIGNED]] = literal
    s.tally[ASSIGNED] += 1


@jitable
def undo(s: Scratch, mark: int) -> None:
    """Free all but the first `mark` literals of the trail."""
    for position in range(mark, s.tally[ASSIGNED]):
        literal = s.trail[position]
        s.value[literal] = s.value[literal ^ 1] = FREE
    s.tally[ASSIGNED] = mark


@jitable
def is_open(f: Clauses, s: Scratch, clause: int) -> bool:
    """Whether no literal of a clause is true."""
    at = 4 * clause
    seen = s.value[f.heads[at]] | s.value[f.heads[at + 1]] | s.value[f.heads[at + 2]]
    tail = f.heads[at + 3]
    while f.tails[tail]:
        seen |= s.value[f.tails[tail]]
        tail += 1
    return bool(seen < TRUE)


@jitable
def propagate(f: Clauses, s: Scratch, literal: int) -> float32:
    """Set a free literal and all that follows by unit propagation.

    Returns -1 on a conflict, and otherwise the risk of the clauses that shrank to two literals.
    """
    value, trail = s.value, s.trail
    head = s.tally[ASSIGNED]
    value[literal], value[literal ^ 1], trail[head] = TRUE, FALSE, literal
    top, work, shrunk = head + 1, 0, float32(0)
    while head < top and shrunk >= 0:
        lost = trail[head] ^ 1
        head += 1
        first, last = f.first_use[lost], f.first_use[lost + 1]
        work += 12 + 3 * (last - first)
        for use in range(first, last):
            a, b = f.partners[2 * use], f.partners[2 * use + 1]
            if a < 0:
                a, b = _last_two(f, s, f.used_in[use])
                work += 8
            state = value[a] + value[b]
            if state >= 2:
                shrunk += s.risk[a] * s.risk[b] * float32(state == 2)  # A branch would mispredict.
            elif state == 1:
                unit = a if value[a] else b
                value[unit], value[unit ^ 1], trail[top] = TRUE, FALSE, unit
                top += 1
            else:
                shrunk = float32(-1)
                break
    s.tally[ASSIGNED] = top
    s.tally[WORK] += work
    return shrunk


@jitable
def _last_two(f: Clauses, s: Scratch, clause: int) -> tuple[int, int]:
    """A long clause's free literals padded with 0; the true literal 1 if it is not that tight."""
    at, a, b, state = 4 * clause, 0, 0, 0
    for position in range(at, at + 3):
        literal = f.heads[position]
        state += s.value[literal]
        a, b = (literal, a) if s.value[literal] else (a, b)
    tail = f.heads[at + 3]
    while f.tails[tail]:
        literal = f.tails[tail]
        state += s.value[literal]
        a, b = (literal, a) if s.value[literal] else (a, b)
        tail += 1
    return (a, b) if state <= 2 else (1, 1)
