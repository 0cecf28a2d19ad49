"""`satgrover compare`."""

from __future__ import annotations

import logging
import os
from contextvars import copy_context
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer import Argument, Option

from satgrover import limits
from satgrover.cli import options
from satgrover.cli.options import Choosing, Compiling, FaultTolerant, Input, Running
from satgrover.cli.spelling import in_flags
from satgrover.cli.terminal import complain, say_json
from satgrover.encoding.registry import guides
from satgrover.errors import ArgumentError
from satgrover.study import defaults

if TYPE_CHECKING:
    from satgrover.study.fit.conclusion import Comparison


class Comparing:
    """The options that `compare` alone takes, and is given as they are."""

    random_ksat: Annotated[
        int | None, Option(min=1, metavar="K", help="Random k-SAT formulas in place of FILE.")
    ] = None
    sizes: Annotated[
        str | None, Option(help="Their numbers of variables: 50:250:25 or 20,50,75.")
    ] = None
    per_size: Annotated[
        int | None, Option(min=1, help=f"Formulas of each size. Default: {defaults.PER_SIZE}.")
    ] = None
    ratio: Annotated[
        float | None, Option(help="Clauses per variable. Default: the threshold, 4.26 for 3-SAT.")
    ] = None
    satisfiable: Annotated[
        bool, Option("--satisfiable", help="Replace each unsatisfiable random formula.")
    ] = False
    trials: Annotated[int, Option(min=1, help="Searches on each formula.")] = defaults.TRIALS
    cores: Annotated[
        int, Option(min=1, metavar="N", help="The cores of each rival, perfectly shared.")
    ] = 1
    fit_from: Annotated[
        int, Option(min=0, metavar="N", help="The least size at which times are fitted.")
    ] = defaults.FIT_FROM
    fit_by: Annotated[
        Literal["variables", "searched"], Option(help="What a size counts in the fits.")
    ] = "variables"
    solver_timeout: Annotated[
        float, Option(metavar="SECONDS", help="The limit for a solver on a formula.")
    ] = defaults.SOLVER_SECONDS
    simulator_timeout: Annotated[
        float, Option(metavar="SECONDS", help="The limit for a trial; 0 skips them.")
    ] = defaults.SIMULATOR_SECONDS
    count_timeout: Annotated[
        float, Option(metavar="SECONDS", help="The limit for a classical count; 0 skips it.")
    ] = limits.COUNT_SECONDS
    skip_compiling: Annotated[
        bool, Option("--skip-compiling", help="Count no qubits or Toffolis; keep stored ones.")
    ] = False
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="DIR", help="Write a report here. A rerun resumes."),
    ] = None
    jobs: Annotated[int, Option("--jobs", "-j", min=1, help="Local processes.")] = 1
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="A Dask cluster in place of --jobs.")
    ] = None


@options.takes(
    Comparing,
    Input,
    Compiling,
    options.SearchingLocally,
    Choosing,
    FaultTolerant,
    Running,
    without=("file", "marked", "oracle", "erase"),
)
def command(
    files: Annotated[
        list[str] | None,
        Argument(metavar="FILE...", help="Files or folders of them; - for standard input."),
    ] = None,
    guide: Annotated[
        list[str] | None,
        Option(
            metavar="|".join(guides()), help="Add a guide and its classical control; repeatable."
        ),
    ] = None,
    solver: Annotated[
        list[str] | None,
        Option(
            metavar="NAME|PATH",
            help="A rival, or your own program; repeatable. Default: cadical, glucose, probsat.",
        ),
    ] = None,
    erase: Annotated[
        options.Erasure | None,
        Option(
            help="Erase an AND by a Toffoli, or by a measurement at no T cost. Default: measure."
        ),
    ] = None,
    verbose: Annotated[bool, Option("--verbose", "-v", help="Show every table and note.")] = False,
    as_json: options.Json = False,
    **shared: Any,
) -> None:
    """Set Grover's search beside classical solvers.

    Exits 1 if verdicts disagree, if --timeout stops the batch, or if every formula fails.
    """
    expr, output = shared.pop("expr"), shared["output"]
    if bool(files) + (expr is not None) + (shared["random_ksat"] is not None) != 1:
        raise ArgumentError("give exactly one of FILE..., --expr and --random-ksat; see --help")
    from satgrover.cli.comparison import show_comparison
    from satgrover.study.compare import compare
    from satgrover.study.report.spelling import spelling

    if shared["scheduler"] is not None:  # Dask logs tracebacks for failures that we report.
        logging.disable()
    context = copy_context()
    context.run(spelling.set, in_flags)
    formulas = files or None if expr is None else options.source({"expr": expr})
    solvers = _words(solver) if solver else defaults.SOLVERS
    result = context.run(
        compare, formulas, guide=_words(guide), solvers=solvers, erase=erase, **shared
    )
    if as_json:
        say_json(result.to_dict())
    else:
        show_comparison(result, output, verbose)
    raise typer.Exit(1 if _complain_about(result, output) else 0)


def _words(items: list[str] | None) -> list[str]:
    """Several names may share an argument, but the path of a file is taken whole."""
    names = []
    for item in items or ():
        names += [item] if os.path.isfile(item) else item.replace(",", " ").split()  # noqa: PTH113
    return names


def _complain_about(result: Comparison, output: str | None) -> bool:
    """Report what went wrong, and return whether it makes the command fail."""
    from satgrover.study.rows import failed, failure, unfinished

    rows = result.instances
    for row in rows:
        if failed(row):
            complain("warning: " + failure(row))
        if not row.agree:
            ask = "" if row.error else " Please report this fault."
            complain(f"error: DISAGREEMENT on {row.file}. {row.notes[0]}{ask}")
    if not result.complete:
        done = sum(not unfinished(row) for row in rows)
        remedy = "raise --timeout" if output is None else "run the command again to resume"
        complain(f"error: the time limit ran out with {done:,} of {len(rows):,} done; {remedy}")
    elif all(row.error for row in rows):
        complain("error: no formula gave a result; see the warnings above")
    return not (result.agree and result.complete) or all(row.error for row in rows)
