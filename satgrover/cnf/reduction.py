from satgrover.cnf.formula import Formula
from satgrover.cnf.problem import Problem


def reduce_formula(formula: Formula) -> Problem:
    raise NotImplementedError
