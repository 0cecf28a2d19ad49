"""From a small truth table to gates, with few ANDs."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import permutations, product

from satgrover.encoding.reduce.nests import Nest, all_rows, cofactor, columns, either_way

# With more inputs, trying each as the first to split on takes too long.
_MOST_TRIED = 4


@lru_cache(maxsize=20_000)
def synthesise(ones: int, zeros: int, size: int) -> Nest:
    """A nest over variables 1..`size` that is 1 on the rows `ones` and 0 on the rows `zeros`.

    Other rows may get either value. Unless one gate does it, this splits on a variable x by
    Davio's rule, f = f0 ^ x (f0 ^ f1), which takes one AND where Shannon's takes three.
    """
    support = []
    for variable in range(size, 0, -1):
        wider = either_way(ones, size, variable), either_way(zeros, size, variable)
        if wider[0] & wider[1]:
            support.append(variable)
        else:
            ones, zeros = wider
    support.reverse()
    for gate in _single_gates(ones, zeros, size, support):
        table = gate.table(columns(size), all_rows(size))
        if not ones & ~table and not zeros & table:
            return gate
        if not zeros & ~table and not ones & table:
            return -gate
    literals = [*support, *(-v for v in support)] if len(support) <= _MOST_TRIED else support[:1]
    return min((_split(ones, zeros, size, literal) for literal in literals), key=_ands)


def _single_gates(ones: int, zeros: int, size: int, support: list[int]) -> Iterator[Nest]:
    yield Nest("xor", tuple(support))
    for rows in (ones, zeros):
        yield Nest("and", tuple(v if rows & columns(size)[v] else -v for v in support))
    if len(support) == 3:
        for a, b, c in permutations(support):
            for second, third in product((b, -b), (c, -c)):
                yield Nest("maj", (a, second, third))
                yield Nest("ite", (a, second, third))


def _split(ones: int, zeros: int, size: int, literal: int) -> Nest:
    base = synthesise(cofactor(ones, size, -literal), cofactor(zeros, size, -literal), size)
    table = base.table(columns(size), all_rows(size))
    ones, zeros = cofactor(ones, size, literal), cofactor(zeros, size, literal)
    change = synthesise(ones & ~table | zeros & table, ones & table | zeros & ~table, size)
    return Nest("xor", (base, Nest("and", (literal, change))))


def _ands(nest: Nest | int) -> int:
    if isinstance(nest, int):
        return 0
    varying = sum(isinstance(part, int) or bool(part.inputs) for part in nest.inputs)
    own = {"xor": 0, "and": max(varying - 1, 0), "ite": 1, "maj": 1}[nest.kind]
    return own + sum(map(_ands, nest.inputs))
