"""Drop the conditions that the earlier ones imply, which leaves the function as it is.

The frontier must read an input to test a condition on it, even one that never fails. A guide has
many such: once a cardinality constraint's true inputs are sound, no value of its free helpers meets
a conflict. Without those conditions the helpers are unread, and no longer multiply the leaves.
"""

from __future__ import annotations

from collections import deque
from typing import Any

from satgrover.counting.cadical import BYTES_PER_LITERAL, SLICE_CONFLICTS, work_done
from satgrover.counting.cnf import as_definitions, input_guards
from satgrover.counting.counter import MILLISECOND, Bid, Turns
from satgrover.counting.function import Function
from satgrover.counting.netlist import Netlist
from satgrover.counting.straight_line import ordered_conditions
from satgrover.counting.thread_pool import Flag, Team

_TURN = 200 * MILLISECOND
_SLICES_A_CONDITION = 5


def is_worth_thinning(function: Function, most_work: float) -> bool:
    """Whether that work goes well beyond encoding, and most inputs are read on only some paths."""
    netlist = function.netlist
    return (
        not function.is_clausal
        and 2 * function.encoding_work < most_work
        and 2 * len(input_guards(netlist)) > len(netlist.inputs)
    )


def thinned(function: Function, memory: int, most_work: float, bid: Bid) -> Turns[Netlist]:
    """The netlist without the conditions that were proved implied within `most_work`.

    Each turn makes the caller's `bid`, with the work so far.
    """
    netlist, encoding = function.netlist, function.encoding_work
    if 0 in netlist.conditions:  # The constant has no variable, and implies everything.
        return netlist.with_conditions([0])
    yield bid._replace(ask=encoding)
    clauses, literals = as_definitions(netlist)
    if BYTES_PER_LITERAL * sum(map(len, clauses)) > memory // 2:
        return netlist
    from pysat.solvers import Cadical195

    conditions = [(condition, literals[condition]) for condition in ordered_conditions(netlist)]
    with Cadical195(bootstrap_with=clauses) as solver:
        # In the main thread, PySAT would take Ctrl-C for itself.
        team = Team(lambda stop: _Prover(solver, conditions, stop), most=1)
        prover = team.tools
        while prover.waiting and (work := encoding + work_done(solver)) < most_work:
            yield bid._replace(spent=bid.spent + work, ask=_TURN)
            team.map(_Prover.go_on, [work_done(solver) + _TURN])
    return netlist.with_conditions([*prover.kept, *(c for c, _ in prover.waiting)])


class _Prover:
    """The solver holds the gates and the conditions so far, and is asked if the next can fail."""

    def __init__(self, solver: Any, conditions: list[tuple[int, int]], stop: Flag) -> None:
        self._solver, self._stop, self._slices = solver, stop, 0
        self.waiting = deque(conditions)
        self.kept: list[int] = []

    def go_on(self, most_work: float) -> None:
        while self.waiting and work_done(self._solver) < most_work and not self._stop[0]:
            condition, literal = self.waiting[0]
            self._solver.conf_budget(SLICE_CONFLICTS)
            can_fail = self._solver.solve_limited([-literal])
            self._slices += 1
            if can_fail is None and self._slices < _SLICES_A_CONDITION:
                continue
            if can_fail is not False:
                self.kept.append(condition)
            self._solver.add_clause([literal])
            self.waiting.popleft()
            self._slices = 0
