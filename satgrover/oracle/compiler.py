"""Choose a strategy and turn its steps into an `Oracle`."""

from __future__ import annotations

from functools import partial

from satgrover.cnf.problem import Problem
from satgrover.oracle.oracle import Oracle, on_line
from satgrover.oracle.textbook import textbook

STRATEGIES = ("textbook", "compact", "shallow")


def compile_problem(
    problem: Problem, strategy: str, max_qubits: int | None = None, exponent: float = 1.0
) -> Oracle:
    """Compile an oracle within `max_qubits`, or raise `LimitError` naming the least budget."""
    return Oracle(
        *on_line(textbook(problem, exponent), problem.num_search),
        strategy="textbook",
        problem=problem,
        max_qubits=max_qubits,
        rephase=partial(compile_problem, problem, strategy, max_qubits),
    )


def least_qubits(problem: Problem) -> int:
    """The smallest budget that the compact and shallow strategies can meet."""
    return problem.num_search + 4
