"""Count and sample the decision-DNNF that a DPLL search records.

A node stands for the models of a component, of which there is at least one. Nodes are numbered
after their children. Each is a run of `entries`, from `starts[node]`:

    TABLE    count, variable                  the small component that holds the variable
    EITHER   node, node                       the two values of a decision
    ALL      unconstrained, k, k literals, nodes what one value leaves
"""

from __future__ import annotations

import math
from typing import NamedTuple

from satgrover.counting.dpll.assignment import FREE, Clauses, Scratch, assign, is_open, undo
from satgrover.counting.dpll.truth_table import fill_table
from satgrover.support.jit.native import (
    Bytes,
    Doubles,
    Ints,
    Words,
    jitable,
    kernel,
    ones,
    pointers,
    shifted_down,
)

TABLE, EITHER, ALL = range(3)


class Decisions(NamedTuple):
    """The arrays described above."""

    starts: Ints
    entries: Ints


@kernel
def count_modulo(graph: Decisions, modulus: int, counts: Words) -> None:
    """Each node's count, modulo a number below 2^31."""
    g = pointers(graph)
    for node in range(len(counts)):
        at = g.starts[node]
        kind, first, second = g.entries[at], g.entries[at + 1], g.entries[at + 2]
        if kind == TABLE:
            count = first % modulus
        elif kind == EITHER:
            count = (counts[first] + counts[second]) % modulus
        else:
            count = 1 << first % 30
            for _ in range(first // 30):
                count = (count << 30) % modulus
            for index in range(at + 3 + second, g.starts[node + 1]):
                count = count * counts[g.entries[index]] % modulus
        counts[node] = count


@kernel
def count_bits(graph: Decisions, bits: Doubles) -> None:
    """The base-2 logarithm of each node's count, which no size overflows."""
    g = pointers(graph)
    for node in range(len(bits)):
        at = g.starts[node]
        kind, first, second = g.entries[at], g.entries[at + 1], g.entries[at + 2]
        if kind == TABLE:
            bits[node] = math.log2(first)
        elif kind == EITHER:
            high, low = max(bits[first], bits[second]), min(bits[first], bits[second])
            bits[node] = high + math.log2(1 + 2.0 ** (low - high))
        else:
            bits[node] = first
            for index in range(at + 3 + second, g.starts[node + 1]):
                bits[node] += bits[g.entries[index]]


class Draws(NamedTuple):
    """A request for draws, and room to work.

    Attributes:
        bits: From `count_bits`.
        seeds: A random word for each draw.
        rows: The values of variables 1..`width` for each draw. Unconstrained ones are left as is.
        pending: Room for the nodes still to visit.
        listed: Room for one component's variables and clauses.
    """

    bits: Doubles
    seeds: Words
    rows: Bytes
    width: int
    pending: Ints
    listed: Ints
    stop: Words


@kernel
def draw(clauses: Clauses, scratch: Scratch, graph: Decisions, draws: Draws) -> None:
    """Walk down from the last node once for each draw, taking each side by its share of models."""
    f, s, g, d = pointers(clauses), pointers(scratch), pointers(graph), pointers(draws)
    for shot in range(len(draws.seeds)):
        if d.stop[0]:
            return
        undo(s, 0)
        state, row, waiting = d.seeds[shot], shot * d.width - 1, 1
        d.pending[0] = len(draws.bits) - 1
        while waiting:
            waiting -= 1
            node = d.pending[waiting]
            at = g.starts[node]
            kind, first, second = g.entries[at], g.entries[at + 1], g.entries[at + 2]
            state += -0x61C8864680B583EB
            if kind == EITHER:
                share = 2.0 ** (d.bits[first] - d.bits[node])
                d.pending[waiting] = first if _random(state) < share * 2.0**62 else second
                waiting += 1
            elif kind == ALL:
                for index in range(at + 3, at + 3 + second):
                    literal = g.entries[index]
                    assign(s, literal)
                    if literal >> 1 <= d.width:
                        d.rows[row + (literal >> 1)] = ~literal & 1
                for index in range(at + 3 + second, g.starts[node + 1]):
                    d.pending[waiting] = g.entries[index]
                    waiting += 1
            else:
                variables, size = _list_component(f, s, second, d.listed)
                fill_table(f, s, d.listed, 0, variables, size - variables)
                position = _position_of_one(s.table, _random(state) % first)
                for place in range(variables):
                    if d.listed[place] <= d.width:
                        d.rows[row + d.listed[place]] = position >> place & 1


@jitable
def _random(state: int) -> int:
    """62 random bits, by the SplitMix64 of Steele, Lea and Flood."""
    state = (state ^ shifted_down(state, 30)) * -0x40A7B892E31B1A47
    state = (state ^ shifted_down(state, 27)) * -0x6B2FB644ECCEEE15
    return shifted_down(state ^ shifted_down(state, 31), 2)  # type: ignore[no-any-return]


@jitable
def _list_component(f: Clauses, s: Scratch, start: int, listed: Ints) -> tuple[int, int]:
    """List the variables and then the open clauses that `start` reaches. Returns how many of the
    first, and of both. A clause is listed when the first of its variables is visited.
    """
    listed[0], variables, clauses, visited = start, 1, 0, 0
    while visited < variables:
        variable = listed[visited]
        for use in range(f.first_use[2 * variable], f.first_use[2 * variable + 2]):
            clause = f.used_in[use]
            if not is_open(f, s, clause):
                continue
            head, position, is_new = 4 * clause, 0, True
            tail = f.heads[head + 3]
            while position < 3 or f.tails[tail + position - 3]:
                literal = f.heads[head + position] if position < 3 else f.tails[tail + position - 3]
                position += 1
                if s.value[literal] == FREE:
                    place, listed[variables] = 0, literal >> 1
                    while listed[place] != literal >> 1:
                        place += 1
                    variables = max(variables, place + 1)
                    is_new = is_new and place >= visited
            if is_new:
                s.open[clauses] = clause
                clauses += 1
        visited += 1
    for index in range(clauses):
        listed[variables + index] = s.open[index]
    return variables, variables + clauses


@jitable
def _position_of_one(table: Words, rank: int) -> int:
    word = 0
    while rank >= ones(table[word]):
        rank -= ones(table[word])
        word += 1
    bits = table[word]
    for _ in range(rank):
        bits &= bits - 1
    return 64 * word + ones(~bits & bits - 1)  # type: ignore[no-any-return]
