"""Gate extraction: recognise the clauses that Tseitin's encoding makes of a gate."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from satgrover.problem.formula import Clause, plain_xor
from satgrover.problem.gate import Gate
from satgrover.support.runtime.deadline import check_deadline, paced

_WIDEST_XOR = 6
_MOST_BRANCHES = 8


class Definition(NamedTuple):
    """The clauses imply that the literal `output` equals `gate`."""

    output: int
    gate: Gate


def find_definitions(clauses: Sequence[Clause]) -> list[Definition]:
    """Every AND (hence OR), XOR and if-then-else, in every direction that it can be read."""
    distinct = list(dict.fromkeys(tuple(sorted(clause, key=abs)) for clause in paced(clauses)))
    return [*_ands(distinct), *_xors(distinct), *_choices(distinct)]


def whole_xors(clauses: Iterable[Clause]) -> dict[Clause, set[frozenset[int]]]:
    """XORs on three or more variables, each with the clauses that rule out its other parity."""
    groups: defaultdict[Clause | None, set[frozenset[int]]] = defaultdict(set)
    for clause in paced(clauses):
        if len(clause) > 2:
            groups[plain_xor(clause)].add(frozenset(clause))
    return {xor: group for xor, group in groups.items() if xor and len(group) == 1 << len(xor) - 1}


def _ands(clauses: Sequence[Clause]) -> Iterator[Definition]:
    excludes: defaultdict[int, set[int]] = defaultdict(set)
    for a, b in (clause for clause in paced(clauses) if len(clause) == 2):
        excludes[-a].add(-b)
        excludes[-b].add(-a)
    for clause in clauses:
        check_deadline()
        for output in clause if len(clause) > 2 else ():
            if all(other == output or other in excludes[output] for other in clause):
                inputs = tuple(-other for other in clause if other != output)
                yield Definition(output, Gate("and", inputs))


def _xors(clauses: Sequence[Clause]) -> Iterator[Definition]:
    for xor in paced(whole_xors(clauses)):
        if len(xor) <= _WIDEST_XOR:
            for output in map(abs, xor):
                inputs = tuple(abs(other) for other in xor if abs(other) != output)
                yield Definition(output if xor[0] < 0 else -output, Gate("xor", inputs))


def _choices(clauses: Sequence[Clause]) -> Iterator[Definition]:
    triples = dict.fromkeys(clause for clause in clauses if len(clause) == 3)
    equal_when: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    for clause in triples:
        check_deadline()
        for guard in clause:
            if tuple(literal if literal == guard else -literal for literal in clause) in triples:
                a, b = (literal for literal in clause if literal != guard)
                for output, other in ((a, b), (b, a)):
                    if output > 0:  # The mirror clause gives the same with both signs changed.
                        equal_when[-guard, output].append(-other)
    for (selector, output), if_trues in paced(equal_when.items()):
        if_falses = equal_when.get((-selector, output), []) if selector > 0 else []
        for if_true, if_false in product(if_trues[:_MOST_BRANCHES], if_falses[:_MOST_BRANCHES]):
            if abs(if_false) != abs(if_true):
                yield Definition(output, Gate("ite", (selector, if_true, if_false)))
