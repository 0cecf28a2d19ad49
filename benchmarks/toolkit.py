"""Counting, listing and MaxSAT, each beside PySAT doing the same job classically."""

from __future__ import annotations

import random
from collections.abc import Callable
from statistics import median
from typing import NamedTuple

from pysat.examples.rc2 import RC2Stratified
from pysat.formula import WCNF
from pysat.solvers import Solver

import satgrover as sg
from benchmarks.common import public_file, table, timed, verdict

SEEDS = (1, 2, 3)
COVERAGE_RUNS = 100


class Trial(NamedTuple):
    seconds: float
    queries: int
    right: bool
    baseline_seconds: float


def run() -> str:
    sg.count([[1]]), sg.solve([[1]]), sg.maxsat([[1]])  # Imports are left out.
    jobs: list[tuple[str, int, Callable[[int], Trial]]] = [
        ("`count`, uf50-03 (1,362 models), to 5%", 10, _count),
        ("`solve --all`, uf20-02 (29 models)", 5, _list),
        ("`maxsat`, 16 variables, 100 clauses", 30, lambda seed: _maxsat(seed, 1)),
        ("The same, weights 1 to 100", 30, lambda seed: _maxsat(seed, 100)),
    ]
    rows = []
    for name, target, job in jobs:
        trials = [job(seed) for seed in SEEDS]
        slowest, right = max(t.seconds for t in trials), sum(t.right for t in trials)
        rows.append(
            [
                name,
                f"{right} of {len(trials)}",
                f"{median(t.queries for t in trials):,}",
                f"{median(t.baseline_seconds for t in trials):.3f}",
                f"{slowest:.2f}",
                f"under {target} s",
                verdict(slowest < target and right == len(trials)),
            ]
        )
    header = ["Job", "Right", "Oracle queries", "PySAT, s", "Simulated, s", "Target", "Verdict"]
    held = _coverage()
    return (
        f"Each job runs with {len(SEEDS)} seeds on the exact sampler, imports left out. The "
        "simulated time is the slowest of them; queries and PySAT's time are medians. PySAT gives "
        "the right answer and the baseline: CaDiCaL lists the models with blocking clauses, and "
        "RC2 optimises. Each seed of `maxsat` has its own random 3-SAT formula, and its time "
        "includes RC2's confirmation.\n\n"
        f"{table(header, rows)}\n\n"
        f"At confidence 0.95, the interval of `count` held the 1,362 models of uf50-03 in {held} "
        f"of {COVERAGE_RUNS} runs: {verdict(held >= 0.95 * COVERAGE_RUNS)}."
    )


def _models(formula: sg.Formula) -> list[list[int]]:
    with Solver(name="cadical195", bootstrap_with=formula.clauses) as solver:
        return sorted(solver.enum_models())


def _count(seed: int) -> Trial:
    path = public_file("satlib/uf50-03.cnf")
    baseline, truth = timed(lambda: len(_models(sg.read_dimacs(path))))
    seconds, result = timed(lambda: sg.count(path, epsilon=0.05, seed=seed))
    right = result.low <= truth <= result.high and abs(result.estimate - truth) <= 0.05 * truth
    return Trial(seconds, result.oracle_queries, right, baseline)


def _list(seed: int) -> Trial:
    path = public_file("satlib/uf20-02.cnf")
    baseline, truth = timed(lambda: _models(sg.read_dimacs(path)))
    seconds, result = timed(lambda: sg.solve(path, all_models=True, seed=seed))
    return Trial(seconds, result.oracle_queries, result.models == truth, baseline)


def _maxsat(seed: int, heaviest: int) -> Trial:
    rng, instance = random.Random(seed), WCNF()
    for clause in sg.random_ksat(16, 100, seed=seed).clauses:
        instance.append(list(clause), weight=rng.randint(1, heaviest))
    seconds, result = timed(lambda: sg.maxsat(instance, seed=seed))
    with RC2Stratified(instance) as solver:
        baseline, _ = timed(solver.compute)
        return Trial(seconds, result.oracle_queries, result.cost == solver.cost, baseline)


def _coverage() -> int:
    formula = sg.read_dimacs(public_file("satlib/uf50-03.cnf"))
    truth, oracle = len(_models(formula)), sg.compile_oracle(formula, "textbook")
    sampler = sg.ExactSampler(seed=1)
    results = (sg.count(formula, oracle=oracle, sampler=sampler) for _ in range(COVERAGE_RUNS))
    return sum(result.low <= truth <= result.high for result in results)
