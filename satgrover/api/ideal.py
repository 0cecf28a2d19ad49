"""What a noiseless run would give, from a classical count. It never steers a search."""

from __future__ import annotations

import cirq

from satgrover.api.task import Task
from satgrover.backends.exact.sampler import ExactSampler
from satgrover.errors import LimitError
from satgrover.grover.circuit import GroverCircuits
from satgrover.oracle.compiler import compile_problem
from satgrover.oracle.oracle import Oracle


def marked_count(oracle: Oracle, sampler: ExactSampler) -> int:
    """How many inputs an oracle marks: the amplitudes that one call makes negative."""
    circuit = cirq.Circuit.from_moments(GroverCircuits(oracle).superposition, *oracle.circuit)
    return sampler.state(circuit, oracle.search_qubits).negative_count


def classical_count(
    task: Task, oracle: Oracle, sampler: cirq.Sampler, memory: int | str
) -> int | None:
    """The number of solutions among the search bits, or None if it is out of reach."""
    try:
        if isinstance(sampler, ExactSampler) and oracle.problem == task.problem:
            return marked_count(oracle, sampler)  # Its diagram is there already.
        return marked_count(compile_problem(task.problem, "textbook"), ExactSampler(memory=memory))
    except LimitError:
        return None
