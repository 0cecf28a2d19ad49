"""`satgrover estimate`."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from satgrover import limits
from satgrover.cli import options
from satgrover.cli.options import Compiling, FaultTolerant, Guiding, Input, Running
from satgrover.cli.start_up import preload
from satgrover.cli.terminal import say, say_json, say_table, shown
from satgrover.support.runtime.deadline import off_the_clock
from satgrover.support.text.strings import counted, printable
from satgrover.support.text.wording import MISSING, duration, figure, unit_for

if TYPE_CHECKING:
    from satgrover.run.commands.estimate import Estimate
    from satgrover.run.planning.designs import Design

_TEXT_WIDTH = 96
_BASES = {"simulator": "counted", "stated": "as stated"}


@options.takes(Input, Compiling, Guiding, FaultTolerant, Running, without=("seed",))
def command(
    solutions: Annotated[
        int | None, Option(min=1, help="The number of models, in place of a count.")
    ] = None,
    count_timeout: Annotated[
        float, Option(metavar="SECONDS", help="For counting the marked strings; 0 skips it.")
    ] = limits.COUNT_SECONDS,
    trade_off: Annotated[
        bool, Option("--trade-off", help="Price every guide and strategy, in several budgets.")
    ] = False,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="FILE", help="Plot the trade-off, as .png or .svg."),
    ] = None,
    as_json: options.Json = False,
    **shared: Any,
) -> None:
    """Predict the machine and the time that a search would need."""
    source = options.source(shared)
    preload("satgrover.api.estimate")
    from satgrover.api.estimate import estimate

    if output is not None:
        from satgrover.drawing.figure import picture_format, save_picture
        from satgrover.pictures.trade_off import trade_off_picture

        picture_format(output)  # A wrong name should be refused before the work.
    shared.update(solutions=solutions, count_timeout=count_timeout)
    result = estimate(source, trade_off=trade_off or output is not None, **shared)
    if as_json:
        say_json(result.to_dict())
    else:
        _show(result)
    if output is not None:
        with off_the_clock():  # The limit may have cut the trade-off short already.
            save_picture(trade_off_picture(result), output)
        if not as_json:
            say(printable(f"wrote {output}"))


def _show(result: Estimate) -> None:
    def total(value: float | None) -> str:
        return _bounded(result, figure(value))

    say(f"Predicted: {result.oracle} oracle, guide {result.guide}, {result.machine.label()}")
    factories = f"{result.factories:,}, of {counted(result.distillation_levels, 'level')}"
    marked = "unknown" if result.solutions is None else figure(result.solutions)
    rows = [
        ("search qubits", figure(result.search_qubits)),
        (f"marked strings, {_BASES.get(result.basis, 'not counted')}", marked),
        ("classical guesses", total(result.classical_guesses)),
        ("oracle queries", total(result.queries)),
        ("  on each machine", total(result.queries_per_machine)),
        ("  in the optimal round", total(result.optimal_queries)),
        ("logical qubits", figure(result.logical_qubits)),
        ("Toffolis", total(result.toffolis)),
        ("  in a query", figure(result.toffolis_per_query)),
        ("Toffoli depth", total(result.toffoli_depth)),
        ("  of a query", figure(result.toffoli_depth_per_query)),
        ("code distance", total(result.code_distance)),
        ("factories", factories if result.factories else "none"),
        ("physical qubits", total(result.physical_qubits)),
        ("  in factories", total(result.factory_qubits)),
        ("run time", _bounded(result, duration(result.seconds))),
    ]
    if result.machine.machines == 1:
        rows = [row for row in rows if row[0] != "  on each machine"]
    say_table(rows[0], rows[1:])
    if result.trade_off:
        _show_trade_off(result)
    for note in result.notes:
        say("\n" + textwrap.fill(shown(note), _TEXT_WIDTH, break_on_hyphens=False))
    say("\nAssumptions")
    for sentence in result.assumptions:
        say(textwrap.fill(sentence, _TEXT_WIDTH, initial_indent="- ", subsequent_indent="  "))


def _show_trade_off(result: Estimate) -> None:
    from satgrover.run.commands.estimate import unbeaten

    best = unbeaten(result.trade_off)
    unit = unit_for(design.seconds for design in result.trade_off)
    say("\nQubits against time. No other design is as small and as fast as one marked *.")
    header = ("Guide", "Oracle", "Logical", "Queries", "Toffolis/query", "Depth/query", "Physical")
    say_table(
        (*header, f"Time, {unit.name}", ""),
        [
            (
                design.guide,
                design.oracle,
                figure(design.logical_qubits),
                _bounded(design, figure(design.queries)),
                figure(design.toffolis_per_query),
                figure(design.toffoli_depth_per_query),
                _bounded(design, figure(design.physical_qubits)),
                _bounded(design, unit.figure(design.seconds)),
                _remark(design, design in best, result.max_qubits),
            )
            for design in result.trade_off
        ],
    )


def _remark(design: Design, best: bool, budget: int | None) -> str:
    over = budget is not None and design.logical_qubits > budget
    return f"{'over budget' if over else ''} {'*' if best else ' '}"


def _bounded(design: Design, text: str) -> str:
    return f"<= {text}" if design.basis == "bound" and text != MISSING else text
