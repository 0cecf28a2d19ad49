"""`sample`: run one circuit and count what it gives."""

from __future__ import annotations

from dataclasses import dataclass

import cirq

from satgrover import limits
from satgrover.api.ideal import classical_count
from satgrover.api.result import Result
from satgrover.api.setup import choose_oracle, make_backend
from satgrover.api.solve import REVEALED
from satgrover.api.task import Source, make_task
from satgrover.backends.shots import checked_shots
from satgrover.grover.circuit import GroverCircuits
from satgrover.grover.loop import measure
from satgrover.grover.theory import success_probability
from satgrover.oracle.oracle import Oracle
from satgrover.support.arguments import chosen_seed, whole_number
from satgrover.support.deadline import time_limit
from satgrover.support.progress import report


@dataclass(frozen=True)
class SampleResult(Result):
    """The outcome of `sample`.

    Attributes:
        iterations: Grover iterations in the circuit.
        shots: How often it was run.
        counts: Shots for each measured bit string of the search register, commonest first.
        verified: The bit strings in `counts` that PySAT accepts.
        success_rate: Their share of the shots, as measured.
        ideal_success: The share without noise, from a classical count; None if out of reach.
        guessing_rate: The share for a uniform guess, from the same count.
        oracle_queries: Iterations times shots.
        search_qubits: The length of the bit strings.
        qubits: All qubits in the circuit.
        oracle: The oracle's strategy.
        backend: What ran the circuit.
        simulated: Whether that is a simulator; None for a sampler that we do not know.
        seed: Gives this result again.
        names: An expression's variables, in the order of the bits.
        notes: What a reader should know about this result, as sentences.
    """

    iterations: int
    shots: int
    counts: dict[str, int]
    verified: list[str]
    success_rate: float
    ideal_success: float | None
    guessing_rate: float | None
    oracle_queries: int
    search_qubits: int
    qubits: int
    oracle: str
    backend: str
    simulated: bool | None
    seed: int
    names: list[str] | None
    notes: tuple[str, ...]


def sample(
    formula: Source,
    iterations: int = 1,
    shots: int = 1000,
    *,
    seed: int | None = None,
    backend: str = "exact",
    sampler: cirq.Sampler | None = None,
    oracle: str | Oracle = "auto",
    max_qubits: int | None = None,
    reduce: bool = False,
    timeout: float | None = None,
    memory: int | str = limits.DEFAULT_MEMORY,
    strict: bool = False,
) -> SampleResult:
    """Run one Grover circuit `shots` times and verify every outcome. Options are as in `solve`."""
    seed, iterations = chosen_seed(seed), whole_number(iterations, "iterations")
    target = make_backend(backend, sampler, seed, memory)
    with time_limit(timeout):
        task = make_task(formula, reduce=reduce, strict=strict)
        size = task.problem.num_search
        shots = checked_shots(shots, size)
        circuits = GroverCircuits(choose_oracle(task, target, oracle, max_qubits))
        report("running the circuit")
        outcomes = measure(target.sampler, circuits.circuit(iterations), shots)
        counts: dict[str, int] = {}
        verified = []
        for bits in sorted(outcomes, key=lambda bits: (-outcomes[bits], bits)):
            report("checking the outcomes", len(counts) / len(outcomes))
            counts[string := "".join(map(str, bits))] = outcomes[bits]
            verified += [string] * task.check(bits)
        marked = classical_count(task, circuits.oracle, target.sampler, memory)
    return SampleResult(
        iterations=iterations,
        shots=shots,
        counts=counts,
        verified=verified,
        success_rate=sum(counts[string] for string in verified) / shots,
        ideal_success=None if marked is None else success_probability(size, marked, iterations),
        guessing_rate=None if marked is None else marked / (1 << size),
        oracle_queries=iterations * shots,
        search_qubits=size,
        qubits=len(circuits.qubits),
        oracle=circuits.oracle.strategy,
        backend=target.name,
        simulated=target.simulated,
        seed=seed,
        names=None if task.names is None else list(task.names),
        notes=(REVEALED,) * circuits.oracle.revealed,
    )
