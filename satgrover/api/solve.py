"""`solve`: search until PySAT accepts a measured assignment."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Literal

import cirq

from satgrover import limits
from satgrover.api.result import Result
from satgrover.api.setup import Backend, choose_oracle, make_backend
from satgrover.api.task import Source, Task, make_task
from satgrover.classical.refute import PROVER, is_satisfiable
from satgrover.cnf.problem import Bits
from satgrover.errors import ArgumentError, BackendError, TimeLimitError
from satgrover.grover.circuit import GroverCircuits
from satgrover.grover.listing import find_all
from satgrover.grover.loop import Round, Search
from satgrover.grover.schedules import DEFAULT_GROWTH, Schedule
from satgrover.oracle.oracle import Oracle
from satgrover.support.arguments import chosen_seed, optional_whole_number
from satgrover.support.deadline import time_limit

REVEALED = "Compilation revealed the answer: the formula collapsed to a constant or one cube."


@dataclass(frozen=True)
class SolveResult(Result):
    """The outcome of `solve`. A size is None if time ran out before it was known.

    Attributes:
        status: "SAT", "UNSAT" (only on a proof) or "UNKNOWN".
        model: A signed literal for every variable, measured and then verified.
        variables: The formula's variables.
        clauses: Its clauses.
        search_qubits: The variables that were searched.
        qubits: All qubits in the circuit.
        oracle: The oracle's strategy.
        backend: What ran the circuits.
        simulated: Whether that is a simulator; None for a sampler that we do not know.
        seed: Gives this result again.
        oracle_queries: Iterations times shots, summed over the rounds.
        rounds: Every circuit that was run.
        miss_probability: A bound on the chance that the search missed a model. None if the one
            model asked for was found, and on a noisy backend.
        proved_by: The solver that proved UNSAT.
        found_by: "grover", or with nothing to search "reduction" or "evaluation".
        models: With `all_models`, those found, sorted.
        assignment: The model by name, for an expression.
        names: An expression's variables, in the order of `model`.
        revealed: Whether compilation collapsed the formula to its answer.
        notes: What a reader should know about this result, as sentences.
    """

    status: Literal["SAT", "UNSAT", "UNKNOWN"] = "UNKNOWN"
    model: list[int] | None = None
    variables: int | None = None
    clauses: int | None = None
    search_qubits: int | None = None
    qubits: int | None = None
    oracle: str | None = None
    backend: str = "exact"
    simulated: bool | None = True
    seed: int = 0
    oracle_queries: int = 0
    rounds: list[Round] = field(default_factory=list, repr=False)
    miss_probability: float | None = None
    proved_by: str | None = None
    found_by: str | None = None
    models: list[list[int]] | None = None
    assignment: dict[str, bool] | None = None
    names: list[str] | None = None
    revealed: bool = False
    notes: tuple[str, ...] = ()


def solve(
    formula: Source,
    *,
    seed: int | None = None,
    backend: str = "exact",
    sampler: cirq.Sampler | None = None,
    oracle: str | Oracle = "auto",
    max_qubits: int | None = None,
    reduce: bool = False,
    schedule: str = "auto",
    solutions: int | None = None,
    iterations: int | None = None,
    growth: float = DEFAULT_GROWTH,
    error: float = limits.DEFAULT_ERROR,
    max_queries: int | None = None,
    all_models: bool = False,
    max_models: int | None = None,
    timeout: float | None = None,
    memory: int | str = limits.DEFAULT_MEMORY,
    strict: bool = False,
    on_start: Callable[[SolveResult], object] | None = None,
    on_round: Callable[[Round], object] | None = None,
) -> SolveResult:
    """Run Grover's search on a formula until PySAT accepts a measured assignment.

    Args:
        formula: A `Formula`, path, clause lists, PySAT `CNF`, `Expression` or `Marked`.
        seed: The same seed gives the same result. Without it one is drawn and reported.
        backend: "exact", "cirq" or "qsim".
        sampler: Any Cirq sampler, in place of `backend`.
        oracle: A strategy, "auto", or a ready-made oracle.
        max_qubits: The budget of qubits, search register included.
        reduce: Search only the variables that the others do not follow from.
        schedule: "growing", "known", "exact", "random" or "fixed"; see `Schedule`.
        solutions: The number of models, if known.
        iterations: The count for the fixed schedule.
        growth: The factor on T after a failed round.
        error: Give up once a model would have been missed with a chance below this.
        max_queries: Stop with UNKNOWN rather than pass this many oracle queries.
        all_models: Find every model.
        max_models: Find this many. Implies `all_models`.
        timeout: Stop with UNKNOWN after this many seconds.
        memory: The simulator's limit, in bytes or as text like "4GiB".
        strict: Make wrong header counts errors.
        on_start: Called with the sizes once the oracle is compiled.
        on_round: Called with each finished round.
    """
    seed = chosen_seed(seed)
    plan = Schedule(schedule, solutions, iterations, growth, error)
    max_models = optional_whole_number(max_models, "max_models", 1)
    listing = all_models or max_models is not None
    if listing and plan.kind not in ("growing", "random"):
        raise ArgumentError("listing models takes no --solutions or --iterations; drop them")
    target = make_backend(backend, sampler, seed, memory)
    search = Search(
        target.sampler,
        random.Random(seed),
        max_queries=optional_whole_number(max_queries, "max_queries"),
        on_round=on_round,
    )
    run = _Run(target, search, plan, listing, max_models, seed)
    try:
        with time_limit(timeout):
            task = make_task(formula, reduce=reduce, strict=strict)
            run.solve(
                task, lambda out: choose_oracle(task, target, oracle, max_qubits, out), on_start
            )
    except TimeLimitError:
        run.note("The time limit stopped the search.")
    return run.result()


class _Run:
    """One call of `solve`. It records as it goes, so that a time-out loses nothing."""

    def __init__(
        self,
        backend: Backend,
        search: Search,
        schedule: Schedule,
        listing: bool,
        max_models: int | None,
        seed: int,
    ) -> None:
        self._backend, self._search, self._schedule = backend, search, schedule
        self._listing, self._wanted = listing, max_models if listing else 1
        self._result = SolveResult(backend=backend.name, simulated=backend.simulated, seed=seed)
        self._models: list[list[int]] = []

    def note(self, sentence: str) -> None:
        self._result = replace(self._result, notes=(*self._result.notes, sentence))

    def solve(
        self,
        task: Task,
        oracle_without: Callable[[Sequence[Bits]], Oracle],
        on_start: Callable[[SolveResult], object] | None,
    ) -> None:
        self._result = replace(
            self._result,
            variables=task.variables,
            clauses=len(task.formula.clauses),
            search_qubits=task.problem.num_search,
            names=None if task.names is None else list(task.names),
        )
        if task.problem.num_search:
            found_by, solutions = "grover", self._search_for(task, oracle_without)
        else:
            found_by = "reduction" if task.variables else "evaluation"
            self._result = replace(self._result, qubits=0)
            self.note(f"Nothing was left to search: {found_by} found the answer, not Grover.")
            solutions = filter(task.check, [()])
        if on_start:
            on_start(self._result)
        models = (model for bits in solutions for model in task.problem.models(bits))
        for model in islice(models, self._wanted):
            self._accept(task, model, found_by)
        if self._search.out_of_queries:
            self.note("The limit on oracle queries stopped the search.")
        elif not self._models:
            self._follow_up(task)
        elif len(self._models) != self._wanted and self._backend.noiseless:
            miss = self._schedule.error if found_by == "grover" else 0.0
            self._result = replace(self._result, miss_probability=miss)

    def result(self) -> SolveResult:
        search, miss = self._search, self._result.miss_probability
        if not self._models and search.rounds and self._backend.noiseless:
            miss = search.miss
        return replace(
            self._result,
            oracle_queries=search.oracle_queries,
            rounds=search.rounds,
            miss_probability=miss,
            models=sorted(self._models) if self._listing else None,
        )

    def _search_for(
        self, task: Task, oracle_without: Callable[[Sequence[Bits]], Oracle]
    ) -> Iterator[Bits]:
        """Compile now, and return the solutions, each searched for when it is asked for."""
        oracle = oracle_without(())
        circuits = GroverCircuits(oracle)
        self._result = replace(
            self._result,
            qubits=len(circuits.qubits),
            oracle=oracle.strategy,
            revealed=oracle.revealed,
        )
        if oracle.revealed:
            self.note(REVEALED)
        if self._listing:
            return find_all(
                self._search,
                lambda found: oracle_without(found) if found else oracle,
                task.check,
                self._schedule,
            )
        schedule = self._schedule
        if schedule.solutions:  # Removed variables that no clause uses multiply the models.
            marked = max(schedule.solutions // task.problem.models_per_solution, 1)
            schedule = replace(schedule, solutions=marked)
        return iter(lambda: self._search.find(circuits, task.check, schedule), None)

    def _accept(self, task: Task, full: list[int], found_by: str) -> None:
        if not task.accepts(full):
            raise BackendError("a model failed its check after extension; try without --reduce")
        limits.MODELS.check(len(self._models) + 1, "the list")
        model = full[: task.variables]
        if not self._models:
            named = task.by_name(model)
            self._result = replace(
                self._result, status="SAT", model=model, assignment=named, found_by=found_by
            )
        self._models.append(model)

    def _follow_up(self, task: Task) -> None:
        satisfiable = is_satisfiable(task.formula, limits.REFUTATION_SECONDS)
        if satisfiable is False:
            self._result = replace(self._result, status="UNSAT", proved_by=f"PySAT {PROVER}")
        elif satisfiable:
            self.note("PySAT finds the formula satisfiable, but the search measured no model.")
        else:
            self.note(f"PySAT reached no verdict in {limits.REFUTATION_SECONDS:g} s.")
