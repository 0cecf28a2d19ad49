"""Reduce a component under the current assignment, and split what is left.

A component is a record on a stack of integers: a header, its variables, and its clauses.
"""

from __future__ import annotations

from numpy import float32

from satgrover.counting.dpll.assignment import ASSIGNED, FREE, WORK, Clauses, Scratch, is_open
from satgrover.counting.dpll.branching import look_ahead, weigh
from satgrover.counting.dpll.truth_table import TABLE_VARIABLES
from satgrover.support.jit.native import Ints, jitable

# A record's header.
VARIABLES, CLAUSES, BRANCH, HEADER = range(4)

# A tight component is mostly dead ends, so it pays to look ahead and to favour short clauses. A
# loose one is mostly models, and is best taken apart at the variables in the most clauses.
_TIGHT_VARIABLES, _TIGHT_RATIO = 30, 2.3
_TIGHT_WEIGHING, _LOOSE_WEIGHING = (3, float32(0.22)), (1, float32(0.7))
_MOST_PROBES = 64


@jitable
def record_end(stack: Ints, record: int) -> int:
    """Where the next record begins."""
    return record + HEADER + stack[record + VARIABLES] + stack[record + CLAUSES]  # type: ignore[no-any-return]


@jitable
def expand(f: Clauses, s: Scratch, stack: Ints, record: int, top: int) -> tuple[int, int]:
    """Push the components of what is left of a record, each with the variable to branch on.

    Returns the new top of the stack, or -1 if nothing satisfies the record, and the number of its
    variables that no open clause holds.
    """
    variables, clauses = _reduce(f, s, stack, record)
    is_tight = variables >= _TIGHT_VARIABLES and clauses >= _TIGHT_RATIO * variables
    if variables > TABLE_VARIABLES and clauses:
        rounds, usual = _TIGHT_WEIGHING if is_tight else _LOOSE_WEIGHING
        weigh(f, s, variables, clauses, rounds, usual)
    if is_tight:
        mark = s.tally[ASSIGNED]
        if not look_ahead(f, s, variables, min(3 + variables // 10, _MOST_PROBES)):
            return -1, 0
        if s.tally[ASSIGNED] > mark:
            variables, clauses = _reduce(f, s, stack, record)
    return _split(f, s, stack, top, variables, clauses)


@jitable
def _reduce(f: Clauses, s: Scratch, stack: Ints, record: int) -> tuple[int, int]:
    """Fill `free` and `open` from a record. Counting without a branch avoids mispredictions."""
    first_clause = record + HEADER + stack[record + VARIABLES]
    end, variables, clauses = record_end(stack, record), 0, 0
    for index in range(record + HEADER, first_clause):
        variable = stack[index]
        s.risk[2 * variable] = s.risk[2 * variable + 1] = 1
        s.free[variables] = variable
        variables += s.value[2 * variable] == FREE
    for index in range(first_clause, end):
        s.open[clauses] = stack[index]
        clauses += is_open(f, s, stack[index])
    s.tally[WORK] += 100 + 3 * (end - record)
    return variables, clauses


@jitable
def _root(label: Ints, variable: int) -> int:
    while label[variable] != variable:
        label[variable] = label[label[variable]]
        variable = label[variable]
    return variable


@jitable
def _split(
    f: Clauses, s: Scratch, stack: Ints, top: int, variables: int, clauses: int
) -> tuple[int, int]:
    """Join the variables of each open clause by union-find, and write a record for each class.

    `spare` holds two numbers for the root of a class: first how many variables and clauses it has,
    and then where the next of each goes.
    """
    label, spare = s.label, s.spare
    for index in range(variables):
        variable = s.free[index]
        label[variable], spare[2 * variable], spare[2 * variable + 1] = variable, 0, 0
    for index in range(clauses):
        head = 4 * s.open[index]
        tail, position, root = f.heads[head + 3], 0, 0
        while position < 3 or f.tails[tail + position - 3]:
            literal = f.heads[head + position] if position < 3 else f.tails[tail + position - 3]
            position += 1
            if s.value[literal] == FREE:
                other = _root(label, literal >> 1)
                if root and other != root:
                    label[max(root, other)] = min(root, other)
                root = min(root, other) if root else other
        s.component[index] = root
    for index in range(clauses):
        s.component[index] = _root(label, s.component[index])
        spare[2 * s.component[index] + 1] += 1
    for index in range(variables):
        variable = s.free[index]
        label[variable] = _root(label, variable)
        spare[2 * label[variable]] += 1
    first, unconstrained = top, 0
    for index in range(variables):
        root = s.free[index]
        if label[root] == root:
            if spare[2 * root + 1]:
                stack[top + VARIABLES], stack[top + CLAUSES] = spare[2 * root], spare[2 * root + 1]
                spare[2 * root], spare[2 * root + 1] = top + HEADER, top + HEADER + spare[2 * root]
                top = record_end(stack, top)
            else:
                label[root] = 0
                unconstrained += 1
    for index in range(variables):
        root = label[s.free[index]]
        if root:
            stack[spare[2 * root]] = s.free[index]
            spare[2 * root] += 1
    for index in range(clauses):
        stack[spare[2 * s.component[index] + 1]] = s.open[index]
        spare[2 * s.component[index] + 1] += 1
    while first < top:
        best = stack[first + HEADER]
        for index in range(first + HEADER, first + HEADER + stack[first + VARIABLES]):
            best = stack[index] if s.score[stack[index]] > s.score[best] else best
        stack[first + BRANCH] = best
        first = record_end(stack, first)
    s.tally[WORK] += 20 * clauses + 10 * variables
    return top, unconstrained
