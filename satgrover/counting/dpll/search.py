"""The DPLL search: branch, propagate, split into components, and cache the count of each.

A component is known by its variables and its open clauses. Those fix its models, since every other
literal of those clauses is false. No clause is ever learnt, so a count never depends on the rest of
the formula, and may be reused anywhere.
"""

from __future__ import annotations

from typing import NamedTuple

from satgrover.counting.dpll.assignment import (
    ASSIGNED,
    DEPTH,
    FALSE,
    FREE,
    HITS,
    NODES,
    TRIGGER,
    WORK,
    Clauses,
    Scratch,
    propagate,
    undo,
)
from satgrover.counting.dpll.components import (
    BRANCH,
    CLAUSES,
    HEADER,
    VARIABLES,
    expand,
    record_end,
)
from satgrover.counting.dpll.decisions import (
    ALL,
    EITHER,
    TABLE,
    Decisions,
    count_bits,
    count_modulo,
    draw,
)
from satgrover.counting.dpll.truth_table import TABLE_VARIABLES, fill_table
from satgrover.support.jit.native import Ints, Words, jitable, kernel, pointers

# What stands in place of a node's number.
NO_MODELS, UNFINISHED, NO_ROOM = -1, -2, -3
# A frame is a decision in progress: its component, the trail's length before it, whether the
# second value is being tried, the first value's node, and the records that this value left, with
# the next to count and the number of unconstrained variables.
RECORD, MARK, SECOND, FIRST_NODE, BEGIN, END, NEXT, UNCONSTRAINED, KEY, CHECK, FRAME = range(11)


class SearchArrays(NamedTuple):
    """One search's memory.

    Attributes:
        stack: Component records. The caller writes the first, which is the one to count.
        frames: The decisions in progress. The first stands for the cube.
        cache: Four words an entry: two of hash, a node, and the `serial` of the search that wrote
            it. Other searches' entries count as empty, so a result never depends on them.
        stop: Another thread sets its one word to end the search.
    """

    stack: Ints
    frames: Words
    cache: Words
    stop: Words


@kernel
def explore(
    clauses: Clauses,
    scratch: Scratch,
    search: SearchArrays,
    graph: Decisions,
    cube: Ints,
    most_work: int,
    serial: int,
) -> int:
    """Count the first record where the literals of `cube` hold, and return its node.

    With no work allowed, it stops after the first frame, whose records are then on the stack.
    """
    f, s, m, g = pointers(clauses), pointers(scratch), pointers(search), pointers(graph)
    stack, frames, cache = m.stack, m.frames, m.cache
    s.tally[WORK] = s.tally[NODES] = s.tally[HITS] = s.tally[DEPTH] = g.starts[0] = 0
    largest = record_end(stack, 0)
    if not _assume(f, s, cube):
        return NO_MODELS
    frames[RECORD], frames[MARK], frames[BEGIN] = 0, 0, largest
    at, is_fresh, slots = 0, True, len(search.cache) // 4
    while True:
        if is_fresh:  # A value has just been set.
            end, free = expand(f, s, stack, frames[at + RECORD], frames[at + BEGIN])
            frames[at + END], frames[at + UNCONSTRAINED] = end, free
            frames[at + NEXT] = frames[at + BEGIN] if end >= 0 else NO_MODELS
            is_fresh = False
        s.tally[DEPTH] = at // FRAME
        if (
            frames[at + END] + 2 * largest > len(search.stack)
            or at + 2 * FRAME > len(search.frames)
            or g.starts[s.tally[NODES]] + 2 * largest + 16 > len(graph.entries)
        ):
            return NO_ROOM
        record, literal = frames[at + NEXT], 0
        if 0 <= record < frames[at + END]:
            if s.tally[WORK] > most_work or m.stop[0]:
                return UNFINISHED
            key, check = _hash(f, stack, record)
            slot = 4 * (key & slots - 1)
            if cache[slot] == key and cache[slot + 1] == check and cache[slot + 3] == serial:
                node = cache[slot + 2]
                s.tally[HITS] += 1
            elif stack[record + VARIABLES] <= TABLE_VARIABLES:
                node = _table_node(f, s, g, stack, record)
            else:
                begin = frames[at + END]
                at += FRAME
                frames[at + RECORD], frames[at + MARK] = record, s.tally[ASSIGNED]
                frames[at + SECOND], frames[at + BEGIN] = 0, begin
                frames[at + KEY], frames[at + CHECK] = key, check
                literal = 2 * stack[record + BRANCH]
        else:
            node = NO_MODELS if record < 0 else _all_node(s, g, stack, frames, at)
            if not at:
                return node
            undo(s, frames[at + MARK])
            record = frames[at + RECORD]
            if frames[at + SECOND]:
                node = _either_node(s, g, frames[at + FIRST_NODE], node)
                key, check = frames[at + KEY], frames[at + CHECK]
                at -= FRAME
            else:
                frames[at + SECOND], frames[at + FIRST_NODE] = 1, node
                literal = 2 * stack[record + BRANCH] + 1
        if literal:
            is_fresh = bool(propagate(f, s, literal) >= 0)
            frames[at + END], frames[at + NEXT] = frames[at + BEGIN], NO_MODELS
        else:  # `record` is counted. Its node takes the place of its variable to branch on.
            slot = 4 * (key & slots - 1)
            cache[slot], cache[slot + 1] = key, check
            cache[slot + 2], cache[slot + 3] = node, serial
            stack[record + BRANCH] = node
            frames[at + NEXT] = NO_MODELS if node < 0 else record_end(stack, record)


