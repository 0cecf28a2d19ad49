"""Branch a population of partial assignments on one variable, with unit propagation.

A row of `values` holds 0 for a free variable, 1 for true and 2 for false. So literal i is true
where its variable holds 1 + (i & 1).
"""

from __future__ import annotations

from typing import NamedTuple

from satgrover.support.jit.native import Bytes, Doubles, Ints, jitable, kernel


class Tables(NamedTuple):
    """The arrays of `Occurrences`, and those below.

    Attributes:
        log_chances: At u, the logarithm of the chance that u random literals are not all false.
        pending: Room for the literals that are waiting to be made true.
    """

    literals: Ints
    starts: Ints
    holders: Ints
    holder_starts: Ints
    log_chances: Doubles
    pending: Ints


class Population(NamedTuple):
    """Partial assignments, one after another in `values`.

    Attributes:
        promise: For each, the logarithm of its models if the open clauses were independent, up to
            a constant.
        parents: For each, the row that it came from.
    """

    values: Bytes
    promise: Doubles
    parents: Ints


@jitable
def _open_literals(tables: Tables, values: Bytes, row: int, clause: int) -> tuple[int, int]:
    """How many of a clause's literals are free, and one of them; -1 if the clause holds."""
    free, last = 0, 0
    for index in range(tables.starts[clause], tables.starts[clause + 1]):
        literal = tables.literals[index]
        value = values[row + (literal >> 1)]
        if value == 1 + (literal & 1):
            return -1, 0
        if not value:
            free, last = free + 1, literal
    return free, last


@jitable
def _assign(tables: Tables, values: Bytes, row: int, first: int) -> tuple[bool, float]:
    """Make a literal true and propagate. Returns whether no clause broke, and the new promise."""
    tables.pending[0], waiting, change = first, 1, 0.0
    while waiting:
        waiting -= 1
        literal = tables.pending[waiting]
        if values[row + (literal >> 1)]:  # If it is false, the clause that forced it has broken.
            continue
        for index in range(tables.holder_starts[literal], tables.holder_starts[literal + 1]):
            free, _ = _open_literals(tables, values, row, tables.holders[index])
            if free > 0:
                change -= tables.log_chances[free]
        values[row + (literal >> 1)] = 1 + (literal & 1)
        change += tables.log_chances[1]  # One free variable fewer halves the assignments.
        other = literal ^ 1
        for index in range(tables.holder_starts[other], tables.holder_starts[other + 1]):
            free, last = _open_literals(tables, values, row, tables.holders[index])
            if not free:
                return False, 0.0
            if free > 0:
                change += tables.log_chances[free] - tables.log_chances[free + 1]
            if free == 1:
                tables.pending[waiting] = last
                waiting += 1
    return True, change


@kernel
def branch(
    tables: Tables, old: Population, rows: Ints, new: Population, literal: int, signs: int
) -> int:
    """Extend those rows by the literal and, with two `signs`, its opposite. Count the living."""
    size, made = (len(tables.holder_starts) - 1) >> 1, 0
    for parent in rows:
        value = old.values[parent * size + (literal >> 1)]
        for sign in range(signs):
            if value and value != 1 + ((literal ^ sign) & 1):
                continue
            source, target = old.values[parent * size :], new.values[made * size :]
            for variable in range(size):
                target[variable] = source[variable]
            alive, change = _assign(tables, new.values, made * size, literal ^ sign)
            if alive:
                new.promise[made], new.parents[made] = old.promise[parent] + change, parent
                made += 1
    return made


@kernel
def add_scores(tables: Tables, values: Bytes, rows: Ints, scores: Doubles) -> int:
    """Add up Jeroslow and Wang's score of each free variable in those rows: short clauses count."""
    size = len(scores)
    for row in rows:
        for clause in range(len(tables.starts) - 1):
            free, _ = _open_literals(tables, values, row * size, clause)
            for index in range(tables.starts[clause], tables.starts[clause + 1] * (free > 0)):
                if not values[row * size + (tables.literals[index] >> 1)]:
                    scores[tables.literals[index] >> 1] -= tables.log_chances[free]
    return 0


KERNELS = [branch, add_scores]
