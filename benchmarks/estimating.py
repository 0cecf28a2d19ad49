"""`estimate` on a large formula, and the pace of our probSAT."""

from __future__ import annotations

import json

import satgrover as sg
from benchmarks.common import satgrover, spread, table
from benchmarks.formulas import satisfiable, saved
from satgrover.solvers.probsat import run_probsat

SEEDS = (1, 2, 3)


def run() -> str:
    rows = [_estimate(), _flips(3, 150), _flips(5, 40), _flips(7, 22)]
    return f"""
Each line is for {len(SEEDS)} random formulas at the threshold: the median, and the range. The time
is that of the whole command. Flips are per CPU second, over 200 walks on each satisfiable formula.

{table(("Measure", "Result"), rows)}
"""


def _estimate() -> tuple[str, str]:
    seconds = []
    for seed in SEEDS:
        path = saved(sg.random_ksat(2350, 10_000, seed=seed))
        process = satgrover("estimate", path, "--solutions", 1, "--no-auto", "--json")
        assert json.loads(process.out)["basis"] == "stated"
        seconds.append(process.seconds)
    return "`estimate --solutions 1 --no-auto` on 10,000 clauses, s", spread(seconds, 1)


def _flips(width: int, variables: int) -> tuple[str, str]:
    rates = []
    for formula in satisfiable(variables, len(SEEDS), width=width):
        walks = run_probsat(formula, seed=1, seconds=10, runs=200)
        assert walks.flips and walks.seconds
        rates.append(walks.flips / walks.seconds / 1e6)
    return f"probSAT on {width}-SAT of {variables} variables, million flips a second", spread(
        rates, 1
    )
