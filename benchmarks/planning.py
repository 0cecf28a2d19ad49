"""The planner's choice against the whole grid, and its estimates against exact counts."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from statistics import geometric_mean

import satgrover as sg
from benchmarks import encodings
from benchmarks.common import public_file, table, timed
from benchmarks.formulas import instance, satisfiable
from satgrover.encoding.encoding import Encoding
from satgrover.encoding.interface import Stage
from satgrover.run.results.choice import keywords

GRID_SECONDS = 60  # For each line of a grid.
PUBLIC = ("made/clique4.cnf", "made/z3_factor.cnf", "real/timetable5.cnf", "satlib/flat30-1.cnf")
PUBLIC_COUNTED = ("made/queens11.cnf", "made/k3_n150_m600.cnf", "satlib/uf150-02.cnf")
PUBLIC_LARGE = ("made/simon32_64.cnf", "circuits/sudoku9x9.cnf", "satlib/uf250-02.cnf")


def _public(names: tuple[str, ...]) -> Iterator[tuple[str, sg.Formula]]:
    return ((path.stem, sg.read_dimacs(path)) for path in map(public_file, names) if path)


def _random(width: int, variables: int, clauses: int) -> tuple[str, sg.Formula]:
    (formula,) = satisfiable(variables, 1, clauses, width)
    return f"{width}-SAT, {variables} variables, {clauses} clauses", formula


def _gridded() -> Iterator[tuple[str, sg.Formula]]:
    yield from (_random(3, 40, 170), _random(3, 70, 298), _random(3, 50, 150), _random(5, 20, 420))
    yield "7 queens", encodings.encoded(encodings.queens(7), "seqcounter")
    yield "Rota, totalizers", encodings.encoded(encodings.rota(4, 5), "totalizer")
    yield "Feistel cipher, 12-bit key", encodings.feistel(12, 4)
    yield "Factoring 29 x 31", encodings.factoring(29, 31)
    yield "Colouring", sg.read_dimacs(instance("colouring"))
    yield from _public(PUBLIC)


def _counted() -> Iterator[tuple[str, sg.Formula]]:
    for sizes in ((3, 60, 120), (3, 90, 300), (3, 120, 480), (4, 50, 400), (5, 36, 560)):
        yield _random(*sizes)
    yield "10 queens", encodings.encoded(encodings.queens(10), "seqcounter")
    yield "Rota, totalizers", encodings.encoded(encodings.rota(5, 6), "totalizer")
    yield "Loose circuit", encodings.loose_circuit(24, 60, 6)
    yield "Feistel cipher, 16-bit key", encodings.feistel(16, 4)
    yield from _public(PUBLIC_COUNTED)


def _ranked_seconds(design: sg.Design) -> float:
    """The run time, as if the search took at least one query."""
    return design.seconds / min(design.queries, 1) if design.seconds else 0.0


def _grid(formula: sg.Formula) -> list[sg.Estimate]:
    designs = []
    for encoding in Encoding().alternatives(Stage):
        with suppress(sg.LimitError, sg.TimeLimitError):
            asked = keywords(encoding, None, None)
            designs.append(sg.estimate(formula, **asked, timeout=GRID_SECONDS))
    return designs


def _passes(design: sg.Design) -> str:
    return ", ".join(step["name"] for step in design.encoding) or "none"


def _against_the_grid() -> str:
    rows, ratios = [], []
    for name, formula in _gridded():
        choice = sg.estimate(formula)
        seconds, grid = timed(lambda formula=formula: _grid(formula))
        best = min(grid, key=_ranked_seconds)
        ours, least = _ranked_seconds(choice), _ranked_seconds(best)
        ratios.append(1.0 if ours == least else ours / least)
        times = f"{choice.planning_seconds:.1f}", f"{seconds:.0f}"
        rows.append([name, _passes(choice), _passes(best), f"{ratios[-1]:.2f}", *times])
    header = ("Formula", "Chosen", "Best of the grid", "Run time over the best's", "Planning, s")
    return f"""
The grid is `estimate` under each reduction and guide, with {GRID_SECONDS} s for each. Run
times are predicted, and count at least one query. The geometric mean of the ratios is
{geometric_mean(ratios):.2f}.

{table((*header, "Grid, s"), rows)}
"""


def _planning_alone() -> str:
    large = [_random(3, 150, 639), _random(7, 26, 2282), _random(3, 1600, 4800)]
    rows = []
    for name, formula in (*large, *_public(PUBLIC_LARGE)):
        seconds, encoding = timed(lambda formula=formula: _first_ranked(formula))
        rows.append([name, f"{formula.num_constraints:,}", encoding, f"{seconds:.1f}"])
    return f"""
On larger formulas, the time until the planner has a first choice, before that is compiled:

{table(("Formula", "Constraints", "First choice", "Seconds"), rows)}
"""


def _first_ranked(formula: sg.Formula) -> str:
    from satgrover.encoding.interface import Keeps
    from satgrover.run.options import Options
    from satgrover.run.planning.planner import Planner
    from satgrover.run.task import read_task

    planner = Planner(read_task(formula, Options()), Options(), Keeps.SATISFIABILITY, sg.Machine())
    return ", ".join(step.name for step in next(planner.ranked()).asked.passes) or "none"


def _against_exact_counts() -> str:
    rows, close, covered = {}, [], []
    for (name, formula), guide in product(_counted(), ("none", "sweep")):
        options = {"guide": guide, "oracle": "textbook"}
        exact = sg.estimate(formula, **options, count_timeout=20)
        cell = "no exact count"
        if exact.basis == "simulator" and exact.queries:
            rough = sg.estimate(formula, **options, count_timeout=0)
            close.append(0.5 <= rough.queries / exact.queries <= 2)
            covered.append((rough.queries_low or 0) <= exact.queries <= (rough.queries_high or 0))
            cell = f"{rough.queries / exact.queries:.2f}"
        rows.setdefault(name, [name]).append(cell)
    return f"""
Queries from an estimated p (`--count-timeout 0`) over those from the exact count. {sum(close)} of
{len(close)} are within a factor of 2, and {sum(covered)} of the intervals hold the exact figure.

{table(("Formula", "Textbook", "With `sweep`"), rows.values())}
"""


def run() -> str:
    sg.estimate(satisfiable(30, 1, 60)[0])  # Load the kernels.
    return _against_the_grid() + _planning_alone() + _against_exact_counts()
