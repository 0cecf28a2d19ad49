"""Writing any input as an AIGER circuit, whose one output is 1 on its models."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

from satgrover.formats.loader import Source, load
from satgrover.problem.cnf import as_gates
from satgrover.problem.expression import Expression
from satgrover.problem.marked import Marked
from satgrover.problem.problem import Problem
from satgrover.support.files import PathLike, as_path, write_whole
from satgrover.support.runtime.deadline import paced


def write_aiger(formula: Source, path: PathLike) -> None:
    """Write a circuit with an input for each variable: binary if `path` ends in .aig, else text."""
    source = load(formula)
    if isinstance(source, Expression):
        problem = source.problem
    else:
        problem = (
            source.as_logic()[1] if isinstance(source, Marked) else Problem.from_formula(source)
        )
    circuit = _Circuit(as_gates(problem))
    binary = as_path(path).suffix.lower() == ".aig"
    inputs, ands = problem.num_search, circuit.ands
    lines = [f"{'aig' if binary else 'aag'} {inputs + len(ands)} {inputs} 0 1 {len(ands)}"]
    if binary:
        lines.append(str(circuit.output))
        packed = b"".join(
            _packed(gate - high) + _packed(high - low) for gate, high, low in paced(ands)
        )
    else:
        lines += map(str, [*range(2, 2 * inputs + 1, 2), circuit.output])
        lines += (" ".join(map(str, row)) for row in paced(ands))
        packed = b""
    symbols = [f"i{index} {name}" for index, name in enumerate(problem.names or ())]
    write_whole(path, _text(lines) + packed + _text(symbols))


class _Circuit:
    """AND gates over AIGER's literals, where XOR with 1 negates."""

    def __init__(self, problem: Problem) -> None:
        self._inputs = problem.num_search
        self._literals = list(range(0, 2 * self._inputs + 1, 2))
        self.ands: list[tuple[int, int, int]] = []
        for gate in paced(problem.gates):
            self._literals.append(reduce(self._differ, map(self._cube, gate.cubes()), 0))
        held = [self._cube(-signal for signal in clause) ^ 1 for clause in paced(problem.clauses)]
        self.output = reduce(self._both, paced(held), 1)

    def _cube(self, signals: Iterable[int]) -> int:
        return reduce(self._both, (self._literals[abs(s)] ^ (s < 0) for s in signals), 1)

    def _differ(self, a: int, b: int) -> int:
        return self._both(self._both(a, b ^ 1) ^ 1, self._both(a ^ 1, b) ^ 1) ^ 1

    def _both(self, a: int, b: int) -> int:
        low, high = sorted((a, b))
        if low < 2:
            return high if low else 0
        self.ands.append((2 * (self._inputs + len(self.ands) + 1), high, low))
        return self.ands[-1][0]


def _packed(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _packed(number >> 7)


def _text(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()
