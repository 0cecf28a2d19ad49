"""`satgrover estimate`."""

from __future__ import annotations

import math
import textwrap
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from satgrover import limits
from satgrover.cli import options
from satgrover.cli.options import Choosing, Compiling, FaultTolerant, Guiding, Input, Running
from satgrover.cli.start_up import preload
from satgrover.cli.terminal import planning_line, say, say_json, say_table, shown
from satgrover.support.runtime.deadline import off_the_clock
from satgrover.support.text.strings import printable
from satgrover.support.text.wording import MISSING, duration, figure

if TYPE_CHECKING:
    from satgrover.run.commands.estimate import Estimate
    from satgrover.run.planning.designs import Design

_TEXT_WIDTH = 96
_BASES = {
    "simulator": "counted",
    "stated": "by --solutions",
    "estimate": "estimated",
    "refutation": "proved",
    "bound": "not counted",
}


@options.takes(Input, Choosing, Compiling, Guiding, FaultTolerant, Running, without=("seed",))
def command(
    solutions: Annotated[
        int | None, Option(min=1, help="The number of models, in place of a count.")
    ] = None,
    count_timeout: Annotated[
        float, Option(metavar="SECONDS", help="The limit for counting solutions; 0 skips it.")
    ] = limits.COUNT_SECONDS,
    max_depth: Annotated[
        str | None,
        Option(metavar="D", help="The most Toffoli depth for one machine's run, such as 2^40."),
    ] = None,
    trade_off: Annotated[
        bool, Option("--trade-off", help="Price every encoding and strategy, and some budgets.")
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
    shared.update(solutions=solutions, count_timeout=count_timeout, max_depth=max_depth)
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
    what = f"{result.oracle} oracle" if result.oracle else "no oracle"
    say(f"Predicted: {what}, {_passes(result)}, {result.machine.label()}")
    if result.planning_seconds is not None:
        say(f"{planning_line(result.planning_seconds).capitalize()}.")
    designs = [result, result.plain] if result.plain and result.encoding else [result]
    columns = [_column(design) for design in designs]
    hidden = {"  on each machine"} if all(design.machines <= 1 for design in designs) else set()
    if result.machine.max_depth is None:
        hidden |= {"machines", "total gates", "depth times width"}
    if all(design.basis != "estimate" for design in designs):
        hidden.add("  interval")
    rows = [
        [name, *(column[name] for column in columns)] for name in columns[0] if name not in hidden
    ]
    header, *body = [["", "chosen", "textbook"], *rows] if len(designs) > 1 else rows
    say_table(header, body)
    if result.trade_off:
        _show_trade_off(result)
    for note in result.notes:
        say("\n" + textwrap.fill(shown(note), _TEXT_WIDTH, break_on_hyphens=False))
    say("\nAssumptions")
    for sentence in result.assumptions:
        say(textwrap.fill(sentence, _TEXT_WIDTH, initial_indent="- ", subsequent_indent="  "))


def _column(design: Design) -> dict[str, str]:
    def total(value: float | None) -> str:
        return _bounded(design, figure(value))

    marked = "unknown" if design.solutions is None else figure(design.solutions)
    interval = f"{figure(design.queries_low)} to {figure(design.queries_high)}"
    return {
        "search qubits": figure(design.search_qubits),
        "marked strings": f"{marked}, {_BASES[design.basis]}",
        "classical guesses": total(design.classical_guesses),
        "oracle queries": total(design.queries),
        "  interval": interval if design.basis == "estimate" else MISSING,
        "  on each machine": total(design.queries_per_machine),
        "  in the optimal round": total(design.optimal_queries),
        "logical qubits": figure(design.logical_qubits),
        "Toffolis": total(design.toffolis),
        "  in a query": figure(design.toffolis_per_query),
        "Toffoli depth": total(design.toffoli_depth),
        "  of a query": figure(design.toffoli_depth_per_query),
        "T gates in a query": figure(design.t_count_per_query),
        "T-depth of a query": figure(design.t_depth_per_query),
        "machines": _with_power(design, design.machines),
        "total gates": _with_power(design, design.total_gates),
        "depth times width": _with_power(design, design.depth_times_width),
        "code distance": total(design.code_distance),
        "factories": total(design.factories),
        "  their stages": design.factory or MISSING,
        "physical qubits": total(design.physical_qubits),
        "  in factories": total(design.factory_qubits),
        "run time": _bounded(design, duration(design.seconds)),
    }


def _with_power(design: Design, value: float) -> str:
    """Standards state these figures as powers of two."""
    return _bounded(design, figure(value) + (f" (2^{math.log2(value):.1f})" if value > 1 else ""))


def _passes(design: Design) -> str:
    others = [step["name"] for step in design.encoding if step["name"] != design.guide]
    return ", ".join([*others, f"guide {design.guide}"])


def _show_trade_off(result: Estimate) -> None:
    from satgrover.run.planning.trade_off import unbeaten

    best = unbeaten(result.trade_off)
    say("\nQubits against time. No other design is as small and as fast as one marked *.")
    header = (
        "Encoding",
        "Oracle",
        "Logical qubits",
        "Queries",
        "Toffolis a query",
        "Depth of a query",
        "Physical qubits",
    )
    say_table(
        (*header, "Run time", ""),
        [
            (
                _passes(design),
                design.oracle or MISSING,
                figure(design.logical_qubits),
                _bounded(design, figure(design.queries)),
                figure(design.toffolis_per_query),
                figure(design.toffoli_depth_per_query),
                _bounded(design, figure(design.physical_qubits)),
                _bounded(design, duration(design.seconds)),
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
