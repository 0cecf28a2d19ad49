"""Recover clauses from gates that combine several. This runs in the child process."""

from __future__ import annotations

from satgrover.counting.bdd.manager import Bdd, BddManager, OverBudgetError
from satgrover.logic.conjunction import Conjunction, split_conjunction
from satgrover.logic.graph import TRUE, Form, Graph

_WIDEST_CLAUSE, _CLAUSES_PER_NODE = 16, 4
_NODES, _MEMORY = 100_000, 64 << 20
_MOST_FAILURES = 8


def recover_clauses(function: Conjunction) -> tuple[list[list[int]], list[Form]]:
    """Return clauses equivalent to some of the conjuncts, and the conjuncts that remain."""
    graph, failures = function.graph, 0
    clauses: list[list[int]] = []
    others = []
    for form in function.conjuncts:
        found = [clause] if (clause := as_clause(graph, form)) is not None else None
        if found is None and failures < _MOST_FAILURES + len(clauses) // 16:
            found = _implied_clauses(graph, form)
        if found is None:
            failures += 1
            others.append(form)
        clauses += found or []
    return clauses, others


def as_clause(graph: Graph, form: Form) -> list[int] | None:
    """Return the literals of a form that is syntactically a clause, and otherwise None."""
    negation = split_conjunction(graph, form ^ TRUE)
    literals = [negation.graph.as_literal(conjunct) for conjunct in negation.conjuncts]
    return None if None in literals else [-literal for literal in literals if literal]


def _implied_clauses(graph: Graph, form: Form) -> list[list[int]] | None:
    """Clauses whose AND is a form, unless that takes many more than it has gates, or wide ones."""
    workspace = BddManager(_as_met(graph, form), _NODES, _MEMORY)
    most = _CLAUSES_PER_NODE * len(graph.cone([form]))
    try:
        return workspace.run(lambda: _cover(workspace, workspace.of_form(graph, form, {}), most))
    except OverBudgetError:
        return None


def _as_met(graph: Graph, form: Form) -> list[int]:
    """A form's inputs in depth-first order, which keeps those of one gate together."""
    seen: dict[int, None] = {}
    pending = sorted(form, reverse=True)
    while pending:
        if (node := pending.pop()) not in seen:
            seen[node] = None
            for operand in sorted(graph.operands.get(node, ()), key=lambda o: -max(o)):
                pending += sorted(operand, reverse=True)
    return [node for node in seen if 0 < node <= graph.num_inputs]


def _cover(workspace: BddManager, diagram: Bdd, most: int) -> list[list[int]] | None:
    """Cover the strings that a diagram rejects with cubes, each made as short as it can be."""
    clauses: list[list[int]] = []
    uncovered = ~diagram
    while (values := uncovered.pick_cube()) is not None:
        cube = [
            v if b else -v for v, b in zip(workspace.order, values, strict=True) if b is not None
        ]
        for literal in cube[::-1]:
            shorter = [other for other in cube if other != literal]
            if not (workspace.cube(shorter) & diagram).satisfiable():
                cube = shorter
        if len(clauses) == most or len(cube) > _WIDEST_CLAUSE:
            return None
        clauses.append([-literal for literal in cube])
        uncovered &= ~workspace.cube(cube)
        workspace.poll()
    return clauses
