"""The condition that minimum finding searches for: the violated weight is below a threshold."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from math import gcd
from typing import Literal, NamedTuple

from satgrover import limits
from satgrover.cnf.formula import Clause, plain_clauses
from satgrover.cnf.problem import Gate, Problem
from satgrover.cnf.weighted import WeightedFormula
from satgrover.support.deadline import check_deadline


class Threshold(NamedTuple):
    """All `hard` clauses hold, and the violated `soft` ones weigh less than `bound` together.

    Each weight is below the bound, and their sum is not, unless there are none.
    """

    num_variables: int
    hard: list[Clause]
    soft: dict[Clause, int]
    bound: int


def below(formula: WeightedFormula, bound: int | None) -> Threshold:
    """The assignments that cost less than `bound`; with None, all that meet the hard clauses."""
    size, hard = formula.num_variables, plain_clauses(formula.hard)
    if bound is None:
        return Threshold(size, hard, {}, 1)
    weights: Counter[Clause] = Counter()
    for given, weight in zip(formula.soft, formula.weights, strict=True):
        for clause in plain_clauses([sorted(given)]):
            weights[clause] += weight
    bound -= weights.pop((), 0)
    if bound <= 0:
        return Threshold(size, [()], {}, 1)
    hard += [clause for clause, weight in weights.items() if weight >= bound]
    soft = {clause: weight for clause, weight in weights.items() if 0 < weight < bound}
    if sum(soft.values()) < bound:
        return Threshold(size, hard, {}, 1)
    unit = gcd(*soft.values())
    return Threshold(size, hard, {c: w // unit for c, w in soft.items()}, -(-bound // unit))


def as_problem(threshold: Threshold) -> Problem:
    """The condition as gates: a flag a soft clause, a tree of adders, and a comparator."""
    size = threshold.num_variables
    variables = tuple(range(1, size + 1))
    if not threshold.soft:
        return Problem(size, (), tuple(threshold.hard), variables)
    network = _Network(size)
    columns: defaultdict[int, deque[int]] = defaultdict(deque)
    for clause, weight in threshold.soft.items():
        violated = network.all_of(*(-literal for literal in clause))
        for place in range(weight.bit_length()):
            if weight >> place & 1:
                columns[place].append(violated)
    clauses = list(threshold.hard)
    less: int | None = None  # Whether the sum's bits so far are below the bound's; None for never.
    for place in range(threshold.bound.bit_length()):
        digit = network.add_up(columns.pop(place, deque()), columns[place + 1])
        if threshold.bound >> place & 1:
            if digit is None:
                less = network.all_of()
            else:
                less = -network.all_of(digit, -less) if less else -digit
        elif less and digit:
            less = network.all_of(-digit, less)
    # Any carry past the bound's highest bit is already too much, so those are never added up.
    clauses += [(-carry,) for column in columns.values() for carry in column]
    assert less, "the bound has a highest bit"
    return Problem(size, tuple(network.gates), (*clauses, (less,)), variables)


class _Network:
    """Gates under construction. Signals are numbered as in `Problem`."""

    def __init__(self, num_search: int) -> None:
        self._num_search = num_search
        self.gates: list[Gate] = []

    def all_of(self, *inputs: int) -> int:
        return self._gate("and", *inputs)

    def add_up(self, column: deque[int], carries: deque[int]) -> int | None:
        """Reduce bits of one place to a single one, with one AND for each carry."""
        while len(column) > 1:
            check_deadline()
            a, b = column.popleft(), column.popleft()
            differ = self._gate("xor", a, b)
            if column:
                c = column.popleft()
                column.append(self._gate("xor", differ, c))
                carries.append(self._gate("xor", a, self.all_of(differ, self._gate("xor", a, c))))
            else:
                column.append(differ)
                carries.append(self.all_of(a, b))
        return column[0] if column else None

    def _gate(self, kind: Literal["and", "xor"], *inputs: int) -> int:
        if len(inputs) == 1:
            return inputs[0]
        self.gates.append(Gate(kind, inputs))
        limits.ORACLE_GATES.check(4 * len(self.gates), "the weighted sum")
        return self._num_search + len(self.gates)
