"""`satgrover explain`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from satgrover.cli import options
from satgrover.cli.options import Compiling, Guiding, Input, Running
from satgrover.cli.start_up import preload
from satgrover.cli.terminal import say, say_json, say_table, shown
from satgrover.support.runtime.deadline import time_limit
from satgrover.support.text.strings import counted, printable, short_count

if TYPE_CHECKING:
    from satgrover.run.commands.trace import Trace, TraceStep

_MOST_DRAWN_QUBITS = 4
_MOST_DRAWN_STEPS = 7
_HALF_BAR = 20
_CURVE_ROWS = 12


@options.takes(Input, Compiling, Guiding, Running, without=("seed", "timeout"))
def command(
    iterations: Annotated[
        int | None, Option(min=0, help="Grover iterations. Default: up to the first peak.")
    ] = None,
    output: Annotated[
        str | None,
        Option(
            "--output",
            "-o",
            metavar="PATH",
            help="A .png or .svg file for all pictures, or a folder for one file each.",
        ),
    ] = None,
    as_json: options.Json = False,
    backend: options.Simulator = "exact",
    timeout: options.Timeout = None,
    **shared: Any,
) -> None:
    """Show the amplitudes after every step, as text and pictures."""
    source = options.source(shared)
    preload("satgrover.api.toolkit", backend)
    from satgrover.api.toolkit import trace

    if output is not None:
        from satgrover.pictures.amplitudes import is_folder, save_trace

        is_folder(output)  # A wrong name should be refused before the work.
    with time_limit(timeout):
        result = trace(source, iterations, backend=backend, **shared)
        if not as_json:
            _show(result, drawing=output is not None)
        written = [] if output is None else save_trace(result, output)
    if as_json:
        say_json(result.to_dict())
    elif written:
        say(printable(f"wrote {', '.join(map(str, written))}"))


def _show(result: Trace, drawing: bool) -> None:
    from satgrover.run.commands.trace import step_table

    say(
        f"{counted(result.solutions, 'solution')} among {short_count(1 << result.search_qubits)} "
        f"strings; {result.oracle} oracle on {counted(result.qubits, 'qubit')}; "
        f"backend {result.backend} (simulated)"
    )
    if result.names:
        say(printable(f"bits: {' '.join(result.names)}"))
    if result.search_qubits <= _MOST_DRAWN_QUBITS:
        for step in result.steps[:_MOST_DRAWN_STEPS]:
            _show_bars(step, result)
    else:
        if result.marked:
            say(f"solutions: {' '.join(result.marked)}")
        if not drawing:
            say("Too many strings for bars here; --output steps.png draws the amplitudes.")
    say()
    header, *rows = step_table(result)
    say_table(header, rows)
    _show_curve(result)
    for note in result.notes:
        say(shown(note))


def _show_bars(step: TraceStep, result: Trace) -> None:
    assert step.amplitudes is not None and result.marked is not None
    what = {
        "superposition": "superposition: every string has the same amplitude",
        "oracle": f"oracle {step.iteration}: the solutions (*) change sign",
        "diffusion": f"diffusion {step.iteration}: every amplitude is inverted about the mean",
    }
    say(f"\n{what[step.name]}")
    strings = [f"{index:0{result.search_qubits}b}" for index in range(len(step.amplitudes))]
    for label, value in [*zip(strings, step.amplitudes, strict=True), ("mean", step.mean)]:
        bar = ("-" if label == "mean" else "#") * round(abs(value) * _HALF_BAR)
        left, right = (bar, "") if value < 0 else ("", bar)
        star = "*" if label in result.marked else " "
        say(f"  {label:>4}{star} {value:+z.4f} {left:>{_HALF_BAR}}|{right}")


def _show_curve(result: Trace) -> None:
    curve, best = result.success_curve, result.optimal_iterations
    stride = max(len(curve) // _CURVE_ROWS, 1)
    rows = [point for index, point in enumerate(curve) if index % stride == 0 or point[0] == best]
    width = max(len(short_count(count)) for count, _ in rows)
    say("\nsuccess against iterations")
    for count, success in rows:
        peak = "  <- first peak" if count == best and result.solutions else ""
        bar = "#" * round(2 * _HALF_BAR * success)
        say(f"  {short_count(count):>{width}}  {success:.4f}  {bar}{peak}".rstrip())
