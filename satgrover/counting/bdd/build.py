"""From a conjunction to its decision diagram. This runs in the helper process."""

from __future__ import annotations

from collections.abc import Sequence

from satgrover.counting.bdd.elimination import Part, conjoin
from satgrover.counting.bdd.manager import Diagram, OverBudgetError, Workspace
from satgrover.counting.bdd.plain import PlainDiagram
from satgrover.counting.bdd.recovery import as_clause
from satgrover.logic.conjunction import Conjunction


def build_diagram(
    function: Conjunction,
    supports: Sequence[Sequence[int]],
    order: Sequence[int],
    is_negated: bool,
    nodes: int,
    memory: int,
) -> tuple[PlainDiagram | None, int]:
    """The diagram, unless it takes more than `nodes` or `memory`, and the nodes that were made."""
    workspace = Workspace(order, nodes, memory)

    def build() -> PlainDiagram:
        parts = []
        known: dict[int, Diagram] = {}
        for form, support in zip(function.conjuncts, supports, strict=True):
            if (clause := as_clause(function.graph, form)) is None:
                diagram = workspace.of_form(function.graph, form, known)
            else:
                diagram = ~workspace.cube(-literal for literal in clause)
            parts.append(Part(diagram, frozenset(workspace.levels[v] for v in support)))
        product = conjoin(workspace, parts)
        return workspace.plain(~product if is_negated else product)

    try:
        return workspace.run(build), workspace.made
    except OverBudgetError:
        return None, workspace.made
