"""Tables with lines for each formula. Each is all measured or all predicted."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from satgrover.messages import option
from satgrover.solvers.cdcl import LOCAL_SEARCH
from satgrover.study.fit.conclusion import Comparison
from satgrover.study.fit.prediction import iteration_for
from satgrover.study.report.table import Cell, TextTable, Time, signed, tabulate
from satgrover.study.rows import (
    PLAIN,
    GroverRuns,
    Predicted,
    Summary,
    failed,
    grover_runs,
    prediction,
    unfinished,
)
from satgrover.support.text.wording import MISSING, figure

_SIGNS = {"bound": "<=", "estimate": "~"}


class _Search(NamedTuple):
    """One formula with one guide, and the cells that say which."""

    names: tuple[str, ...]
    runs: GroverRuns | None
    predicted: Predicted | None


def instance_tables(result: Comparison) -> list[TextTable]:
    """Those that are not empty."""
    makers = (_formulas, _solvers, _trials, _controls, _predictions, _machines)
    return [table for make in makers if (table := make(result)).rows]


def _naming(result: Comparison) -> tuple[str, ...]:
    return ("File", "Guide") if result.guides else ("File",)


def _searches(result: Comparison) -> Iterator[_Search]:
    for row in result.instances:
        for guide in dict.fromkeys((PLAIN, *result.guides)):
            names = (row.file, guide) if result.guides else (row.file,)
            yield _Search(names, grover_runs(row, guide), prediction(row, guide))


def _formulas(result: Comparison) -> TextTable:
    return tabulate(
        "Formulas",
        ("File", "Variables", "Clauses", "Searched", "Verdict", "All agree"),
        [
            (
                row.file,
                *map(figure, (row.variables, row.clauses, row.search_qubits)),
                "not done" if unfinished(row) else "failed" if failed(row) else row.status,
                "NO" if not row.agree else MISSING if row.status == "UNKNOWN" else "yes",
            )
            for row in result.instances
        ],
    )


def _solvers(result: Comparison) -> TextTable:
    walks = LOCAL_SEARCH in result.settings.solvers
    counts = ("conflicts", "decisions", "propagations", *(("flips", "runs") if walks else ()))
    return tabulate(
        "Measured: classical solvers",
        ("File", "Solver", "Verdict", "CPU time", *map(str.capitalize, counts)),
        [
            (
                row.file,
                run.solver,
                run.status,
                Time(run.seconds),
                *(figure(getattr(run, count)) for count in counts),
            )
            for row in result.instances
            for run in row.measured.solvers
        ],
        f"The time and flips of {LOCAL_SEARCH} are means over its runs." if walks else "",
    )


def _trials(result: Comparison) -> TextTable:
    def cells(runs: GroverRuns) -> tuple[str, ...]:
        found = f"{runs.found:,}/{result.settings.trials:,}"
        return found, *_summary(runs.queries), *_summary(runs.rounds)

    spread = ("Median", "95% interval")
    return tabulate(
        "Measured: Grover's search, on an exact simulator",
        (*_naming(result), "Found", "Queries", *spread, "Rounds", *spread),
        [(*names, *cells(runs)) for names, runs, _ in _searches(result) if runs],
        "Queries and rounds are means over the trials, and the interval is the mean's.",
    )


def _summary(summary: Summary) -> tuple[str, str, str]:
    low, high = figure(summary.low), figure(summary.high)
    interval = MISSING if summary.low is None else f"{low} to {high}"
    return figure(summary.mean), figure(summary.median), interval


def _controls(result: Comparison) -> TextTable:
    return tabulate(
        "Measured: the same guide run classically, on random coins",
        ("File", "Guide", "Tried", "Found", "Guesses a model", "CPU time a guess"),
        [
            (
                row.file,
                guide,
                *map(figure, (control.tried, control.found, control.guesses)),
                Time(control.seconds_per_guess),
            )
            for row in result.instances
            for guide, part in row.guided.items()
            if (control := part.measured.control)
        ],
        "What a guide gains by itself shows here. Grover adds only the square root.",
    )


def _predictions(result: Comparison) -> TextTable:
    known = [(names, predicted) for names, _, predicted in _searches(result) if predicted]
    bases = {predicted.basis for _, predicted in known}
    legend = ["Optimum: the queries if the count were known."]
    if any(predicted.solutions == 0 for _, predicted in known):
        legend.append("With no solutions, the cost is that of giving up, which proves nothing.")
    if result.guides:
        legend.append("With a guide, the solutions are the strings of coins that lead to a model.")
    if "bound" in bases:
        legend.append("<= and >= mark the bound for a single solution, where the count is unknown.")
    if "estimate" in bases:
        legend.append("~ marks an estimate from some of the models.")
    costs = ("Queries", "Optimum", "Guesses", "Qubits", "Toffolis")
    return tabulate(
        "Predicted: the search's queries and logical cost",
        (*_naming(result), "Solutions", *costs),
        [(*names, *_prediction(predicted)) for names, predicted in known],
        " ".join(legend),
    )


def _prediction(predicted: Predicted) -> tuple[Cell, ...]:
    sign = _SIGNS.get(predicted.basis, "")
    counts = (predicted.queries, predicted.optimal_queries, predicted.guesses)
    return (
        "unknown" if predicted.solutions is None else signed(sign, figure(predicted.solutions)),
        *(signed(sign, figure(count)) for count in counts),
        figure(predicted.qubits),
        signed(sign, figure(predicted.toffolis)),
    )


def _machines(result: Comparison) -> TextTable:
    lines = []
    for names, _, predicted in _searches(result):
        iteration = iteration_for(predicted, result.machine) if predicted else None
        if predicted and iteration and (cost := predicted.physical):
            sign = _SIGNS.get(predicted.basis, "")
            sizes = (cost.code_distance, cost.factories, cost.physical_qubits)
            cells: list[Cell] = [*names, figure(iteration.qubits), figure(iteration.toffoli_depth)]
            cells += [*(signed(sign, figure(size)) for size in sizes), Time(cost.seconds, sign)]
            cells.append(Time(predicted.break_even_toffoli_time, sign.replace("<", ">")))
            lines.append(
                [*cells, Time(predicted.control_seconds, sign)] if result.guides else cells
            )
    pace = "Depth/query" if result.machine.model == "reaction" else "Toffolis/query"
    header = (*_naming(result), "Logical", pace, "Distance", "Factories", "Physical", "Run time")
    header += ("Break-even",)
    legend = "Logical and physical are qubits. Break-even: the " + option("toffoli_time")
    legend += " that would match the fastest solver."
    if result.guides:
        header += ("Control",)
        legend += " Control: the expected guesses at the measured classical pace, on one core."
    return tabulate(f"Predicted: {result.machine.label()}", header, lines, legend)
