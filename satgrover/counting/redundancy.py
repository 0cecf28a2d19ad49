"""Remove redundant constraints: conditions that the earlier ones imply.

The decision tree must branch on an input to test a condition on it, even one that never fails. A
guided oracle has many such conditions: once the independent support of a cardinality constraint
satisfies it, no value of its free auxiliary variables meets a conflict. Without those conditions
the auxiliary variables are never read, and no longer multiply the leaves.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from satgrover.counting.cadical import BYTES_PER_LITERAL, advance, solve_briefly, work_done
from satgrover.counting.cnf import as_definitions, input_guards
from satgrover.counting.counter import MILLISECOND, SliceRequest, Slices
from satgrover.counting.function import Function
from satgrover.counting.netlist import Netlist
from satgrover.counting.straight_line import ordered_conditions

_SLICE = 200 * MILLISECOND
_CALLS_A_CONDITION = 5


def may_have_redundancy(function: Function, most_work: float) -> bool:
    """Whether that work goes well beyond encoding, and most inputs are read on only some paths."""
    netlist = function.netlist
    return (
        not function.is_clausal
        and 2 * function.encoding_work < most_work
        and 2 * len(input_guards(netlist)) > len(netlist.inputs)
    )


def without_redundant(
    function: Function, memory: int, most_work: float, request: SliceRequest
) -> Slices[Netlist]:
    """The netlist without the conditions that were proved implied within `most_work`.

    Each slice repeats the caller's `request`, with the work so far added.
    """
    netlist, encoding = function.netlist, function.encoding_work
    if 0 in netlist.conditions:  # The constant has no variable, and implies everything.
        return netlist.with_conditions([0])
    yield request._replace(size=encoding)
    clauses, literals = as_definitions(netlist)
    if BYTES_PER_LITERAL * sum(map(len, clauses)) > memory // 2:
        return netlist
    from pysat.solvers import Cadical195

    conditions = ordered_conditions(netlist)
    implied: set[int] = set()
    with Cadical195(bootstrap_with=clauses) as solver:
        calls = _find_implied(solver, [literals[condition] for condition in conditions], implied)
        work: int | None = work_done(solver)
        while work is not None and encoding + work < most_work:
            yield request._replace(spent=request.spent + encoding + work, size=_SLICE)
            work = advance(calls, work, work + _SLICE)
    return netlist.with_conditions([c for i, c in enumerate(conditions) if i not in implied])


def _find_implied(solver: Any, literals: list[int], implied: set[int]) -> Iterator[int]:
    """Add to `implied` the index of each literal that follows from the gates and the earlier ones.

    Yields the total work between solver calls.
    """
    for index, literal in enumerate(literals):
        for attempt in range(_CALLS_A_CONDITION):
            if index or attempt:
                yield work_done(solver)
            if (can_fail := solve_briefly(solver, -literal)) is not None:
                break
        if can_fail is False:
            implied.add(index)
        solver.add_clause([literal])
