"""Encode a netlist as CNF with the same number of models."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from satgrover.counting.netlist import ALWAYS, Netlist
from satgrover.support.runtime.deadline import check_deadline, paced

# Wider than this, a shared AND of inputs is named once and not written out in each clause.
_COPIED_LITERALS = 16


class Cnf(NamedTuple):
    """Clauses of signed variables. The inputs come first, and fix the value of every other.

    Attributes:
        guards: For some inputs, literals of which one holds wherever a gate depends on that input.
            So changing inputs whose guards all fail changes no other variable.
    """

    variables: int
    clauses: list[list[int]]
    guards: dict[int, list[int]]


def as_clauses(netlist: Netlist, with_guards: bool = False) -> Cnf:
    """Tseitin's encoding, with nested ANDs merged, so that a clause comes back as itself."""
    encoder = _Encoder(netlist)
    clauses = [encoder.condition(literal) for literal in paced(netlist.conditions)]
    guards = {
        variable: list(map(encoder.signed, own))
        for variable, own in (input_guards(netlist) if with_guards else {}).items()
    }
    clauses = _without_tautologies(clauses + encoder.definitions())
    return Cnf(encoder.variables, clauses, guards)


def as_definitions(netlist: Netlist) -> tuple[list[list[int]], dict[int, int]]:
    """Clauses that only define the gates, and the signed variable of each condition."""
    encoder = _Encoder(netlist)
    literals = {condition: encoder.signed(condition) for condition in paced(netlist.conditions)}
    return _without_tautologies(encoder.definitions()), literals


def input_guards(netlist: Netlist) -> dict[int, list[int]]:
    """Return the guards of each input that has them: literals, one of which holds if it matters."""
    found: defaultdict[int, dict[int, None]] = defaultdict(dict)
    checks = [(False, condition, ALWAYS) for condition in netlist.conditions]
    for gate in paced([*netlist.gates, *checks]):
        for variable, guard in netlist.reads(gate):
            found[variable][guard] = None
    return {variable: list(own) for variable, own in found.items() if ALWAYS not in own}


def _without_tautologies(clauses: list[list[int]]) -> list[list[int]]:
    return [clause for clause in paced(clauses) if len(set(map(abs, clause))) == len(clause)]


class _Encoder:
    def __init__(self, netlist: Netlist) -> None:
        self._width, self._gates = netlist.width, netlist.gates
        self._uses = Counter(
            literal >> 1 for _, *operands in paced(self._gates) for literal in operands
        )
        self._uses.update(literal >> 1 for literal in netlist.conditions)
        self._cubes = self._small_cubes()
        self._named: list[int] = []
        self._variables: dict[int, int] = {}

    @property
    def variables(self) -> int:
        return self._width + len(self._named)

    def definitions(self) -> list[list[int]]:
        """Return the defining clauses of every gate that has been given a variable."""
        clauses = []
        for signal in self._named:  # The list grows as definitions name further gates.
            check_deadline()
            clauses += self._definition(signal)
        return clauses

    def _small_cubes(self) -> dict[int, list[int]]:
        """Map each literal that is an AND of a few signed inputs to those inputs."""
        cubes = {2 * v + (s < 0): [s * v] for v in range(1, self._width + 1) for s in (1, -1)}
        for signal, (is_xor, left, right) in enumerate(paced(self._gates)):
            if not is_xor and left in cubes and right in cubes:
                cube = cubes[left] + cubes[right]
                if len(cube) <= _COPIED_LITERALS:
                    cubes[2 * signal] = cube
        return cubes

    def condition(self, literal: int) -> list[int]:
        if literal == 0:
            return []
        if literal & 1 and self._is_and(literal >> 1):
            return [-operand for operand in self._operands(literal >> 1)]
        return [self.signed(literal)]

    def _definition(self, signal: int) -> list[list[int]]:
        output = self._variables[signal]
        if self._is_and(signal):
            operands = self._operands(signal)
            return [[output, *(-o for o in operands)], *([-output, o] for o in operands)]
        a, b = map(self.signed, self._gates[signal][1:])
        return [[-output, a, b], [-output, -a, -b], [output, -a, b], [output, a, -b]]

    def _is_and(self, signal: int) -> bool:
        return signal > self._width and not self._gates[signal][0]

    def _operands(self, signal: int) -> list[int]:
        found, pending = [], list(self._gates[signal][1:])
        while pending:
            literal = pending.pop()
            if literal in self._cubes:
                found += self._cubes[literal]
            elif not literal & 1 and self._is_and(literal >> 1) and self._uses[literal >> 1] == 1:
                pending += self._gates[literal >> 1][1:]
            else:
                found.append(self.signed(literal))
        return list(dict.fromkeys(found))

    def signed(self, literal: int) -> int:
        variable = signal = literal >> 1
        if signal > self._width:
            if signal not in self._variables:
                self._named.append(signal)
                self._variables[signal] = self.variables
            variable = self._variables[signal]
        return -variable if literal & 1 else variable
