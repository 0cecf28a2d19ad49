"""Orders in which to settle the variables. They look at the clauses' shape, and at no values."""

from __future__ import annotations

import heapq
from collections import defaultdict
from typing import NamedTuple

from satgrover.encoding.ppz.coverage import Coverage
from satgrover.encoding.ppz.pulls import Pulls
from satgrover.encoding.ppz.rules import Rules
from satgrover.problem.formula import Clause, negated
from satgrover.support.runtime.deadline import check_deadline, paced


class Order(NamedTuple):
    """Variables in turn, and those among them that the earlier ones may leave open."""

    variables: list[int]
    guessed: list[int]


def closing_order(rules: Rules) -> Order:
    """Take next the variable that comes closest to closing the most short clauses.

    A clause can force only its last variable, so the sooner clauses close, the fewer are guessed.
    """
    placing = _Placing(rules)
    preferred = set(rules.preferred)
    pulls = Pulls(rules.clauses, placing.open, placing.uses)

    def entry(variable: int) -> tuple[bool, float, int]:
        return variable not in preferred, -pulls.on(variable), variable

    queue = sorted(map(entry, paced(rules.searched)))
    searched = set(rules.searched)
    while queue:  # A variable's pull only grows, so its latest entry comes out first.
        check_deadline()
        if (variable := heapq.heappop(queue)[2]) not in placing.placed:
            for neighbour in paced(sorted(pulls.update(placing.guess(variable)) & searched)):
                heapq.heappush(queue, entry(neighbour))
    return placing.order


def given_order(rules: Rules) -> Order:
    """By number, true inputs first. Encoders tend to number what belongs together in a row."""
    placing = _Placing(rules)
    for variable in (*rules.preferred, *rules.searched):
        if variable not in placing.placed:
            placing.guess(variable)
    return placing.order


class _Placing:
    """An order under construction. A variable that needs no coin follows as soon as it can."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self.order = Order([], [])
        self.placed: set[int] = set()
        self.open = [set(map(abs, clause)) for clause in paced(rules.clauses)]
        self.uses: defaultdict[int, list[int]] = defaultdict(list)
        self._coverage: defaultdict[int, Coverage] = defaultdict(Coverage)
        self._readers: defaultdict[int, list[int]] = defaultdict(list)
        self._missing = {helper: len(inputs) for helper, inputs in rules.inputs.items()}
        for index, variables in paced(enumerate(self.open)):
            for variable in variables:
                self.uses[variable].append(index)
        for helper, inputs in paced(rules.inputs.items()):
            for variable in inputs:
                self._readers[variable].append(helper)

    def guess(self, first: int) -> list[int]:
        """Place a variable and what it determines, and return them."""
        self.order.guessed.append(first)
        pending, start = [first], len(self.order.variables)
        for variable in pending:
            if variable not in self.placed:
                check_deadline()
                self.placed.add(variable)
                self.order.variables.append(variable)
                self._coverage.pop(variable, None)
                pending += self._determined_after(variable)
        return self.order.variables[start:]

    def _determined_after(self, variable: int) -> list[int]:
        determined, closed = [], defaultdict[int, list[Clause]](list)
        for helper in self._readers[variable]:
            self._missing[helper] -= 1
            if not self._missing[helper]:
                determined.append(helper)
        for index in paced(self.uses[variable]):
            self.open[index].remove(variable)
            if len(self.open[index]) == 1:
                (last,) = self.open[index]
                clause = self._rules.clauses[index]
                closed[last].append(negated(i for i in clause if abs(i) != last))
        covered = (
            v for v, bodies in paced(closed.items()) if self._coverage[v].completed_by(bodies)
        )
        return [*determined, *covered]
