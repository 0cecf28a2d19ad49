"""Decide a formula with PySAT: Grover's search cannot prove that there is no solution."""

from __future__ import annotations

from satgrover.problem.cnf import as_cnf
from satgrover.problem.formula import Formula
from satgrover.solvers.dense import dense_clauses
from satgrover.support.runtime.isolation import CallTimeoutError, call_isolated
from satgrover.support.runtime.progress import report

PROVER = "cadical195"


def is_satisfiable(formula: Formula, seconds: float) -> bool | None:
    """PySAT's verdict, or None if it has none within `seconds`. Its model is never returned."""
    report("asking PySAT whether there is any solution")
    clauses = dense_clauses(as_cnf(formula).clauses)
    try:
        return call_isolated(_decide, clauses, seconds=seconds)
    except CallTimeoutError:
        return None


def _decide(clauses: list[list[int]]) -> bool:
    from pysat.solvers import Solver

    with Solver(name=PROVER) as solver:
        for clause in clauses:
            solver.add_clause(clause)
        return bool(solver.solve())