@jitable
def _assume(f: Clauses, s: Scratch, cube: Ints) -> bool:
    """Start afresh, with the cube and what it implies."""
    undo(s, 0)
    s.score[TRIGGER] = 0
    for index in range(len(cube)):
        literal = cube[index]
        if s.value[literal] == FALSE or (s.value[literal] == FREE and propagate(f, s, literal) < 0):
            return False
    for index in range(s.tally[ASSIGNED]):
        s.risk[s.trail[index] ^ 1] = 1
    return True


@jitable
def _hash(f: Clauses, stack: Ints, record: int) -> tuple[int, int]:
    key, check, first_clause = 0, 0, record + HEADER + stack[record + VARIABLES]
    for index in range(record + HEADER, first_clause):
        key ^= f.variable_keys[2 * stack[index]]
        check ^= f.variable_keys[2 * stack[index] + 1]
    for index in range(first_clause, record_end(stack, record)):
        key ^= f.clause_keys[2 * stack[index]]
        check ^= f.clause_keys[2 * stack[index] + 1]
    return key, check


@jitable
def _new_node(s: Scratch, g: Decisions, kind: int, first: int, second: int, size: int) -> int:
    node = s.tally[NODES]
    at = g.starts[node]
    g.entries[at], g.entries[at + 1], g.entries[at + 2] = kind, first, second
    s.tally[NODES], g.starts[node + 1] = node + 1, at + size
    return node  # type: ignore[no-any-return]


@jitable
def _table_node(f: Clauses, s: Scratch, g: Decisions, stack: Ints, record: int) -> int:
    variables, clauses = stack[record + VARIABLES], stack[record + CLAUSES]
    count = fill_table(f, s, stack, record + HEADER, variables, clauses)
    return _new_node(s, g, TABLE, count, stack[record + HEADER], 3) if count else NO_MODELS


@jitable
def _either_node(s: Scratch, g: Decisions, first: int, second: int) -> int:
    if first < 0 or second < 0:
        return max(first, second)
    return _new_node(s, g, EITHER, first, second, 3)


@jitable
def _all_node(s: Scratch, g: Decisions, stack: Ints, frames: Words, frame: int) -> int:
    start, mark = g.starts[s.tally[NODES]], frames[frame + MARK]
    at, record = start + 3, frames[frame + BEGIN]
    for index in range(mark, s.tally[ASSIGNED]):
        g.entries[at] = s.trail[index]
        at += 1
    while record < frames[frame + END]:
        g.entries[at] = stack[record + BRANCH]
        at, record = at + 1, record_end(stack, record)
    unconstrained, literals = frames[frame + UNCONSTRAINED], s.tally[ASSIGNED] - mark
    return _new_node(s, g, ALL, unconstrained, literals, at - start)


KERNELS = [explore, count_modulo, count_bits, draw]
