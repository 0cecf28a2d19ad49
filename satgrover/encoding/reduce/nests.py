"""Expression trees ("nests") of gates over a formula's variables, and their truth tables.

A truth table over k variables is an integer of 2^k bits. Bit r is the value on the row in which
variable i has the value of bit i of r.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from satgrover.problem.builder import Builder
from satgrover.problem.formula import renamed
from satgrover.problem.gate import Gate, GateKind, gate_value
from satgrover.support.runtime.deadline import paced


class Nest(NamedTuple):
    """A gate whose inputs are literals or further nests, and whose output may be inverted."""

    kind: GateKind
    inputs: tuple[int | Nest, ...]
    inverted: bool = False

    def __neg__(self) -> Nest:
        return self._replace(inverted=not self.inverted)

    def variables(self) -> set[int]:
        """The variables that it reads."""
        parts = ({abs(i)} if isinstance(i, int) else i.variables() for i in self.inputs)
        return set().union(*parts)

    def over(self, images: Mapping[int, int]) -> Nest:
        """The same nest with its variables renamed."""
        inputs = (
            renamed([i], images)[0] if isinstance(i, int) else i.over(images)
            for i in paced(self.inputs)
        )
        return self._replace(inputs=tuple(inputs))

    def build(self, built: Builder) -> int:
        """Add its gates, taking its literals as signals, and return a new signed signal."""
        inputs = tuple(i if isinstance(i, int) else i.build(built) for i in paced(self.inputs))
        signal = built.gate(Gate(self.kind, inputs))
        return -signal if self.inverted else signal

    def table(self, literals: Mapping[int, int], full: int) -> int:
        """Its truth table, given that of each literal and that of the constant 1."""
        parts = [
            literals[i] if isinstance(i, int) else i.table(literals, full) for i in self.inputs
        ]
        table = gate_value(self.kind, parts) & full
        return table ^ full if self.inverted else table


def all_rows(size: int) -> int:
    """The table of the constant 1."""
    return (1 << (1 << size)) - 1


@cache
def columns(size: int) -> dict[int, int]:
    """The table of each literal of the variables 1..`size`."""
    tables = {}
    for place in range(size):
        zeros = all_rows(place)
        for higher in range(place + 1, size):
            zeros |= zeros << (1 << higher)
        tables[-place - 1], tables[place + 1] = zeros, zeros << (1 << place)
    return tables


def cofactor(table: int, size: int, literal: int) -> int:
    """The table with a literal taken as true, whatever the row says."""
    half, distance = table & columns(size)[literal], 1 << abs(literal) - 1
    return half | (half >> distance if literal > 0 else half << distance)


def either_way(table: int, size: int, variable: int) -> int:
    """The rows on which the table is 1 for some value of the variable."""
    return cofactor(table, size, variable) | cofactor(table, size, -variable)
