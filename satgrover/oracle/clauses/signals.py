"""Put a problem's signals on wires: the search register, then one ancilla a defined gate."""

from __future__ import annotations

from collections.abc import Iterable

from satgrover.gates.controlled import toffoli
from satgrover.gates.steps import Control, Step, flip, to_ones, within
from satgrover.logic.graph import Graph
from satgrover.oracle.clauses.placement import add_wires, expose
from satgrover.problem.formula import Clause, negated, plain_xor
from satgrover.problem.gate import Gate
from satgrover.problem.problem import Problem
from satgrover.support.runtime.deadline import check_deadline, paced


def control(literal: int) -> Control:
    """The condition that a signed signal holds. Signal i is on wire i - 1."""
    return Control(abs(literal) - 1, literal > 0)


def violation(clause: Iterable[int]) -> list[Control]:
    """The conditions under which a clause is false."""
    return [control(-literal) for literal in paced(clause)]


def signals_on_wires(problem: Problem) -> tuple[list[Step], list[Clause], int]:
    """Compute the gates that the clauses depend on.

    Returns:
        The steps, the clauses renumbered to match the wires, and the first wire left free.
    """
    needed = problem.needed_for(problem.clauses)
    free = needed.num_search + len(needed.gates)
    steps: list[Step] = []
    for wire, gate in enumerate(needed.gates, needed.num_search):
        check_deadline()
        steps += _compute(gate, wire, free)
    return steps, list(needed.clauses), free


def _compute(gate: Gate, target: int, scratch: int) -> list[Step]:
    """XOR a gate onto `target`. Wires from `scratch` on are clean, and are left so."""
    if gate.kind == "and":
        return _conjunction(tuple(dict.fromkeys(gate.inputs)), target, scratch)
    if gate.kind == "xor":
        if (xor := plain_xor(gate.inputs)) is None:
            return [flip(target)]
        inversion = [flip(target)] if xor and xor[0] < 0 else []
        return inversion + add_wires([abs(literal) - 1 for literal in xor], target)
    graph = Graph(target)  # Every other kind is an XOR of its inputs and at most one AND.
    wires = {abs(literal): abs(literal) - 1 for literal in gate.inputs}
    steps: list[Step] = []
    for node in sorted(gate.form(graph, list(map(Graph.literal, gate.inputs)))):
        if node in graph.operands:
            sums, controls = expose(graph.operands[node], wires, ())
            assert controls, "the operands of a node are independent"
            steps += within(sums, toffoli(controls, target))
        else:
            steps.append(flip(wires[node], target) if node else flip(target))
    return steps


def _conjunction(literals: Clause, target: int, scratch: int) -> list[Step]:
    """A balanced tree, paired as `Graph.all_of` pairs, so that a proof finds the same nodes."""
    if not set(literals).isdisjoint(negated(literals)):
        return []
    controls = list(map(control, paced(literals)))
    steps, level = to_ones(controls), [wire for wire, _ in controls]
    while len(level) > 2:
        results = range(scratch, scratch := scratch + len(level) // 2)
        steps += (flip(*level[2 * i : 2 * i + 2], wire) for i, wire in paced(enumerate(results)))
        level = [*results, *level[2 * len(results) :]]
    return within(steps, [flip(*level, target)])
