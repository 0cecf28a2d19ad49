"""One way to run a search, priced: a guide, an oracle and a qubit budget, on a stated machine."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal

from satgrover.errors import LimitError
from satgrover.grover.circuit import GroverCircuits
from satgrover.grover.expectation import expected_cost
from satgrover.grover.theory import optimal_iterations
from satgrover.resources.logical import logical_cost
from satgrover.resources.machine import Machine
from satgrover.resources.physical import LogicalCost, queries_per_machine, search_cost
from satgrover.run.notes import OracleSummary
from satgrover.run.options import Options
from satgrover.run.oracle_choice import choose_oracle
from satgrover.run.task import Task
from satgrover.support.magnitudes import product, real
from satgrover.support.runtime.progress import report

Basis = Literal["simulator", "stated", "bound"]


@dataclass(frozen=True)
class Design:
    """All figures are predicted. One that is past the range of a float is a whole number.

    Attributes:
        guide: What the oracle works out before it takes a guess.
        encoding: The passes that made the search, each with its version and settings.
        oracle: Its strategy.
        max_qubits: The budget that it was compiled for.
        search_qubits: The size of the register.
        solutions: The marked strings; None if their number is not known.
        basis: "simulator" if they were counted, or "stated". With "bound" the figures are those
            for a single one, the worst case for a satisfiable formula.
        classical_guesses: 1/p, the guesses that a classical computer needs with the same guide.
        queries: The loop's expected oracle queries on one machine; with no solutions, until it
            gives up. The loop is not told their number.
        queries_per_machine: Those that each makes when the machines share the search.
        optimal_queries: The best iteration count for one who knows `solutions`.
        logical_qubits: Those of the oracle and the diffuser, on one machine.
        toffolis_per_query: The Toffolis of those two.
        toffoli_depth_per_query: The most of them on one path through the circuit.
        toffolis: Those of all `queries`.
        toffoli_depth: That of all `queries`, one after another.
        code_distance: As in `PhysicalCost`, like the rest.
    """

    guide: str
    encoding: list[dict[str, Any]]
    oracle: str
    max_qubits: int | None
    search_qubits: int
    solutions: int | None
    basis: Basis
    classical_guesses: float | None
    queries: float
    queries_per_machine: float
    optimal_queries: int | None
    logical_qubits: int
    toffolis_per_query: int
    toffoli_depth_per_query: int
    toffolis: float
    toffoli_depth: float
    code_distance: int
    data_qubits: int
    factories: int
    distillation_levels: int
    factory_qubits: int
    physical_qubits: int
    seconds: float


class Pricing:
    """Prices oracles for one task, whose number of marked strings is known or bounded.

    Attributes:
        notes: What was done to the formula, and what compilation settled in any oracle so far.
    """

    def __init__(
        self, task: Task, options: Options, machine: Machine, solutions: int | None, basis: Basis
    ) -> None:
        self._task, self._options, self._machine = task, options, machine
        self._solutions, self._basis = solutions, basis
        self._size, self._assumed = task.problem.num_search, 1 if solutions is None else solutions
        self._designs: dict[tuple[str, int | None], Design] = {}
        self.notes = list(task.problem.notes)

    def fastest(self, max_qubits: int | None) -> Design:
        """The strategy that was asked for; for "auto", the one that suits the machine's model."""
        strategy = str(self._options.oracle)
        asked = self.design(strategy, max_qubits)
        if strategy != "auto" or self._machine.model == "surface":
            return asked
        try:
            return min(asked, self.design("shallow", max_qubits), key=lambda d: d.seconds)
        except LimitError:
            return asked

    def design(self, strategy: str, max_qubits: int | None) -> Design:
        """Compile and price one oracle, or raise `LimitError` if it does not fit."""
        if (strategy, max_qubits) not in self._designs:
            options = replace(self._options, oracle=strategy, max_qubits=max_qubits)
            cost, summary = iteration_cost(self._task, options)
            self.notes += summary.notes()
            design = self._priced(str(summary.oracle), max_qubits, cost)
            self._designs[strategy, max_qubits] = self._designs[design.oracle, max_qubits] = design
        return self._designs[strategy, max_qubits]

    @cached_property
    def _queries(self) -> float:
        return expected_cost(self._size, self._assumed).queries

    def _priced(self, strategy: str, max_qubits: int | None, cost: LogicalCost) -> Design:
        queries, assumed = self._queries, self._assumed
        optimal = optimal_iterations(self._size, max(assumed, 1))
        return Design(
            guide=self._task.encoding.guide,
            encoding=self._task.record,
            oracle=strategy,
            max_qubits=max_qubits,
            search_qubits=self._size,
            solutions=self._solutions,
            basis=self._basis,
            classical_guesses=real(Decimal(1 << self._size) / assumed) if assumed else None,
            queries=queries,
            queries_per_machine=queries_per_machine(queries, self._machine),
            optimal_queries=optimal if assumed else None,
            logical_qubits=cost.qubits,
            toffolis_per_query=cost.toffolis,
            toffoli_depth_per_query=cost.toffoli_depth,
            toffolis=product(queries, cost.toffolis),
            toffoli_depth=product(queries, cost.toffoli_depth),
            **asdict(search_cost(cost, queries, optimal, self._machine)),
        )


def iteration_cost(task: Task, options: Options) -> tuple[LogicalCost, OracleSummary]:
    """The cost of one oracle call and the diffuser, and that oracle's summary."""
    oracle = choose_oracle(task, options)
    circuits = GroverCircuits(oracle)
    report("counting gates")
    return logical_cost(circuits.iteration, len(circuits.qubits)), OracleSummary.of(oracle)
