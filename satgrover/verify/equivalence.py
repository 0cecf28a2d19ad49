"""Show that lifted logic equals a problem, or find an input on which it does not."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from satgrover.logic.conjunction import split_beside
from satgrover.logic.graph import TRUE, Form, Graph
from satgrover.problem.cnf import as_gates
from satgrover.problem.formula import Clause
from satgrover.problem.problem import Bits, Problem
from satgrover.support.runtime.deadline import move_on_after
from satgrover.verify.adders import adders_are_right
from satgrover.verify.cut import cut_at
from satgrover.verify.entailment import Constraints, broken_goal
from satgrover.verify.enumeration import WORK_PER_SECOND, Enumeration
from satgrover.verify.matching import MatchingGraph
from satgrover.verify.tseitin import Tseitin

# Up to this many inputs, trying them all may be the quicker way.
_MOST_ENUMERATED = 36
_LONGEST_ENUMERATION_SECONDS = 200


def input_where(graph: Graph, form: Form) -> Bits | None:
    """An input on which a form is 1, or None if there is none."""
    tseitin = Tseitin(graph)
    goal = Constraints([(tseitin.literal(form ^ TRUE),)])
    by_solver = partial(broken_goal, tseitin, Constraints(), goal, graph.num_inputs)
    return _decide(Enumeration(graph, form), by_solver)


def input_that_differs(graph: Graph, form: Form, problem: Problem) -> Bits | None:
    """Search bits on which `form` differs from whether the problem's constraints hold."""
    shapes = {(len(literals), bound) for literals, bound in problem.at_most}
    problem = as_gates(problem, counters=not all(adders_are_right(*shape) for shape in shapes))
    by_solver = partial(_differs_by_structure, graph, form, problem)
    if problem.num_search > _MOST_ENUMERATED:
        return by_solver()
    form_of = problem.signal_forms(graph)
    holds = graph.all_of(graph.any_of(map(form_of, clause)) for clause in problem.clauses)
    return _decide(Enumeration(graph, form ^ holds), by_solver)


def _decide(enumeration: Enumeration, by_solver: Callable[[], Bits | None]) -> Bits | None:
    """Enumerate if that is quick. Otherwise the solver gets as long as enumerating would take."""
    if enumeration.work > WORK_PER_SECOND * _LONGEST_ENUMERATION_SECONDS:
        return by_solver()
    if enumeration.work > WORK_PER_SECOND:
        with move_on_after(enumeration.work / WORK_PER_SECOND):
            return by_solver()
    return enumeration.input_where()


def _differs_by_structure(lifted: Graph, form: Form, problem: Problem) -> Bits | None:
    """Gates that the circuit has too become the same nodes, and a first try ignores them."""
    graph = MatchingGraph(lifted.num_inputs) if problem.gates else lifted
    if isinstance(graph, MatchingGraph):
        form = graph.copy_of(lifted, form)
    form_of = problem.signal_forms(graph)
    signals = sorted({abs(literal) for clause in problem.clauses for literal in clause})
    forms = list(map(form_of, signals))
    by_parts = partial(_differs_by_parts, problem.clauses, signals)
    if problem.gates and by_parts(*cut_at(graph, form, forms)) is None:
        return None
    return by_parts(graph, form, forms)


def _differs_by_parts(
    clauses: Sequence[Clause], signals: list[int], graph: Graph, form: Form, forms: list[Form]
) -> Bits | None:
    """Each clause is shown from the conjuncts and each conjunct from the clauses.

    Every step is then local, where one miter would be as hard as solving the formula. The clauses
    read `signals`, which have these `forms`.
    """
    function, forms = split_beside(graph, form, forms)
    tseitin = Tseitin(function.graph)
    posed = Constraints(clauses).over(dict(zip(signals, map(tseitin.literal, forms), strict=True)))
    conjuncts = Constraints([(tseitin.literal(conjunct),) for conjunct in function.conjuncts])
    for premises, goals in ((conjuncts, posed), (posed, conjuncts)):
        if (found := broken_goal(tseitin, premises, goals, graph.num_inputs)) is not None:
            return found
    return None
