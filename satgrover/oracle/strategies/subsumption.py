"""Subsumption and self-subsuming resolution, which keep exactly the same models."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence

from satgrover.problem.formula import Clause
from satgrover.support.runtime.deadline import check_deadline, paced

# A clause is compared with at most this many others, which keeps the whole pass linear.
_MOST_COMPARISONS = 200
# A wider clause waits its turn once, however often it is shortened meanwhile.
_WIDEST_REQUEUED = 1024


def simplify(clauses: Sequence[Clause]) -> list[Clause]:
    """Drop subsumed clauses, and strengthen (A or B or not x) by (A or x) to (A or B)."""
    current = dict(enumerate(map(set, dict.fromkeys(map(frozenset, paced(clauses))))))
    uses: defaultdict[int, set[int]] = defaultdict(set)
    for index, clause in paced(current.items()):
        for literal in clause:
            uses[abs(literal)].add(index)
    pending = deque(current)
    waiting = set(current)
    while pending:
        check_deadline()
        waiting.discard(index := pending.popleft())
        if index not in current:
            continue
        if not (clause := current[index]):
            return [()]
        others = min((uses[abs(literal)] for literal in sorted(clause)), key=len)
        if len(others) > _MOST_COMPARISONS and len(clause) > 1:
            continue
        for other in paced(sorted(others - {index})):
            missing = clause - current[other]
            if not missing:
                for literal in current.pop(other):
                    uses[abs(literal)].remove(other)
            elif len(missing) == 1 and (opposite := -missing.pop()) in current[other]:
                current[other].remove(opposite)
                uses[abs(opposite)].remove(other)
                if other not in waiting or len(current[other]) <= _WIDEST_REQUEUED:
                    pending.append(other)
                    waiting.add(other)
    return [tuple(sorted(clause, key=abs)) for clause in paced(current.values())]
