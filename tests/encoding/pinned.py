"""Seeded formulas, and digests of what the reductions and the guides make of them."""

import hashlib
import random
from itertools import combinations

import satgrover as sg
from benchmarks.shapes import SHAPES
from satgrover.encoding.interface import Context
from satgrover.encoding.ppz.guiding import guided
from satgrover.encoding.reduce.reduction import reduce_formula
from satgrover.migrations.first_reduction import FirstReduction
from satgrover.problem.problem import Problem


def reduce_as_released(formula):
    """Release 1.0.0 read clauses alone."""
    formula = sg.Formula(formula.clauses, formula.num_variables)
    return FirstReduction().apply(Problem.from_formula(formula), Context())


PASSES = {
    "released": reduce_as_released,
    "reduce": reduce_formula,
    "codes": lambda f: reduce_formula(f, recode=True),
    "recode": lambda f: reduce_formula(f, recode=True, one_way=True),
    "sweep": lambda f: guided(Problem.from_formula(f), "sweep", f.projection or ()),
    "propagate": lambda f: guided(Problem.from_formula(f), "propagate", f.projection or ()),
    "recode, sweep": lambda f: guided(reduce_formula(f, one_way=True), "sweep"),
}


def mixed(seed, size, widths):
    """Clauses, XORs, bounds and groups. It shares no generator, so that it never changes."""
    rng = random.Random(seed)

    def literals(count):
        return [rng.choice((v, -v)) for v in rng.sample(range(1, size + 1), count)]

    clauses = [literals(rng.choice(widths)) for _ in range(rng.randint(size // 3, 2 * size))]
    xors = [literals(rng.randint(3, 6)) for _ in range(rng.choice((0, 0, 2, 5)))]
    at_most = [(literals(6), rng.randint(1, 4)) for _ in range(rng.choice((0, 0, 1)))]
    for _ in range(rng.choice((0, 1, 2))):
        clauses.append(group := literals(rng.randint(3, 6)))
        if rng.random() < 0.5:
            at_most.append((group, 1))
        else:
            clauses += [[-a, -b] for a, b in combinations(group, 2)]
    shown = rng.choice((None, None, range(1, size // 2)))
    return sg.Formula(clauses, size, xors=xors, at_most=at_most, projection=shown)


FAMILIES = {
    "small": lambda: [mixed(seed, 8 + seed % 12, (2, 3, 3, 3, 4, 5)) for seed in range(60)],
    "3-SAT": lambda: [sg.random_ksat(n, n * 426 // 100, seed=n) for n in (10, 20, 30, 40)],
    "shapes": lambda: [shape(n) for shape in SHAPES for n in (16, 41)],
    "wide": lambda: [
        *(mixed(seed, 130, (2, 3, 3, 3, 4, 20, 70, 120)) for seed in range(4)),
        *(shape(220) for shape in SHAPES),
    ],
}


def digest(family, name):
    """It covers what a journal records: the register's names, and the decoder."""
    running = hashlib.sha256()
    for formula in FAMILIES[family]():
        p = PASSES[name](formula)
        bounds = list(map(tuple, p.at_most))
        running.update(repr((p.bit_names, p.gates, p.sources, p.clauses, p.xors, bounds)).encode())
    return running.hexdigest()[:12]
