"""The textbook strategy, which evaluates clause by clause at every size."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count

from satgrover.gates.controlled import toffoli
from satgrover.gates.steps import Control, Step, flip, hadamard, phase, within
from satgrover.oracle.clauses.signals import signals_on_wires, violation
from satgrover.problem.problem import Problem
from satgrover.support.runtime.deadline import paced


def textbook(problem: Problem, qubits: int | None, exponent: float) -> list[Step]:
    """Each OR into its own ancilla, their AND into a |-> qubit, then everything in reverse.

    Its width is fixed, whatever `qubits` allows.
    """
    compute, clauses, free = signals_on_wires(problem)
    ancillas = count(free)
    satisfied: list[Control] = []
    for clause in paced(clauses):
        steps, last = _chain(violation(clause), ancillas)
        result = next(ancillas)
        compute += [*steps, *toffoli(last, result), flip(result)]
        satisfied.append(Control(result))
    steps, last = _chain(satisfied, ancillas)
    output = next(ancillas)
    if exponent == 1:
        mark = within([flip(output), hadamard(output)], toffoli(last, output))
    else:
        mark = within(toffoli(last, output), [phase(output, exponent=exponent)])
    return within(compute + steps, mark)


def _chain(controls: list[Control], scratch: Iterable[int]) -> tuple[list[Step], list[Control]]:
    """A Toffoli chain into `scratch`, after which two conditions stand for all of them."""
    steps: list[Step] = []
    carried = controls[:1]
    for condition, wire in paced(zip(controls[1:-1], scratch, strict=False)):
        steps += toffoli([*carried, condition], wire)
        carried = [Control(wire)]
    return steps, carried + controls[1:][-1:]
