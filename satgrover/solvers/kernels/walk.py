"""The inner loop of probSAT.

Literal 2v is variable v, counted from 0, and 2v + 1 its negation. No clause repeats a variable.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from satgrover.support.jit.native import Bytes, Doubles, Ints, Words, jitable, kernel, shifted_down


class Walk(NamedTuple):
    """A formula, and the state of a walk on it.

    Attributes:
        literals: Clause c is `literals[starts[c] : starts[c + 1]]`.
        holders: The clauses with literal i are `holders[holder_starts[i] : holder_starts[i + 1]]`.
        weights: By the number of clauses that a flip would break, how likely it is to be chosen.
        values: Each variable's value.
        true_counts: Each clause's number of true literals.
        true_variables: The XOR of their variables: the one variable, where there is only one.
        breaks: For each variable, the clauses that it alone satisfies. Any XOR of variables
            is an index into it.
        broken: The clauses with no true literal come first in it.
        places: Where each of those is in `broken`.
        sums: Scratch, as long as the longest clause.
        random: The generator's state, in one word.
    """

    literals: Ints
    starts: Ints
    holders: Ints
    holder_starts: Ints
    weights: Doubles
    values: Ints
    true_counts: Ints
    true_variables: Ints
    breaks: Ints
    broken: Ints
    places: Ints
    sums: Doubles
    random: Words


@jitable
def _uniform(state: int) -> tuple[int, float]:
    """Knuth's 64-bit congruential generator: its next state, and its top bits as a fraction."""
    state = state * 6364136223846793005 + 1442695040888963407
    return state, shifted_down(state, 24) * 2.0**-40


@kernel
def restart(walk: Walk) -> int:
    """Begin at a random assignment, and return the number of broken clauses."""
    state, values = walk.random[0], walk.values
    for variable in range(len(values)):
        state, fraction = _uniform(state)
        values[variable], walk.breaks[variable] = fraction < 0.5, 0
    walk.random[0], left = state, 0
    for clause in range(len(walk.true_counts)):
        count = variables = 0
        for index in range(walk.starts[clause], walk.starts[clause + 1]):
            literal = walk.literals[index]
            holds = values[literal >> 1] ^ (literal & 1)
            count += holds
            variables ^= literal >> 1 if holds else 0
        walk.true_counts[clause], walk.true_variables[clause] = count, variables
        if count == 0:
            walk.broken[left], walk.places[clause] = clause, left
            left += 1
        elif count == 1:
            walk.breaks[variables] += 1
    return left


@kernel
def advance(walk: Walk, left: int, most: int) -> tuple[int, int]:
    """Flip until none is `left` broken, or `most` times. Returns those left, and the flips."""
    literals, starts, holders, holder_starts, weights, values = walk[:6]
    true_counts, true_variables, breaks, broken, places, sums, random = walk[6:]
    state, flips = random[0], 0
    while left and flips < most:
        state, fraction = _uniform(state)
        clause = broken[int(fraction * left)]
        first, total = starts[clause], 0.0
        width = starts[clause + 1] - first
        for index in range(width):
            total += weights[np.uint32(breaks[np.uint32(literals[first + index] >> 1)])]
            sums[index] = total
        state, fraction = _uniform(state)
        chosen, mark = first, fraction * total
        for index in range(width - 1):
            chosen += sums[index] <= mark
        literal = literals[chosen]
        variable = literal >> 1
        values[variable] ^= 1
        flips += 1
        # Unsigned indices spare a test for negative ones; adding 0 spares a mispredicted branch.
        for index in range(holder_starts[literal], holder_starts[literal + 1]):
            clause = np.uint32(holders[np.uint32(index)])
            count, others = true_counts[clause], true_variables[clause]
            true_counts[clause], true_variables[clause] = count + 1, others ^ variable
            if count == 0:
                left -= 1
                moved = broken[left]
                broken[places[clause]], places[moved] = moved, places[clause]
                breaks[variable] += 1
            breaks[np.uint32(others)] -= count == 1
        for index in range(holder_starts[literal ^ 1], holder_starts[(literal ^ 1) + 1]):
            clause = np.uint32(holders[np.uint32(index)])
            count, others = true_counts[clause] - 1, true_variables[clause] ^ variable
            true_counts[clause], true_variables[clause] = count, others
            if count == 0:
                broken[left], places[clause] = clause, left
                left += 1
                breaks[variable] -= 1
            breaks[np.uint32(others)] += count == 1
    random[0] = state
    return left, flips


@kernel
def collect(
    walk: Walk, models: Bytes, runs: int, found: int, left: int, most: int
) -> tuple[int, int, int]:
    """Fill the rows of `models`, a walk for each, until there are `runs` or `most` flips are made.

    With none `left` it begins a new walk. Returns the new `found` and `left`, and the flips.
    """
    flips, size = 0, len(walk.values)
    while found < runs and flips < most:
        left, more = advance(walk, left or restart(walk), most - flips)
        flips += more
        if not left:
            for variable in range(size):
                models[found * size + variable] = walk.values[variable]
            found += 1
    return found, left, flips


KERNELS = [restart, advance, collect]
