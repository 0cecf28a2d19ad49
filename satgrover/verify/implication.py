"""Show that clauses over a circuit follow from others, as locally as possible."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from pysat.solvers import Solver

from satgrover.problem.formula import Clause
from satgrover.problem.gate import Gate
from satgrover.problem.problem import Bits
from satgrover.solvers.dense import dense_clauses, dense_numbers

_QUICK_CONFLICTS = 10
_LOCAL_CONFLICTS = 20_000
_WINDOW_VARIABLES = 48


def counterexample(
    gates: dict[int, Gate], premises: Sequence[Clause], goals: Sequence[Clause], shown: int
) -> Bits | None:
    """Variables 1..`shown` of a model of the premises that violates a goal, if there is one.

    `gates` defines variables in terms of others. A solver that holds all premises tends to stray
    into solving them, so a goal that does not fall at once is tried on its neighbourhood alone.
    Each goal that is shown helps with the later ones.
    """
    clauses = [*_definitions(gates, gates), *premises]
    numbers = dense_numbers([*clauses, *goals])
    neighbourhoods = _Neighbourhoods(gates, premises)
    with Solver(name="minisat22") as quick, Solver(name="cadical195") as thorough:
        for clause in clauses:
            quick.add_clause([numbers[literal] for literal in clause])
        loaded = 0
        for goal in goals:
            violated = [numbers[-literal] for literal in goal]
            quick.conf_budget(_QUICK_CONFLICTS)
            if quick.solve_limited(violated) is not False and not neighbourhoods.imply(goal):
                for clause in clauses[loaded:]:
                    thorough.add_clause([numbers[literal] for literal in clause])
                loaded = len(clauses)
                if thorough.solve(violated):
                    model = set(thorough.get_model())
                    return tuple(int(numbers.get(v) in model) for v in range(1, shown + 1))
            clauses.append(goal)
            quick.add_clause([-literal for literal in violated])
    return None


def _definitions(gates: dict[int, Gate], variables: Iterable[int]) -> list[Clause]:
    return [clause for v in variables if v in gates for clause in gates[v].clauses(v)]


class _Neighbourhoods:
    """Two ideas of which premises are near a goal: one for shallow gates, and one for deep."""

    def __init__(self, gates: dict[int, Gate], premises: Sequence[Clause]) -> None:
        self._gates, self._premises = gates, premises

    def imply(self, goal: Clause) -> bool:
        violated = [(-literal,) for literal in goal]
        for near in (self._window, self._on_the_same_inputs):
            with Solver(name="glucose4") as solver:
                solver.append_formula(dense_clauses(near(goal) + violated))
                solver.conf_budget(_LOCAL_CONFLICTS)
                if solver.solve_limited() is False:
                    return True
        return False

    def _window(self, goal: Clause) -> list[Clause]:
        """The gates just below the goal, and the premises that are mostly about their variables."""
        variables = list(dict.fromkeys(map(abs, goal)))
        for variable in variables:
            if len(variables) < _WINDOW_VARIABLES and variable in self._gates:
                variables += {abs(i) for i in self._gates[variable].inputs}.difference(variables)
        shared = Counter(index for variable in variables for index in self._mentions[variable])
        near = [
            self._premises[i] for i, n in shared.items() if n > 1 or len(self._premises[i]) == 1
        ]
        return near + _definitions(self._gates, variables)

    def _on_the_same_inputs(self, goal: Clause) -> list[Clause]:
        """The premises whose inputs are among the goal's, or include those, and their gates."""
        inputs = self._inputs(goal)
        sizes, readers = self._index
        shared = Counter(index for variable in inputs for index in readers[variable])
        near = [self._premises[i] for i, n in shared.items() if n in (len(inputs), sizes[i])]
        cone = self._cone(literal for clause in (*near, goal) for literal in clause)
        return near + _definitions(self._gates, cone)

    @cached_property
    def _mentions(self) -> defaultdict[int, list[int]]:
        mentions = defaultdict(list)
        for index, clause in enumerate(self._premises):
            for literal in clause:
                mentions[abs(literal)].append(index)
        return mentions

    @cached_property
    def _index(self) -> tuple[list[int], defaultdict[int, list[int]]]:
        sizes, readers = [], defaultdict(list)
        for index, inputs in enumerate(map(self._inputs, self._premises)):
            sizes.append(len(inputs))
            for variable in inputs:
                readers[variable].append(index)
        return sizes, readers

    def _inputs(self, clause: Clause) -> list[int]:
        return [variable for variable in self._cone(clause) if variable not in self._gates]

    def _cone(self, literals: Iterable[int]) -> set[int]:
        cone, pending = set(), list(literals)
        while pending:
            if (variable := abs(pending.pop())) not in cone:
                cone.add(variable)
                pending += self._gates[variable].inputs if variable in self._gates else ()
        return cone
