"""`satgrover maxsat`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from satgrover import limits
from satgrover.cli import options
from satgrover.cli.terminal import say, say_json, say_model
from satgrover.support.text import counted

if TYPE_CHECKING:
    from satgrover.api.maxsat import MaxSatResult

_VERDICTS = {
    "OPTIMUM": "OPTIMUM FOUND",
    "SAT": "SATISFIABLE",
    "UNSAT": "UNSATISFIABLE",
    "UNKNOWN": "UNKNOWN",
}


def command(
    file: Annotated[
        str,
        Argument(
            metavar="FILE", help="A WCNF or CNF file, plain or compressed; - for standard input."
        ),
    ],
    as_json: options.Json = False,
    seed: options.Seed = None,
    backend: options.Simulator = "exact",
    oracle: options.Strategy = "auto",
    max_qubits: options.MaxQubits = None,
    error: Annotated[
        float, Option(help="Give up once a miss is less likely than this.")
    ] = limits.DEFAULT_ERROR,
    max_queries: Annotated[int | None, Option(min=0, help="Stop at this many queries.")] = None,
    timeout: options.Timeout = None,
    memory: options.Memory = options.DEFAULT_MEMORY,
    strict: options.Strict = False,
) -> None:
    """Minimise the weight of violated clauses.

    Prints an `o` line for each improvement, and OPTIMUM FOUND only if PySAT's RC2 agrees.
    """
    from satgrover.api.maxsat import maxsat

    result = maxsat(
        file,
        seed=seed,
        backend=backend,
        oracle=oracle,
        max_qubits=max_qubits,
        error=error,
        max_queries=max_queries,
        timeout=timeout,
        memory=memory,
        strict=strict,
        on_cost=None if as_json else lambda cost: say(f"o {cost}"),
    )
    if as_json:
        say_json(result.to_dict())
    else:
        _show(result)


def _show(result: MaxSatResult) -> None:
    if result.oracle:
        searched = f"{result.variables} of them searched"
        say(f"c {result.oracle} oracle: up to {counted(result.qubits, 'qubit')}, {searched}")
        say(f"c backend {result.backend} (a classical simulation), seed {result.seed}")
        say(f"c {counted(result.oracle_queries, 'oracle query', 'oracle queries')}")
    for note in result.notes:
        say(f"c {note}")
    if result.proved_by:
        claim = "optimality" if result.status == "OPTIMUM" else "unsatisfiability"
        say(f"c {claim} proved by {result.proved_by}, not by the search")
    say(f"s {_VERDICTS[result.status]}")
    if result.model is not None:
        say_model(result.model)
