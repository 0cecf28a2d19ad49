"""`satgrover compile`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer import Option

from satgrover.cli import options
from satgrover.cli.options import Choosing, Compiling, Guiding, Input
from satgrover.cli.start_up import preload
from satgrover.cli.terminal import planning_line, say, say_json, say_table, shown
from satgrover.errors import ArgumentError, LimitError, SatGroverError, TimeLimitError, warn
from satgrover.oracle.strategies.registry import STRATEGIES
from satgrover.support.runtime.deadline import time_limit
from satgrover.support.text.strings import counted, printable, short_count

if TYPE_CHECKING:
    from satgrover.run.results.compile import CompileResult

_DIAGRAM_QUBITS, _DIAGRAM_DEPTH = 12, 40
_ROWS = {
    "search_qubits": "search qubits",
    "qubits": "qubits",
    "toffolis": "Toffolis",
    "two_qubit_gates": "two-qubit gates",
    "t_count": "T gates",
    "t_depth": "T-depth",
    "measurements": "measurements",
    "depth": "depth",
}


@options.takes(Input, Choosing, Compiling, Guiding)
def command(
    as_json: options.Json = False,
    all_strategies: Annotated[
        bool, Option("--all-strategies", help="Show the strategies side by side.")
    ] = False,
    gateset: Annotated[
        Literal["toffoli", "clifford-t"] | None,
        Option(help="The gates counted and exported. Default: toffoli."),
    ] = None,
    erase: Annotated[
        Literal["unitary", "measure"],
        Option(help="How ANDs are erased; measure implies clifford-t."),
    ] = "unitary",
    iterations: Annotated[
        int | None, Option(min=0, help="The whole Grover circuit, with this many iterations.")
    ] = None,
    prove: Annotated[bool, Option("--prove", help="Prove the oracle with PySAT.")] = False,
    output: Annotated[
        str | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="A .json, .qasm or .qasm3 file, or a .svg or .png drawing.",
        ),
    ] = None,
    timeout: options.Timeout = None,
    **shared: Any,
) -> None:
    """Compile the oracle and show its costs; prove, export or draw it."""
    source = options.source(shared)
    oracle = shared.pop("oracle")
    if all_strategies and (output is not None or oracle != "auto" or shared["auto"]):
        raise ArgumentError("--all-strategies takes no --oracle, --output or --auto; choose one")
    preload("satgrover.api.compile")
    from satgrover.api.compile import compile_report

    shared.update(gateset=gateset, erase=erase, iterations=iterations, output=output)
    results = []
    refusals: list[SatGroverError] = []
    with time_limit(timeout):
        for strategy in STRATEGIES if all_strategies else [oracle]:
            try:
                results.append(
                    compile_report(source, strategy, prove=prove, timeout=timeout, **shared)
                )
            except (LimitError, TimeLimitError) as refusal:
                refusals.append(refusal)
    if not results:
        raise refusals[-1]
    for skipped in refusals:
        warn(skipped.message())
    if as_json:
        records = [result.to_dict() for result in results]
        notes = list(
            dict.fromkeys([*getattr(source, "notes", ()), *(r.message() for r in refusals)])
        )
        say_json({"strategies": records, "notes": notes} if all_strategies else records[0])
    else:
        _show(results, prove, output)
    raise typer.Exit(int(any(result.proved is False for result in results)))


def _show(results: list[CompileResult], prove: bool, output: str | None) -> None:
    first = results[0]
    too_large = first.qubits > _DIAGRAM_QUBITS or first.depth > _DIAGRAM_DEPTH
    if len(results) == 1 and first.depth and not too_large:
        say(f"{_diagram(first)}\n")
    lowered = first.gateset != "toffoli"
    labels = _ROWS if lowered else _ROWS | {"two_qubit_gates": "CNOTs and CZs besides"}
    rows = [
        [label, *(short_count(getattr(result, key)) for result in results)]
        for key, label in labels.items()
        if getattr(first, key) or key not in ("t_count", "t_depth", "measurements")
    ]
    if prove:
        answers = {True: "yes", False: "NO", None: "timed out"}
        rows.append(["proved", *(answers[result.proved] for result in results)])
    scope = (
        "one oracle call" if first.iterations is None else counted(first.iterations, "iteration")
    )
    say_table([scope + ", in Clifford+T" * lowered, *(result.oracle for result in results)], rows)
    if first.names:
        say(printable(f"search qubits, in order: {' '.join(first.names)}"))
    if first.planning_seconds is not None:
        say(planning_line(first.planning_seconds))
    for note in dict.fromkeys(note for result in results for note in result.notes):
        say(shown(note))
    if len(results) == 1 and (output or not too_large) and _rewritten(first):
        say(
            f"The {first.oracle} oracle is built from a simplified formula, so its gates need not "
            "look like the clauses; --oracle textbook gives each clause its own ancilla."
        )
    if output is not None:
        say(printable(f"wrote {output}"))
    elif len(results) > 1:
        say("For a drawing, choose one --oracle and add --output circuit.svg.")
    elif too_large:
        say("The circuit is too large for the terminal; --output circuit.svg draws it.")


def _rewritten(result: CompileResult) -> bool:
    """Whether that is still to be said."""
    return (
        result.oracle in STRATEGIES and STRATEGIES[result.oracle].rewrites and not result.revealed
    )


def _diagram(result: CompileResult) -> str:
    import cirq

    from satgrover.drawing.any_circuit import circuit_text

    search = result.search_qubits
    names = result.names or [f"x{number}" for number in range(1, search + 1)]
    names = [*map(printable, names), *(f"a{n}" for n in range(1, result.qubits - search + 1))]
    return circuit_text(
        result.circuit, dict(zip(cirq.LineQubit.range(len(names)), names, strict=True))
    )
