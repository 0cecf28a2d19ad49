"""Random formulas and problems, and what their oracles should mark."""

from itertools import product

import numpy as np

import satgrover as sg
from satgrover.problem.formula import plain_clauses
from satgrover.problem.gate import Gate
from satgrover.problem.problem import Problem
from tests.helpers import oracle_diagonal, truth_table

RULES = {
    "and": all,
    "xor": lambda bits: sum(bits) % 2 == 1,
    "ite": lambda bits: bits[1] if bits[0] else bits[2],
    "maj": lambda bits: sum(bits) > 1,
}


def value_of(gates, bits):
    values = [None, *bits]
    for kind, inputs in gates:
        values.append(RULES[kind]([values[abs(i)] == (i > 0) for i in inputs]))
    return lambda literal: values[abs(literal)] == (literal > 0)


def random_problem(rng):
    """Gates of every kind, with repeated and constant inputs, and clauses that some input meets."""
    size, gates = rng.randint(2, 6), []

    def literals(count):
        top = size + len(gates)
        return tuple(rng.choice((1, -1)) * rng.randint(max(top - 9, 1), top) for _ in range(count))

    for _ in range(rng.randint(1, 30)):
        kind = rng.choice(["and", "and", "xor", "xor", "ite", "maj"])
        count = 3 if kind in ("ite", "maj") else rng.choice([0, 1, 2, 2, 2, 2, 3, 3, 5])
        gates.append(Gate(kind, literals(count)))
    holds = value_of(gates, [rng.random() < 0.5 for _ in range(size)])
    drawn = [literals(rng.choice([1, 1, 2, 4])) for _ in range(rng.randint(1, 14))]
    clauses = plain_clauses(c for c in drawn if any(map(holds, c)) or rng.random() < 0.03)
    return Problem(size, tuple(gates), tuple(clauses), tuple(range(1, size + len(gates) + 1)))


def problem_signs(problem):
    values = (value_of(problem.gates, bits) for bits in product((0, 1), repeat=problem.num_search))
    return [-1 if all(any(map(v, c)) for c in problem.clauses) else 1 for v in values]


def signs(formula):
    return np.where(truth_table(formula), -1, 1)


def mixed_formula(rng, variables, clauses, widths=(2, 3, 3, 3, 4, 4, 5, 7)):
    """Satisfiable, so that a wrong oracle cannot hide behind an all-false function."""
    hidden = [rng.choice((v, -v)) for v in range(1, variables + 1)]
    drawn = []
    while len(drawn) < clauses:
        chosen = rng.sample(range(1, variables + 1), min(rng.choice(widths), variables))
        clause = [rng.choice((v, -v)) for v in chosen]
        drawn += [clause] * bool(set(clause) & set(hidden))
    return sg.Formula(drawn, variables)


def marked_models(oracle):
    strings = product((0, 1), repeat=len(oracle.search_qubits))
    hits = zip(strings, np.isclose(oracle_diagonal(oracle), -1), strict=True)
    return [model for bits, hit in hits if hit for model in oracle.problem.models(bits)]
