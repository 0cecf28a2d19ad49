"""What a journal records of a run, and how a later run is held against that.

The compiler and the schedules change from release to release, and paid results must outlive them.
So a stored job is used whenever it was asked for in the same way, whatever its circuit was, and it
is then reported with its own iterations and figures.
"""

from __future__ import annotations

import hashlib
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import cirq

from satgrover.backends.google.limits import DEFAULT_SHOTS, DEVICE_GATES
from satgrover.backends.states import Circuits
from satgrover.encoding.reduce.reduction import reduce_as_released
from satgrover.errors import FileError, LimitError
from satgrover.gates.read import StepReader
from satgrover.gates.synthesis import synthesised
from satgrover.gates.unrolling import unrolled
from satgrover.grover.circuit import GroverCircuits
from satgrover.grover.preparation import checked_preparation
from satgrover.oracle.compiler import compile_problem
from satgrover.oracle.oracle import Oracle
from satgrover.oracle.strategies.registry import STRATEGIES
from satgrover.problem.problem import Problem
from satgrover.run.journal.file import Journal
from satgrover.run.options import Options
from satgrover.run.task import Task

# These say where to run or when to stop, and so may change from one run of a journal to the next.
_FREE_OPTIONS = {
    *(
        "strict",
        "lenient",
        "error",
        "max_queries",
        "seed",
        "backend",
        "sampler",
        "timeout",
        "memory",
    ),
    *("processor", "project", "device_config", "max_jobs", "journal", "resume", "dry_run"),
    *("force", "on_round", "gateset", "absent", "released_reduction", "outputs"),
}


def subject_of(task: Task) -> str:
    """A digest of the formula. That of plain CNF must stay as release 1.0.0 made it."""
    formula = task.formula
    parts: list[object] = [formula.num_variables, formula.clauses]
    if formula.xors or formula.at_most:
        parts += [formula.xors, tuple(map(tuple, formula.at_most))]
    if formula.projection is not None and task.problem.projection is not None:
        parts.append(formula.projection)
    return hashlib.sha256(repr(tuple(parts)).encode()).hexdigest()


def as_journaled(journal: Journal, task: Task) -> Task:
    """The task with the reduction that the journal's release made, where it did not record that."""
    if journal.header.register is None and task.problem.reduced:
        released = replace(reduce_as_released(task.formula), projection=task.problem.projection)
        return replace(task, problem=released)
    return task


def register_of(problem: Problem) -> list[str]:
    """What each search bit stands for. A coin means something only with its very decoder."""
    if problem.guide:
        decoder = hashlib.sha256(repr((problem.gates, problem.sources)).encode()).hexdigest()
        return [f"{name}@{decoder[:12]}" for name in problem.names or ()]
    return problem.bit_names


def deciding_options(options: Options) -> dict[str, Any]:
    """The options that decide which circuits are run, as JSON values."""
    names = (field.name for field in fields(options) if field.name not in _FREE_OPTIONS)
    chosen = {name: getattr(options, name) for name in names}
    chosen["projected"] = bool(options.projected)
    chosen["shots"] = options.shots or DEFAULT_SHOTS
    if isinstance(oracle := options.oracle, Oracle):  # Only a caller's own has to stay as it is.
        own = oracle.problem is None and oracle.strategy != "marked"
        chosen["oracle"] = digests(GroverCircuits(oracle))[1:2] if own else oracle.strategy
    if options.preparation is not None:
        flat = checked_preparation(options.preparation)
        qubits = sorted(flat.all_qubits())
        written = f"{qubits}{_written(StepReader(qubits), flat)}"
        chosen["preparation"] = hashlib.sha256(written.encode()).hexdigest()
    # NumPy's numbers pass for options, but are not JSON.
    return {name: v.item() if hasattr(v, "item") else v for name, v in chosen.items()}


def check_same_search(journal: Journal, task: Task) -> None:
    """Refuse a journal whose counts would be read as something that they are not."""
    again = "start again without --resume"
    if journal.header.subject != subject_of(task):
        raise FileError(
            f"the journal {journal.path} is for another formula, or for other --outputs or "
            f"--projected; give those of the first command, or {again}"
        )
    stored, now = (
        journal.header.register or _register_in_version_1(journal, task),
        register_of(task.problem),
    )
    widths = {len(bits) for job in journal.jobs for bits in job.counts or ()}
    if stored != now or widths - {len(now)}:
        raise FileError(
            f"the bits in the journal {journal.path} stand for {' '.join(map(str, stored))}, but "
            f"the register is now {' '.join(now)}; give the options of the first command, use the "
            f"satgrover that wrote it, or {again}"
        )


def digests(circuits: Circuits) -> list[str]:
    """For t = 0, 1, ... as far as a processor could go, the digest of the logical circuit.

    It is that of the list of steps, so it depends neither on Cirq's version nor on the routing.
    """
    reader = StepReader(circuits.register)
    opening, iteration = (
        _written(reader, part) for part in (circuits.circuit(0, measure=False), circuits.iteration)
    )
    running, found = hashlib.sha256(f"[{opening}".encode()), []
    for _ in range(DEVICE_GATES.most // sum(map(len, circuits.iteration)) + 1):
        (whole := running.copy()).update(b"]")
        found.append(whole.hexdigest())
        running.update(f", {iteration}".encode())
    return found


def _written(reader: StepReader, circuit: cirq.AbstractCircuit) -> str:
    operations = unrolled(circuit).all_operations()
    steps = (step for operation in operations for step in synthesised(reader, operation))
    return ", ".join(repr((step.kind, step.wires, f"{step.exponent:.9f}")) for step in steps)


def iterations_by_digest(task: Task) -> dict[str, int]:
    """For the circuits of every strategy. A digest is all that version 1 says of iterations."""
    known: dict[str, int] = {}
    for strategy in STRATEGIES:
        with suppress(LimitError):
            circuits = GroverCircuits(compile_problem(task.problem, strategy))
            known |= {digest: count for count, digest in enumerate(digests(circuits))}
    return known


def _register_in_version_1(journal: Journal, task: Task) -> list[str]:
    """That version recorded none, but it searched either all variables or what `reduce` left."""
    everything = list(task.names or (f"x{v}" for v in range(1, task.variables + 1)))
    width = next((len(bits) for job in journal.jobs for bits in job.counts or ()), None)
    if (width or task.problem.num_search) == len(everything):
        return everything
    return register_of(reduce_as_released(task.formula))
