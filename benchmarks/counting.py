"""The exact sampler's whole `solve`, beside the time that Ganak takes only to count."""

from __future__ import annotations

import os
from collections.abc import Iterator
from statistics import geometric_mean

import satgrover as sg
from benchmarks.common import public_file, table, timed
from benchmarks.encodings import encoded, queens
from benchmarks.formulas import satisfiable
from satgrover.counting.bitsliced import LANES
from satgrover.counting.dpll import SEARCH
from satgrover.solvers.ganak import count_models
from satgrover.support.extras import has_extra
from satgrover.support.jit.kernels import load_kernels
from satgrover.support.runtime.isolation import call_isolated

GANAK_SECONDS = 30
# Clause width, variables and clauses.
SHAPES = (
    (3, 60, 120),
    (3, 70, 210),
    (3, 100, 300),
    (3, 100, 350),
    (3, 150, 600),
    (3, 225, 958),
    (5, 45, 950),
    (7, 28, 2458),
)


def warm_up() -> None:
    """Leave imports, the child process and the kernels out of every figure."""
    load_kernels(LANES), load_kernels(SEARCH)
    sg.solve(satisfiable(60, 1, 150)[0], seed=1)


def solve_seconds(formula: sg.Formula, **options: object) -> float:
    """Wall time of a `solve` that finds a model."""
    seconds, result = timed(lambda: sg.solve(formula, seed=1, **options))
    assert result.status == "SAT"
    return seconds


def on_one_core(formula: sg.Formula, **options: object) -> float:
    """The same, with this process held to one core."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(cores)])
    try:
        return solve_seconds(formula, **options)
    finally:
        os.sched_setaffinity(0, cores)


def ganak_seconds(formula: sg.Formula) -> float:
    """Wall time of Ganak's count, which must be the sampler's; at most `GANAK_SECONDS`."""
    call_isolated(count_models, sg.Formula([[1]]))  # Starts the child process.
    try:
        seconds, count = timed(lambda: call_isolated(count_models, formula, seconds=GANAK_SECONDS))
    except sg.TimeLimitError:
        return GANAK_SECONDS
    oracle = sg.compile_oracle(formula, "textbook")
    state = sg.ExactSampler().state(sg.grover_circuit(oracle, 1))
    unused = formula.num_variables - len(oracle.search_qubits)
    assert count >> unused in [group.size for group in state.classes]
    return seconds


def _formulas() -> Iterator[tuple[str, sg.Formula]]:
    for width, variables, clauses in SHAPES:
        name = f"Random {width}-SAT, {variables} variables, {clauses:,} clauses"
        yield name, satisfiable(variables, 1, clauses, width)[0]
    yield "11 queens", encoded(queens(11), "pairwise", projected=False)
    if file := public_file("satlib/uf250-02.cnf"):
        yield file.stem, sg.read_dimacs(file)


def run() -> str:
    if not has_extra("ganak") or not hasattr(os, "sched_setaffinity"):
        return "This benchmark needs Linux and the `ganak` extra."
    warm_up()
    rows, gains, lone_gains = [], [], []
    for name, formula in _formulas():
        ours, alone, theirs = solve_seconds(formula), on_one_core(formula), ganak_seconds(formula)
        gains.append(theirs / ours), lone_gains.append(theirs / alone)
        over = "over " if theirs == GANAK_SECONDS else ""
        ganak = [f"{over}{theirs:.2f}", f"{over}{theirs / ours:.1f}"]
        rows.append([name, f"{ours:.2f}", f"{alone:.2f}", *ganak])
    header = ["Formula", "`solve`, s", "On one core, s", "Ganak, s", "Ganak / `solve`"]
    return f"""
Wall time in one process, each run once. `solve` compiles the oracle, lifts its gates, counts, runs
the loop and checks the model; Ganak, on one thread and with its defaults, only counts the clauses.
Imports and the compiling of kernels are left out. Ganak is stopped at {GANAK_SECONDS} s, which
is then taken as its time; wherever it finished, the two counts agreed. A random formula is the
first satisfiable one of its shape.

{table(header, rows)}

In the geometric mean `solve` is {geometric_mean(gains):.1f} times as fast, and on one core
{geometric_mean(lone_gains):.1f} times. Ganak is built for large, structured formulas, and this
table says nothing about those. On some the sampler hands over to it, as the next section shows.
"""
