"""`satgrover count`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from satgrover.cli import options
from satgrover.cli.options import Compiling, Input, OnProcessor, Projecting, Running
from satgrover.cli.start_up import preload
from satgrover.cli.terminal import say, say_json, shown
from satgrover.errors import TimeLimitError
from satgrover.problem.formula import Formula
from satgrover.run.projection import is_projected
from satgrover.support.text.strings import counted, long_integers, short_count

if TYPE_CHECKING:
    from satgrover.run.commands.count import CountResult

_VERDICTS = {"SAT": "SATISFIABLE", "UNSAT": "UNSATISFIABLE", "UNKNOWN": "UNKNOWN"}


@options.takes(Input, Compiling, Projecting, Running, OnProcessor)
def command(
    epsilon: Annotated[float, Option(help="The relative error allowed.")] = 0.05,
    confidence: Annotated[
        float, Option(help="The least chance that the interval holds the true count.")
    ] = 0.95,
    unweighted: Annotated[
        bool, Option("--unweighted", help="Count models although the file has weights.")
    ] = False,
    as_json: options.Json = False,
    competition: Annotated[
        bool, Option("--competition", help="The Model Counting Competition's lines.")
    ] = False,
    backend: options.LocalBackend = "exact",
    **shared: Any,
) -> None:
    """Estimate the number of solutions from measurements."""
    projected = bool(shared["projected"])
    try:
        source = options.source(shared)
        if isinstance(source, Formula):
            projected = is_projected(source, shared["projected"])
            if competition and source.surplus_error:
                raise source.surplus_error
        preload("satgrover.api.toolkit", backend)
        from satgrover.api.toolkit import count

        shared.update(epsilon=epsilon, confidence=confidence, backend=backend)
        result = count(source, refute=competition, unweighted=unweighted, **shared)
    except TimeLimitError as error:
        if as_json or not competition:
            raise
        say(f"c o {shown(error.message())}")
        _show_verdict("UNKNOWN", projected)
        return
    if as_json:
        say_json(result.to_dict())
    elif competition:
        _show_for_competition(result, projected)
    else:
        say("\n".join(_report(result)))


def _report(result: CountResult) -> Iterator[str]:
    yield f"estimate: {counted(result.estimate, 'model')}"
    if result.oracle:
        sure = f", with confidence {result.confidence}" if result.confidence else ""
        yield f"interval: {short_count(result.low)} to {short_count(result.high)}{sure}"
        queries = counted(result.oracle_queries, "oracle query", "oracle queries")
        yield (
            f"{queries} in {counted(result.shots, 'shot')}; {result.oracle} oracle on "
            f"{counted(result.qubits, 'qubit')}; backend {result.backend} (simulated), "
            f"seed {result.seed}"
        )
    yield from map(shown, result.notes)


def _show_verdict(status: str, projected: bool) -> None:
    say(f"s {_VERDICTS[status]}")
    say(f"c s type {'pmc' if projected else 'mc'}")


def _show_for_competition(result: CountResult, projected: bool) -> None:
    for line in _report(result):
        say(f"c o {line}")
    _show_verdict(result.status, projected)
    if result.status != "UNKNOWN":
        logarithm = math.log10(result.estimate) if result.estimate else -math.inf
        say(f"c s log10-estimate {logarithm:.15g}")
        exact = result.status == "UNSAT" or not result.oracle
        with long_integers():
            say(f"c s {'exact' if exact else 'approx'} arb int {result.estimate}")
