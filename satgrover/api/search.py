"""Grover's loop on any oracle, and on Python lists."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

import cirq

from satgrover import limits
from satgrover.api.calls import public
from satgrover.backends.registry import NOISELESS
from satgrover.grover.schedules import Schedule
from satgrover.oracle.oracle import Oracle, checked_oracle
from satgrover.run.commands.search import SearchResult, Table, search_minimum, search_oracle
from satgrover.run.options import Options
from satgrover.support.arguments import (
    check_function,
    memory_size,
    one_of,
)

T = TypeVar("T")


@public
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
    options = Options(
        schedule=Schedule(schedule, solutions, iterations, growth, error, least_success),
        backend=one_of(backend, "backend", NOISELESS),
        memory=memory_size(memory),
        preparation=preparation,
        max_queries=max_queries,
        seed=seed,
        sampler=sampler,
        gateset=gateset,
        timeout=timeout,
    )
    checked_oracle(oracle)
    check_function(check, "check")
    return search_oracle(lambda: oracle, check, options)


@public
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
    options = Options(
        schedule=Schedule(schedule, solutions, iterations, growth, error),
        backend=one_of(backend, "backend", NOISELESS),
        memory=memory_size(memory),
        max_queries=max_queries,
        seed=seed,
        sampler=sampler,
        gateset=gateset,
        timeout=timeout,
    )
    table = Table(items)
    check_function(predicate, "predicate")

    def matches(index: int) -> bool:
        return index < len(table.items) and bool(predicate(table.items[index]))

    return search_oracle(
        lambda: table.oracle(matches), lambda b: matches(int(b, 2)), options, table
    )


@public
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
    options = Options(
        schedule=Schedule(error=error),
        backend=one_of(backend, "backend", NOISELESS),
        memory=memory_size(memory),
        max_queries=max_queries,
        seed=seed,
        sampler=sampler,
        gateset=gateset,
        timeout=timeout,
    )
    return search_minimum(Table(values), options)
