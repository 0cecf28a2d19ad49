"""Static variable orders for a descent. They depend on the clauses alone, and on no values."""

from __future__ import annotations

import heapq
from collections import defaultdict
from typing import NamedTuple

from satgrover.encoding.ppz.cnf import GuideCnf
from satgrover.encoding.ppz.coverage import Coverage
from satgrover.encoding.ppz.scores import Scores
from satgrover.problem.formula import Clause, negated
from satgrover.support.runtime.deadline import check_deadline, paced


class Order(NamedTuple):
    """Variables in turn, and those among them that the earlier ones may leave open."""

    variables: list[int]
    guessed: list[int]


def closing_order(cnf: GuideCnf) -> Order:
    """Take next the variable that comes closest to closing the most short clauses.

    A clause can force only its last variable, so the sooner clauses close, the fewer are guessed.
    """
    placing = _Placing(cnf)
    preferred = set(cnf.preferred)
    scores = Scores(cnf.clauses, placing.open, placing.uses)

    def entry(variable: int) -> tuple[bool, float, int]:
        return variable not in preferred, -scores.of(variable), variable

    queue = sorted(map(entry, paced(cnf.searched)))
    searched = set(cnf.searched)
    while queue:  # A variable's score only grows, so its latest entry comes out first.
        check_deadline()
        if (variable := heapq.heappop(queue)[2]) not in placing.placed:
            for neighbour in paced(sorted(scores.update(placing.guess(variable)) & searched)):
                heapq.heappush(queue, entry(neighbour))
    return placing.order


def given_order(cnf: GuideCnf) -> Order:
    """Go by number, with the independent support first. Encoders number related things together."""
    placing = _Placing(cnf)
    for variable in (*cnf.preferred, *cnf.searched):
        if variable not in placing.placed:
            placing.guess(variable)
    return placing.order


class _Placing:
    """An order under construction. A variable that needs no coin follows as soon as it can."""

    def __init__(self, cnf: GuideCnf) -> None:
        self._cnf = cnf
        self.order = Order([], [])
        self.placed: set[int] = set()
        self.open = [set(map(abs, clause)) for clause in paced(cnf.clauses)]
        self.uses: defaultdict[int, list[int]] = defaultdict(list)
        self._coverage: defaultdict[int, Coverage] = defaultdict(Coverage)
        self._readers: defaultdict[int, list[int]] = defaultdict(list)
        self._missing = {output: len(inputs) for output, inputs in cnf.inputs.items()}
        for index, variables in paced(enumerate(self.open)):
            for variable in variables:
                self.uses[variable].append(index)
        for output, inputs in paced(cnf.inputs.items()):
            for variable in inputs:
                self._readers[variable].append(output)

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
        for output in self._readers[variable]:
            self._missing[output] -= 1
            if not self._missing[output]:
                determined.append(output)
        for index in paced(self.uses[variable]):
            self.open[index].remove(variable)
            if len(self.open[index]) == 1:
                (last,) = self.open[index]
                clause = self._cnf.clauses[index]
                closed[last].append(negated(i for i in clause if abs(i) != last))
        covered = (
            v for v, bodies in paced(closed.items()) if self._coverage[v].completed_by(bodies)
        )
        return [*determined, *covered]
