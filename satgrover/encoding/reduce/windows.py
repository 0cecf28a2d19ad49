"""Find small gates semantically, from the truth table of the clauses among a few variables."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from operator import or_

from satgrover.encoding.reduce.nests import Nest, all_rows, columns, either_way
from satgrover.encoding.reduce.synthesis import synthesise
from satgrover.problem.formula import Clause
from satgrover.support.runtime.deadline import check_deadline, paced

WIDEST_WINDOW = 10

_MOST_SEEDS = 24
# In clauses looked at: a fixed allowance, and a share for each literal, so the search is linear.
_WORK, _WORK_PER_LITERAL = 300_000, 20


class Window:
    """A few variables, and the truth table of all the clauses that lie among them.

    Every model of the formula agrees with a row of the table, so whatever the table determines,
    the formula does. A gate may be read in any direction, and may have several outputs.
    """

    def __init__(self, variables: Iterable[int], clauses: Sequence[Clause]) -> None:
        self.variables, self.clauses = sorted(variables), clauses
        self.size = len(self.variables)
        self.places = {variable: place for place, variable in enumerate(self.variables, 1)}
        self._literals = {
            sign * variable: columns(self.size)[sign * place]
            for variable, place in self.places.items()
            for sign in (1, -1)
        }
        self._table = all_rows(self.size)
        for clause in clauses:
            self._table &= self._rows(clause)

    def determined(self, unknown: frozenset[int]) -> list[int]:
        """Those of the unknown variables that have at most one value, given the known."""
        places = frozenset(map(self.places.__getitem__, unknown))
        return [self.variables[p - 1] for p in _determined(self._table, self.size, places)]

    def function(self, output: int, known: Sequence[int]) -> Nest:
        """A determined variable, in terms of the earliest of `known` that will do."""
        size = self.size
        ones, zeros = (self._table & self._literals[literal] for literal in (output, -output))
        for variable in [*(v for v in self.variables if v not in known), *reversed(known)]:
            wider = [either_way(rows, size, self.places[variable]) for rows in (ones, zeros)]
            if not wider[0] & wider[1]:
                ones, zeros = wider
        return synthesise(ones, zeros, size).over(dict(enumerate(self.variables, 1)))

    def implied(self, definitions: Iterable[tuple[int, Nest]]) -> list[Clause]:
        """The clauses that follow once each literal equals its nest."""
        allowed = full = all_rows(self.size)
        for output, nest in definitions:
            allowed &= self._literals[-output] ^ nest.table(self._literals, full)
        return [clause for clause in self.clauses if not allowed & ~self._rows(clause)]

    def _rows(self, clause: Clause) -> int:
        return reduce(or_, map(self._literals.__getitem__, clause), 0)


@lru_cache(maxsize=50_000)
def _determined(table: int, size: int, unknown: frozenset[int]) -> list[int]:
    found = []
    for place in sorted(unknown):
        ones, zeros = table & columns(size)[place], table & columns(size)[-place]
        for other in unknown:
            ones = either_way(ones, size, other)
        if not ones & zeros:
            found.append(place)
    return found


def find_windows(clauses: Sequence[Clause], explained: Collection[frozenset[int]]) -> list[Window]:
    """Windows in which some variable is determined by the rest.

    Sets of variables in `explained` are gates that are known already.
    """
    short = [clause for clause in clauses if len(clause) <= WIDEST_WINDOW]
    supports = [frozenset(map(abs, clause)) for clause in paced(short)]
    by_support: defaultdict[frozenset[int], list[Clause]] = defaultdict(list)
    uses: defaultdict[int, list[Clause]] = defaultdict(list)
    for clause, support in paced(zip(short, supports, strict=True)):
        by_support[support].append(clause)
    for support, group in paced(by_support.items()):
        # A whole XOR looks like a gate from every side, and is one.
        if support not in explained or len(group) < 1 << len(support) - 1:
            for variable in support:
                uses[variable] += group
    filed: defaultdict[int, list[frozenset[int]]] = defaultdict(list)
    for support in paced(by_support):
        filed[min(support, key=lambda v: len(uses[v]))].append(support)

    windows, tried = [], set(explained)
    work = _WORK + _WORK_PER_LITERAL * sum(map(len, short))
    for variable in sorted(uses):
        check_deadline()
        core = list(
            dict.fromkeys(frozenset(map(abs, c)) for c in paced(_core(uses[variable], variable)))
        )
        work -= len(core) * min(len(core), _MOST_SEEDS)
        for variables in _neighbourhoods(core):
            if variables not in tried:
                tried.add(variables)
                near = [support for v in sorted(variables) for support in filed[v]]
                work -= len(near)
                inside = [c for s in near if s <= variables for c in by_support[s]]
                window = Window(variables, inside)
                if any(window.determined(frozenset([v])) for v in variables):
                    windows.append(window)
        if work < 0:
            break
    return windows


def _core(clauses: list[Clause], variable: int) -> list[Clause]:
    """Those of a variable's clauses that can take part in defining it.

    Whatever the neighbours are, one such clause must be left with this variable alone. A clause
    with a literal whose opposite is in none of the others cannot help with that.
    """
    for _ in range(WIDEST_WINDOW):
        present = Counter(literal for clause in clauses for literal in clause)
        kept = [c for c in paced(clauses) if all(-i in present or abs(i) == variable for i in c)]
        if len(kept) == len(clauses):
            break
        clauses = kept
    return clauses


def _neighbourhoods(supports: list[frozenset[int]]) -> Iterator[frozenset[int]]:
    """Grow sets of variables, each time by the clause that adds the fewest. All share one."""
    covered: set[frozenset[int]] = set()
    for seed in sorted(supports, key=len, reverse=True)[:_MOST_SEEDS]:
        if seed in covered:
            continue
        variables = seed
        while touching := [s for s in paced(supports) if 1 < len(s & variables) < len(s)]:
            wider = variables | min(touching, key=lambda s: (len(s - variables), -len(s)))
            if len(wider) > WIDEST_WINDOW:
                break
            variables = wider
        covered.update(s for s in supports if s <= variables)
        yield variables
