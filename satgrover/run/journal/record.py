"""What a journal records of a run.

The passes, the compiler and the schedules change from release to release, and paid results must
outlive them. So a journal holds the whole problem that was searched, which says what its bits
decode to. A stored job is used whenever it was asked for in the same way, whatever its circuit was.
"""

from __future__ import annotations

import hashlib
import json
from typing import Any, get_args

from satgrover.backends.google.limits import DEFAULT_SHOTS
from satgrover.grover.circuit import GroverCircuits
from satgrover.grover.digests import digests, preparation_digest
from satgrover.oracle.oracle import Oracle
from satgrover.problem.formula import AtMost, Formula
from satgrover.problem.gate import Gate, GateKind
from satgrover.problem.problem import Problem
from satgrover.run.options import Options
from satgrover.run.task import Task

_CONSTRAINTS = ("num_search", "gates", "clauses", "xors", "at_most")
_DECODING = ("sources", "readings", "names", "projection", "many_to_one")


def subject_of(task: Task) -> str:
    """A digest of the formula. That of plain CNF must stay as release 1.0.0 made it."""
    formula = task.formula
    parts: list[object] = [formula.num_variables, formula.clauses]
    if formula.xors or formula.at_most:
        parts += [formula.xors, tuple(map(tuple, formula.at_most))]
    if formula.projection is not None and task.problem.projection is not None:
        parts.append(formula.projection)
    return hashlib.sha256(repr(tuple(parts)).encode()).hexdigest()


def deciding_options(options: Options, projected: bool = False) -> dict[str, Any]:
    """The options that decide which circuits are run for a problem, as JSON values."""
    schedule, oracle, preparation = options.schedule, options.oracle, options.preparation
    named: object = oracle
    if isinstance(oracle, Oracle):  # Only a caller's own has to stay as it is.
        own = oracle.problem is None and oracle.strategy != "marked"
        named = digests(GroverCircuits(oracle))[1:2] if own else oracle.strategy
    return {
        "projected": projected,
        "oracle": named,
        "max_qubits": options.max_qubits,
        "preparation": None if preparation is None else preparation_digest(preparation),
        "least_success": schedule.least_success and float(schedule.least_success),
        "schedule": schedule.kind,
        "solutions": schedule.solutions,
        "iterations": schedule.iterations,
        "growth": schedule.growth,
        "shots": options.shots or DEFAULT_SHOTS,
    }


def problem_to_json(problem: Problem) -> dict[str, Any]:
    """A problem's constraints, and how its bits decode."""
    parts = {name: getattr(problem, name) for name in (*_CONSTRAINTS, *_DECODING)}
    return dict(json.loads(json.dumps(parts)))


def problem_from_json(stored: Any, formula: Formula) -> Problem | None:
    """The inverse of `problem_to_json`; None if that cannot be a problem of this formula."""
    try:
        parts = {name: _as_tuples(stored[name]) for name in (*_CONSTRAINTS, *_DECODING)}
        parts["gates"] = tuple(map(Gate._make, parts["gates"]))
        parts["at_most"] = tuple(map(AtMost._make, parts["at_most"]))
        problem = Problem(**parts)
        size, variables = problem.num_search, formula.num_variables
        # Each of these refuses what is no literal, or lies past the last signal or variable.
        for last, gate in enumerate(problem.gates, size):
            Formula([gate.inputs], last)
        sources = [[source for source in problem.sources if source]]
        signals = size + len(problem.gates)
        Formula([*problem.clauses, *sources], signals, xors=problem.xors, at_most=problem.at_most)
        Formula(problem.readings, variables, projection=problem.projection)
        known = all(gate.kind in get_args(GateKind) for gate in problem.gates)
    except (KeyError, TypeError, ValueError):
        return None
    return problem if known and len(problem.sources) == variables else None


def _as_tuples(value: Any) -> Any:
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value
