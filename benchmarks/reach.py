"""How far the exact sampler reaches, what a second core gives, and how soon it gives up."""

from __future__ import annotations

import os
import random
from functools import partial
from itertools import islice
from unittest.mock import patch

import satgrover as sg
from benchmarks.common import spread, table, timed
from benchmarks.counting import on_one_core, solve_seconds, warm_up
from benchmarks.encodings import feistel, loose_circuit, parity_system
from benchmarks.formulas import random_formulas, satisfiable
from satgrover.solvers.probsat import run_probsat
from satgrover.support.extras import has_extra

SIZES, FORMULAS, LIMIT_SECONDS = (275, 325, 350), 5, 60
WALK_SECONDS, PAIRS = 1.0, 7
HOPELESS = ((1000, 4260, False), (1000, 4260, None), (300, 600, False))


def _is_walked(formula: sg.Formula) -> bool:
    """CaDiCaL would take hours to refute the others at these sizes."""
    return run_probsat(formula, 1, WALK_SECONDS, runs=1).status == "SAT"


def _textbook(formula: sg.Formula) -> sg.SolveResult:
    return sg.solve(formula, seed=1, auto=False, timeout=LIMIT_SECONDS)


def _threshold(size: int) -> tuple[list[object], sg.Formula]:
    """A row, and the formula that took longest."""
    formulas = list(islice(filter(_is_walked, random_formulas(size)), FORMULAS))
    runs = [timed(partial(_textbook, formula)) for formula in formulas]
    times = [seconds for seconds, _ in runs]
    finished = sum(result.status == "SAT" for _, result in runs)
    return [size, f"{finished} of {FORMULAS}", spread(times, 1)], formulas[times.index(max(times))]


def _maxsat_seconds(variables: int) -> float:
    rng, clauses = random.Random(1), sg.random_ksat(variables, 100, seed=1).clauses
    instance = sg.WeightedFormula(clauses, [rng.randint(1, 100) for _ in clauses])
    seconds, result = timed(lambda: sg.maxsat(instance, seed=1))
    assert result.status == "OPTIMUM"
    return seconds


def _refusal_seconds(formula: sg.Formula, auto: bool | None) -> float:
    def refuse() -> None:
        try:
            sg.solve(formula, seed=1, auto=auto)
        except sg.LimitError as refusal:
            assert "hopeless" in str(refusal)
        else:
            raise AssertionError("it was not refused")

    return timed(refuse)[0]


def _cores(work: str, formula: sg.Formula, **options: object) -> list[str]:
    pairs = [
        (on_one_core(formula, **options), solve_seconds(formula, **options)) for _ in range(PAIRS)
    ]
    alone, both = zip(*pairs, strict=True)
    return [work, spread(alone, 1), spread(both, 1), spread([one / two for one, two in pairs])]


def _outcome(formula: sg.Formula) -> str:
    try:
        seconds, result = timed(lambda: _textbook(formula))
    except sg.LimitError:
        return "refused"
    return f"{seconds:.1f}" if result.status == "SAT" else f"over {LIMIT_SECONDS}"


def _with_ganak(work: str, formula: sg.Formula) -> list[str]:
    with patch("satgrover.counting.portfolio.has_extra", lambda extra: False):
        without = _outcome(formula)
    return [work, without, _outcome(formula) if has_extra("ganak") else "not installed"]


def run() -> str:
    if not hasattr(os, "sched_setaffinity"):
        return "This benchmark needs Linux."
    warm_up()
    sizes, slowest = zip(*map(_threshold, SIZES), strict=True)
    cores = [
        _cores(f"The slowest formula of {SIZES[-1]} variables above", slowest[-1]),
        _cores("Random 3-SAT, 100 variables, 300 clauses", satisfiable(100, 1, 300)[0]),
        _cores("A Feistel cipher's 32-bit key, `--reduce`", feistel(32, 10), reduce=True),
    ]
    structured = [
        _with_ganak("A circuit of 60 inputs, 400 gates and 10 outputs", loose_circuit(60, 400, 10)),
        _with_ganak("70 XOR lines on 120 variables", parity_system(120, 70)),
    ]
    others = {
        f"A Feistel cipher's {bits}-bit key, `--reduce`": solve_seconds(
            feistel(bits, 10), reduce=True
        )
        for bits in (16, 24)
    }
    for size in (16, 24):
        others[f"`maxsat`, {size} variables, 100 clauses, weights 1 to 100"] = _maxsat_seconds(size)
    for size, clauses, auto in HOPELESS:
        how = "`--no-auto`" if auto is False else "after the planner's tries"
        work = f"Refusing random 3-SAT, {size:,} variables, {clauses:,} clauses, {how}"
        others[work] = _refusal_seconds(sg.random_ksat(size, clauses, seed=1), auto)
    return f"""
Wall time of `solve` in one process, without imports and the compiling of kernels, on random 3-SAT
at 4.26 clauses a variable: the median, and the range. A size is the first {FORMULAS} formulas in
which probSAT finds a model within {WALK_SECONDS:g} s. The sampler counts all models, so it gains
nothing from one being easy to find.

{table(["Variables", f"Finished in {LIMIT_SECONDS} s", "Seconds"], sizes)}

With the process held to one core, and on all of them, in {PAIRS} pairs of runs. Compiling and the
loop's rounds take one core either way. The ciphers have 10 rounds.

{table(["Work", "One core, s", "All cores, s", "Gain"], cores)}

What the `ganak` extra adds, with every variable searched:

{table(["Formula", "Without Ganak, s", "With it, s"], structured)}

{table(["Work", "Seconds"], [[work, f"{seconds:.1f}"] for work, seconds in others.items()])}
"""
