"""A formula's model count, from Ganak. Only ending its process stops it, so call it isolated."""

from __future__ import annotations

from satgrover.problem.cnf import as_cnf
from satgrover.problem.formula import Formula, largest_variable, plain_clauses
from satgrover.solvers.dense import dense_clauses
from satgrover.support.extras import require_extra
from satgrover.support.ganak import ganak_count


def count_models(formula: Formula) -> int:
    """The number of models over all of a formula's variables, used or not."""
    require_extra("ganak", "a count of models")
    formula = as_cnf(formula)
    clauses = dense_clauses(plain_clauses(formula.clauses))
    used = largest_variable(clauses)
    return ganak_count(used, clauses) << (formula.num_variables - used)
