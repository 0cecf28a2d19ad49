"""AllSAT: a CDCL solver finds the models one by one, and a blocking clause excludes each.

Clause learning gets through structure that defeats the other counters, but each model costs a call.
So this suits functions with few models, and above all those with none. An input that does not
matter in a model is held at 0, so that one call finds all the models that differ only there.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from satgrover.counting.bitsliced.code import UNREAD
from satgrover.counting.cadical import BYTES_PER_LITERAL, advance, solve_briefly, work_done
from satgrover.counting.cnf import Cnf
from satgrover.counting.counter import MILLISECOND, CounterRun, SliceRequest
from satgrover.counting.cubes import CubeList
from satgrover.counting.function import Function
from satgrover.support.runtime.deadline import paced

_VALUE_WORK, _LITERAL_WORK = 400, 300
_FIRST_SLICE, _LONGEST_SLICE = 15 * MILLISECOND, 500 * MILLISECOND
# A small, tight formula has a good chance of being listed sooner than Numba is loaded.
_SMALL_LITERALS, _FEW_MODELS_BITS, _EARLY_WORK = 1_400, 19, 150 * MILLISECOND
_EARLY_PENALTY, _STRUCTURED_PENALTY, _PENALTY = 2, 6, 32
_FEW_CUBES = 100


def by_allsat(function: Function, memory: int) -> CounterRun:
    """Count by AllSAT. It has no estimate of its remaining work."""
    encoding = function.encoding_work + _LITERAL_WORK * function.netlist.size
    yield SliceRequest(0, encoding, 4 * function.depth_penalty)
    cnf = function.cnf
    literals = sum(map(len, cnf.clauses))
    is_promising = literals <= _SMALL_LITERALS and _expected_bits(cnf) <= _FEW_MODELS_BITS

    def request(spent: int, size: int, cubes: int) -> SliceRequest:
        if is_promising and spent + size < _EARLY_WORK:
            return SliceRequest(spent, size, _EARLY_PENALTY)
        penalty = _STRUCTURED_PENALTY if function.has_gates and cubes < _FEW_CUBES else _PENALTY
        return SliceRequest(spent, size, penalty * function.depth_penalty)

    latest = request(0, _FIRST_SLICE + _LITERAL_WORK * literals, 0)
    yield latest
    from pysat.solvers import Cadical195

    room = memory // 2 - BYTES_PER_LITERAL * literals
    if room < 0:
        raise MemoryError
    inputs = sorted({abs(i) for c in paced(cnf.clauses) for i in c if abs(i) <= function.width})
    cubes: list[bytes] = []
    with Cadical195(bootstrap_with=paced(cnf.clauses)) as solver:
        solver.append_formula([[-variable, *guards] for variable, guards in cnf.guards.items()])
        calls = _list_cubes(solver, cnf, inputs, cubes)
        while (work := advance(calls, int(latest.spent), latest.spent + latest.size)) is not None:
            if len(cubes) * (6 * len(inputs) + BYTES_PER_LITERAL) > room:
                raise MemoryError
            yield (latest := request(work, min(work // 2, _LONGEST_SLICE), len(cubes)))
    return CubeList(function.width, inputs, [np.frombuffer(cube, np.int8) for cube in cubes])


def _list_cubes(solver: Any, cnf: Cnf, inputs: list[int], cubes: list[bytes]) -> Iterator[int]:
    """Append every cube of models to `cubes`, and yield the total work after each solver call."""
    while (verdict := solve_briefly(solver)) is not False:
        if verdict:
            model = solver.get_model()
            cubes.append(cube := bytes(_value(cnf, variable, model) for variable in inputs))
            read = (pair for pair in zip(inputs, cube, strict=True) if pair[1] != UNREAD)
            solver.add_clause([-v if value else v for v, value in read])
        yield work_done(solver) + _VALUE_WORK * (cnf.variables + 1) * len(cubes)


def _value(cnf: Cnf, variable: int, model: list[int]) -> int:
    guards = cnf.guards.get(variable)
    if guards and not any(model[abs(guard) - 1] == guard for guard in guards):
        return UNREAD
    return model[variable - 1] > 0


def _expected_bits(cnf: Cnf) -> float:
    """The logarithm of the number of models that random clauses of these widths would have."""
    used = {abs(literal) for clause in cnf.clauses for literal in clause}
    return len(used) + sum(math.log2(1 - 0.5 ** max(len(clause), 1)) for clause in cnf.clauses)
