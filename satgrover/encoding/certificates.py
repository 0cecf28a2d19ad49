"""What a pass claims about the problem that it made, with the hints that let the prover check it.

The prover trusts none of this. A wrong hint can only slow a proof down, or make it fail.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from satgrover.problem.gate import signal_values
from satgrover.problem.problem import Certificate, Problem


@dataclass(frozen=True)
class OneToOne(Certificate):
    """Each marked string decodes to a model of its own, and the bits can be read off that model.

    The prover shows against the formula itself that exactly those strings are marked, and that no
    model is out of reach.

    Attributes:
        one_way: Signed signals of auxiliary variables that hold only where a clause needs them.
            A model then has to be reached only once those variables are set in that way.
    """

    one_way: tuple[int, ...] = ()


@dataclass(frozen=True)
class ManyToOne(Certificate):
    """Marked strings decode to solutions of `base`, and several may share one.

    The prover shows that every marked string decodes to a solution, and that every solution is
    reached from the string that holds its own values. All signals here are signed.

    Attributes:
        base: The problem that the pass was given.
        coins: For each search bit, the bit of `base` whose value it holds in that string.
        decoded: For each bit of `base`, the signal that it equals.
        guesses: Signals that each say that one search bit was read.
        values: For each variable of the CNF of `base`, the signal of its final value.
        claims: In order, signals with a literal that each implies on the way to a solution.
        choices: Signals on whose values no claim rests.
    """

    base: Problem
    coins: tuple[int, ...]
    decoded: tuple[int, ...]
    guesses: tuple[int, ...]
    values: tuple[int, ...]
    claims: tuple[tuple[int, ...], ...] = ()
    choices: tuple[int, ...] = ()


def base_of(problem: Problem) -> Problem:
    """The problem whose solutions stand one to one for the models that `problem` reaches."""
    return problem.certificate.base if isinstance(problem.certificate, ManyToOne) else problem


def one_way_signals(problem: Problem) -> tuple[int, ...]:
    """`OneToOne.one_way`, for a problem that may have no certificate."""
    return problem.certificate.one_way if isinstance(problem.certificate, OneToOne) else ()


def guesses_towards(problem: Problem, solutions: Sequence[Sequence[int]]) -> list[int]:
    """For each solution of a many-to-one problem's base, the search bits read on the way to it.

    A share 2^-guesses of all strings leads to that solution.
    """
    certificate = problem.certificate
    assert isinstance(certificate, ManyToOne)
    rows = [[bits[bit - 1] for bit in certificate.coins] for bits in solutions]
    values = signal_values(problem.num_search, problem.gates, rows)
    taken = [values[signal] for signal in certificate.guesses]
    return [sum(lanes >> row & 1 for lanes in taken) for row in range(len(solutions))]
