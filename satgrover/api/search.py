"""Grover's loop on any oracle, and on Python lists."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

import cirq

from satgrover import limits
from satgrover.backends.registry import NOISELESS
from satgrover.oracle.oracle import Oracle, checked_oracle
from satgrover.run.commands.search import SearchResult, Table, search_minimum, search_oracle
from satgrover.run.options import Options
from satgrover.support.arguments import (
    check_function,
)

T = TypeVar("T")


def search(
    oracle: Oracle,
    check: Callable[[str], object],
    *,
    seed: int | None = None,
    backend: str = "exact",
    sampler: cirq.Sampler | None = None,
    gateset: cirq.CompilationTargetGateset | None = None,
    preparation: cirq.AbstractCircuit | None = None,
    least_success: float | None = None,
    schedule: str = "auto",
    solutions: int | None = None,
    iterations: int | None = None,
    growth: float = limits.DEFAULT_GROWTH,
    error: float = limits.DEFAULT_ERROR,
    max_queries: int | None = None,
    timeout: float | None = None,
    memory: int | str = limits.DEFAULT_MEMORY,
) -> SearchResult:
    """Search with any phase oracle until `check` accepts a measured bit string, like "0110".

    The options are as in `solve`. The miss bound assumes that `check` accepts what is marked.
    """
    # With no formula, the oracle is taken as it is: what it was compiled from plays no part.
    options = Options.among(locals() | {"oracle": "auto"}, NOISELESS)
    checked_oracle(oracle)
    check_function(check, "check")
    return search_oracle(lambda: oracle, check, options)


def search_list(
    items: Iterable[T],
    predicate: Callable[[T], object],
    *,
    seed: int | None = None,
    backend: str = "exact",
    sampler: cirq.Sampler | None = None,
    gateset: cirq.CompilationTargetGateset | None = None,
    schedule: str = "auto",
    solutions: int | None = None,
    iterations: int | None = None,
    growth: float = limits.DEFAULT_GROWTH,
    error: float = limits.DEFAULT_ERROR,
    max_queries: int | None = None,
    timeout: float | None = None,
    memory: int | str = limits.DEFAULT_MEMORY,
) -> SearchResult:
    """Find an item that satisfies `predicate`. The list is padded to a power of two.

    The oracle marks positions, and is built by testing every item. The options are as in `solve`.
    """
    options, table = Options.among(locals(), NOISELESS), Table(items)
    check_function(predicate, "predicate")

    def matches(index: int) -> bool:
        return index < len(table.items) and bool(predicate(table.items[index]))

    return search_oracle(
        lambda: table.oracle(matches), lambda b: matches(int(b, 2)), options, table
    )


def find_minimum(
    values: Iterable[int],
    *,
    seed: int | None = None,
    backend: str = "exact",
    sampler: cirq.Sampler | None = None,
    gateset: cirq.CompilationTargetGateset | None = None,
    error: float = limits.DEFAULT_ERROR,
    max_queries: int | None = None,
    timeout: float | None = None,
    memory: int | str = limits.DEFAULT_MEMORY,
) -> SearchResult:
    """Find the least of some integers, by searching again and again for a smaller one.

    Each oracle is built by comparing every item. The options are as in `solve`; when a limit
    stops the search, the least so far is returned.
    """
    return search_minimum(Table(values), Options.among(locals(), NOISELESS))
