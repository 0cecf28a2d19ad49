"""List a problem's solutions with PySAT, within a budget of counted work."""

from __future__ import annotations

from typing import NamedTuple

from satgrover.problem.builder import Builder
from satgrover.problem.cnf import as_gates, problem_as_cnf
from satgrover.problem.formula import negated
from satgrover.problem.problem import Bits, Problem
from satgrover.support.runtime.isolation import call_isolated

SOLVER = "glucose4"

_CONFLICTS, _PROPAGATIONS = 30_000, 5_000_000  # A second or two, whichever ends first.


class Listing(NamedTuple):
    """Solutions as search bits, and whether the solver has proved that there are no others."""

    solutions: list[Bits]
    complete: bool


def list_some(problem: Problem, most: int) -> Listing:
    """Up to `most` solutions. The same problem always gives the same ones."""
    return call_isolated(_list, problem, most)


def every_string_is_marked(problem: Problem) -> bool:
    """Whether PySAT proves within the budget that no string breaks a constraint."""
    problem = as_gates(problem)
    built = Builder(problem.num_search, problem.gates)
    broken = built.any_of(*(built.all_of(*negated(clause)) for clause in problem.clauses))
    opposite = Problem(problem.num_search, tuple(built.gates), ((broken,),), ())
    return list_some(opposite, 1) == Listing([], complete=True)


def _list(problem: Problem, most: int) -> Listing:
    from pysat.solvers import Solver

    size, found = problem.num_search, list[Bits]()
    clauses = problem_as_cnf(problem).clauses
    if () in clauses:
        return Listing([], True)
    with Solver(name=SOLVER, bootstrap_with=clauses) as solver:
        solver.conf_budget(_CONFLICTS)
        solver.prop_budget(_PROPAGATIONS)
        while len(found) < most and (verdict := solver.solve_limited()):
            values = solver.get_model()[:size]
            found.append((*(int(i > 0) for i in values), *[0] * (size - len(values))))
            solver.add_clause([-v if bit else v for v, bit in enumerate(found[-1], 1)])
    return Listing(found, verdict is False)
