"""The course of `maxsat`: search for ever cheaper assignments, then confirm the last."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from satgrover import limits
from satgrover.encoding.reduce.reduction import reduce_formula
from satgrover.errors import MemoryLimitError, note
from satgrover.formats.loader import load_weighted
from satgrover.grover.loop import Search, Target
from satgrover.grover.minimum import descend
from satgrover.grover.schedules import Schedule
from satgrover.oracle.strategies.registry import STRATEGIES
from satgrover.problem.problem import Bits, Problem
from satgrover.problem.threshold import below
from satgrover.problem.weighted import WeightedFormula
from satgrover.run.options import Options
from satgrover.run.oracle_choice import choose_cost_oracle
from satgrover.run.results.base import warnings_in_notes
from satgrover.run.results.maxsat import TIMED_OUT, MaxSatResult
from satgrover.run.runner import Runner
from satgrover.run.task import Task
from satgrover.solvers.optimum import OPTIMISER, least_cost
from satgrover.support.arguments import (
    one_of,
)
from satgrover.support.runtime.isolation import CallTimeoutError


@warnings_in_notes
def minimise_cost(
    source: object, options: Options, on_cost: Callable[[int], object] | None
) -> MaxSatResult:
    """Record each improvement as it comes, so that a limit leaves the best so far."""
    schedule = options.plan()
    one_of(options.oracle, "oracle", ("auto", *STRATEGIES))
    runner = Runner(options)
    costs: list[int] = []
    try:
        with runner.working(TIMED_OUT):
            formula = load_weighted(source, options.strict, lenient=options.lenient)
            note(*formula.notes)
            runner.record(variables=formula.num_variables)
            for model, cost in _improvements(runner, formula, schedule):
                costs.append(cost)
                runner.record(status="SAT", cost=cost, model=model)
                if on_cost:
                    on_cost(cost)
                if not cost:
                    break
            _confirm(runner, formula, costs[-1] if costs else None)
    except MemoryLimitError as refusal:  # Before any model was found.
        more = "more --memory, " if "raise --memory" in refusal.args else ""
        others = [remedy for remedy in refusal.args[1:] if remedy != "raise --memory"]
        remedy = f"use {more}fewer variables or smaller weights"
        raise MemoryLimitError(refusal.args[0], *others, remedy) from None
    return runner.result(MaxSatResult, costs=costs)


def _improvements(
    runner: Runner, formula: WeightedFormula, schedule: Schedule
) -> Iterator[tuple[list[int], int]]:
    required = formula.required
    problem = Problem.from_formula(required)
    if runner.options.reduce:  # By the hard constraints alone, so that every cost is kept.
        problem = reduce_formula(required, keep={abs(i) for clause in formula.soft for i in clause})
    task = runner.adopt(Task(required, problem, formula.num_variables))
    runner.record(search_qubits=(size := problem.num_search))
    limits.SEARCH_QUBITS.check(size, "the search")
    widest, revealing = 0, False

    def cost(bits: Bits) -> int | None:
        return formula.cost(task.problem.extend(bits)) if task.check(bits) else None

    def target_below(bound: int | None) -> Target:
        nonlocal widest, revealing
        threshold = below(formula, bound, problem)
        oracle = choose_cost_oracle(task, formula, threshold, runner.options, runner.backend)
        target = runner.admit(oracle)
        revealing = oracle.revealed and bool(threshold.hard or threshold.soft)
        if (qubits := len(target.circuits().qubits)) >= widest:
            widest = qubits
            runner.record(qubits=qubits, oracle=oracle.strategy)
        return target

    if not size:
        cause = "Nothing was left to search" if task.variables else "There are no variables"
        runner.note(f"{cause}: evaluation found the answer, not Grover.")
        if (only := cost(())) is not None:
            yield problem.extend(()), only
        return
    runner.backend.check_register(size)
    for bits, value in descend(Search(runner), target_below, cost, schedule):
        if revealing:
            runner.note("Compilation revealed an improvement: its oracle collapsed to one cube.")
        yield task.problem.extend(bits), value


def _confirm(runner: Runner, formula: WeightedFormula, best: int | None) -> None:
    try:
        optimum = least_cost(formula, limits.REFUTATION_SECONDS)
    except CallTimeoutError:
        runner.note(f"{OPTIMISER} reached no verdict in {limits.REFUTATION_SECONDS:g} s.")
        return
    if optimum == best:
        status = "UNSAT" if optimum is None else "OPTIMUM"
        runner.record(status=status, proved_by=f"PySAT {OPTIMISER}")
    else:
        runner.note(f"{OPTIMISER} finds the optimum {optimum}, which the search did not reach.")
