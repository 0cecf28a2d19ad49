"""Have a clause-learning solver list the members, blocking each.

Learning gets through structure that defeats the other engines, but each member costs a call. So
this suits functions with few members, and above all those with none. An input that a member leaves
unread is held at 0, so that one call finds all the members that differ only there.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from satgrover.counting.bitsliced.code import UNREAD
from satgrover.counting.cadical import BYTES_PER_LITERAL, SLICE_CONFLICTS, work_done
from satgrover.counting.cnf import Cnf
from satgrover.counting.counter import MILLISECOND, Bid, Engine
from satgrover.counting.cubes import Listed
from satgrover.counting.function import Function
from satgrover.counting.thread_pool import Flag, Team
from satgrover.support.runtime.deadline import paced

_VALUE_WORK, _LITERAL_WORK = 400, 300
_FIRST_TURN, _LONGEST_TURN = 15 * MILLISECOND, 500 * MILLISECOND
# A small, tight formula has a good chance of being listed sooner than Numba is loaded.
_SMALL_LITERALS, _FEW_MODELS_BITS, _EARLY_WORK = 1_400, 19, 150 * MILLISECOND
_EARLY_HANDICAP, _STRUCTURED_HANDICAP, _HANDICAP = 2, 6, 32
_FEW_CUBES = 100


def by_listing(function: Function, memory: int) -> Engine:
    """The engine. It cannot tell how far it is."""
    encoding = function.encoding_work + _LITERAL_WORK * function.netlist.size
    yield Bid(0, encoding, 4 * function.depth_handicap)
    cnf = function.cnf
    literals = sum(map(len, cnf.clauses))
    is_promising = literals <= _SMALL_LITERALS and _expected_bits(cnf) <= _FEW_MODELS_BITS

    def bid(spent: int, ask: int, cubes: int) -> Bid:
        if is_promising and spent + ask < _EARLY_WORK:
            return Bid(spent, ask, _EARLY_HANDICAP)
        handicap = _STRUCTURED_HANDICAP if function.has_gates and cubes < _FEW_CUBES else _HANDICAP
        return Bid(spent, ask, handicap * function.depth_handicap)

    turn = bid(0, _FIRST_TURN + _LITERAL_WORK * literals, 0)
    yield turn
    from pysat.solvers import Cadical195

    room = memory // 2 - BYTES_PER_LITERAL * literals
    if room < 0:
        raise MemoryError
    with Cadical195(bootstrap_with=paced(cnf.clauses)) as solver:
        # In the main thread, PySAT would take Ctrl-C for itself.
        team = Team(lambda stop: _Lister(solver, cnf, function.width, stop), most=1)
        lister = team.tools
        while not team.map(_Lister.go_on, [turn.spent + turn.ask])[0]:
            if len(lister.cubes) * (6 * len(lister.inputs) + BYTES_PER_LITERAL) > room:
                raise MemoryError
            turn = bid(lister.work, min(lister.work // 2, _LONGEST_TURN), len(lister.cubes))
            yield turn
    return Listed(function.width, lister.inputs, [np.frombuffer(c, np.int8) for c in lister.cubes])


class _Lister:
    def __init__(self, solver: Any, cnf: Cnf, width: int, stop: Flag) -> None:
        self._solver, self._cnf, self._stop = solver, cnf, stop
        solver.append_formula([[-variable, *guards] for variable, guards in cnf.guards.items()])
        self.inputs = sorted(
            {abs(i) for clause in paced(cnf.clauses) for i in clause if abs(i) <= width}
        )
        self.cubes: list[bytes] = []
        self.work = 0

    def go_on(self, most_work: float) -> bool:
        """Whether the list is complete."""
        while self.work < most_work and not self._stop[0]:
            self._solver.conf_budget(SLICE_CONFLICTS)
            if (verdict := self._solver.solve_limited()) is False:
                return True
            if verdict:
                model = self._solver.get_model()
                self.cubes.append(cube := bytes(self._value(v, model) for v in self.inputs))
                read = (pair for pair in zip(self.inputs, cube, strict=True) if pair[1] != UNREAD)
                self._solver.add_clause([-v if value else v for v, value in read])
            values = (self._cnf.variables + 1) * len(self.cubes)
            self.work = work_done(self._solver) + _VALUE_WORK * values
        return False

    def _value(self, variable: int, model: list[int]) -> int:
        guards = self._cnf.guards.get(variable)
        if guards and not any(model[abs(guard) - 1] == guard for guard in guards):
            return UNREAD
        return model[variable - 1] > 0


def _expected_bits(cnf: Cnf) -> float:
    """The logarithm of the number of models that random clauses of these widths would have."""
    used = {abs(literal) for clause in cnf.clauses for literal in clause}
    return len(used) + sum(math.log2(1 - 0.5 ** max(len(clause), 1)) for clause in cnf.clauses)
