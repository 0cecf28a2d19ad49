"""`satgrover sample`."""

from __future__ import annotations

from itertools import islice
from typing import TYPE_CHECKING, Annotated

from typer import Option

from satgrover.cli import options
from satgrover.cli.terminal import counted, say, say_json

if TYPE_CHECKING:
    from satgrover.api.sample import SampleResult

_ROWS = 20
_BAR = 30


def command(
    file: options.File = None,
    expr: options.Expr = None,
    marked: options.MarkedStrings = None,
    iterations: Annotated[int, Option(min=0, help="Grover iterations in the circuit.")] = 1,
    shots: Annotated[int, Option(min=1, help="How often to run it.")] = 1000,
    as_json: options.Json = False,
    seed: options.Seed = None,
    backend: options.Simulator = "exact",
    oracle: options.Strategy = "auto",
    max_qubits: options.MaxQubits = None,
    reduce: options.Reduce = False,
    timeout: options.Timeout = None,
    memory: options.Memory = options.DEFAULT_MEMORY,
    strict: options.Strict = False,
) -> None:
    """Run one circuit and show the histogram."""
    source = options.source(file, expr, marked)
    from satgrover.api.sample import sample

    result = sample(
        source,
        iterations,
        shots,
        seed=seed,
        backend=backend,
        oracle=oracle,
        max_qubits=max_qubits,
        reduce=reduce,
        timeout=timeout,
        memory=memory,
        strict=strict,
    )
    if as_json:
        say_json(result.to_dict())
    else:
        _show(result)


def _show(result: SampleResult) -> None:
    kind = "simulated" if result.simulated else "hardware"
    say(
        f"{counted(result.iterations, 'iteration')}, {counted(result.shots, 'shot')}; "
        f"{result.oracle} oracle on {counted(result.qubits, 'qubit')}; "
        f"backend {result.backend} ({kind}), seed {result.seed}"
    )
    if result.names:
        say(f"bits: {' '.join(result.names)}")
    tallest, verified = max(result.counts.values()), set(result.verified)
    for bits, count in islice(result.counts.items(), _ROWS):
        bar = "#" * round(_BAR * count / tallest)
        say(f"{bits}  {count:>7,}  {'model' if bits in verified else '':5}  {bar}".rstrip())
    if len(result.counts) > _ROWS:
        say(f"... and {counted(len(result.counts) - _ROWS, 'other string')}; --json has them all")
    say(f"measured success rate: {result.success_rate:.4f}")
    if result.ideal_success is not None:
        rates = f"ideal {result.ideal_success:.4f}, guessing {result.guessing_rate:.4g}"
        say(f"from a classical count: {rates}")
    for note in result.notes:
        say(note)
