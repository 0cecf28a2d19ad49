"""See when the variables before one always force it, so that it needs no coin."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from satgrover.problem.formula import Clause

_WIDEST_TRUTH_TABLE = 6


class Coverage:
    """The antecedents ("bodies") that force one variable either way, as its clauses close.

    A clause closes when all but one of its variables are placed in the order.
    Bodies of one literal are taken as false, since the variable is forced otherwise, and the longer
    ones are shortened by that. Such a body closes as soon as its variable is placed, and so no
    later than any body that it shortens. Each body is therefore looked at once.
    """

    def __init__(self) -> None:
        self._false: set[int] = set()
        self._rest: set[frozenset[int]] = set()
        self._variables: set[int] = set()

    def completed_by(self, bodies: Sequence[Clause]) -> bool:
        """Add the bodies that one variable closed. Whether some body now visibly must hold."""
        false, before = self._false, len(self._rest)
        units = [body[0] for body in bodies if len(body) == 1]
        false.update(units)
        if any(-literal in false for literal in units):
            return True
        for body in filter(false.isdisjoint, bodies):
            if not (left := frozenset(i for i in body if -i not in false)):
                return True
            if len(self._variables) <= _WIDEST_TRUTH_TABLE:
                self._variables.update(map(abs, left))
                self._rest.add(left)
        return len(self._rest) > before and self._table_is_full()

    def _table_is_full(self) -> bool:
        rest = self._rest
        if len(self._variables) > _WIDEST_TRUTH_TABLE or sum(0.5 ** len(b) for b in rest) < 1:
            return False
        rows = product(*((variable, -variable) for variable in self._variables))
        return all(any(body.issubset(row) for body in rest) for row in rows)
