"""AND many terms with few ancillas, without computing any of them twice.

Once a wire holds r1 AND r2, the wires r1 and r2 are known to be 1 wherever the outcome still
matters, so they can be used again as if clean (Khattar and Gidney 2024). A subtree on a wires thus
takes F(a) = F(a-1) + F(a-2) terms: the left side runs on a-1 wires, the right on a-2. Terms beyond
that share a leaf, which multiplies them on two borrowed wires at quadratic cost (Ben-Or and Cleve
1992).
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from functools import cache

from satgrover import limits
from satgrover.gates.controlled import gather, toffoli
from satgrover.gates.steps import Control, Step, flip, to_ones
from satgrover.oracle.clauses.terms import Term
from satgrover.support.runtime.deadline import check_deadline, paced

_AMPLE_WIRES = 64


class TooTightError(Exception):
    """This construction does not fit in the ancillas given."""


@cache
def capacity(wires: int) -> int:
    """How many terms a subtree takes at one a leaf."""
    if wires > _AMPLE_WIRES:
        return capacity(_AMPLE_WIRES)
    return int(wires > 0) if wires < 3 else capacity(wires - 1) + capacity(wires - 2)


def shares(count: int, wires: int, parts: int) -> list[int]:
    """Divide terms among subtrees that run in turn on `wires`, `wires` - 1, ... wires."""
    ample = wires >= 2 * count.bit_length() + parts + 2
    weights = [1 if ample else capacity(min(wires, _AMPLE_WIRES) - part) for part in range(parts)]
    sizes = []
    for part in range(parts):
        sizes.append(-(-count * weights[part] // max(sum(weights[part:]), 1)))
        count -= sizes[-1]
    return sizes


class Tree:
    """Builds steps on a pool of ancillas, always taking the one that has been free longest.

    Args:
        ancillas: Clean wires.
        keep_scratch: The terms that leave their scratch wires for the final undoing. That
            saves Toffolis and depth, but uses up the wires.
    """

    def __init__(self, ancillas: range, keep_scratch: Sequence[Term] = ()) -> None:
        self.steps: list[Step] = []
        self._ancillas = ancillas
        self._keeping = set(map(id, keep_scratch))
        self._free = [(0, Control(wire, False)) for wire in paced(ancillas)]
        self._finished: dict[int, int] = {}

    def take(self, steps: list[Step]) -> int:
        """Hand out a wire, adding to `steps` the X that clears it if it needs one."""
        if not self._free:
            raise TooTightError
        _, known = heapq.heappop(self._free)
        steps += to_ones([~known])
        return known.wire

    def conjoin(self, terms: Sequence[Term], parts: int) -> list[Control]:
        """At most `parts` conditions that together say that all terms hold."""
        if terms and not self._free:
            raise TooTightError
        results, start = [], 0
        for size in filter(None, shares(len(terms), len(self._free), parts)):
            results.append(self._subtree(terms[start : start + size]))
            start += size
        return results

    def _subtree(self, terms: Sequence[Term]) -> Control:
        """A condition on one new wire that says that all terms hold.

        The wires of its two halves are handed back as clean, which they are wherever it holds.
        """
        check_deadline()
        target = self.take(self.steps)
        if len(terms) == 1:
            return self._leaf(terms[0], target)
        if len(self._free) < 2:
            self._emit(_product(terms, target, *self._borrowed(target, 2)))
            return Control(target)
        left = min(shares(len(terms), len(self._free), 2)[0], len(terms) - 1)
        sides = [self._subtree(terms[:left]), self._subtree(terms[left:])]
        self._emit(toffoli(sides, target))
        for side in sides:
            self._release(side)
        return Control(target)

    def _leaf(self, term: Term, target: int) -> Control:
        scratch = [self.take(self.steps) for _ in paced(range(min(term.scratch, len(self._free))))]
        if id(term) in self._keeping and len(scratch) == term.scratch:
            steps, last = gather(term.cubes[0].controls, scratch, 2)
            self._emit(steps + toffoli(last, target))
        else:
            borrowed = self._borrowed(target, 1) if term.scratch and not scratch else []
            self._emit(term.flip(target, scratch, borrowed))
            for wire in paced(scratch):
                self._release(Control(wire, False))
        return Control(target, term.holds_if)

    def _borrowed(self, target: int, count: int) -> list[int]:
        others = [wire for wire in self._ancillas[: count + 1] if wire != target][:count]
        if len(others) < count:
            raise TooTightError
        return others

    def _emit(self, steps: list[Step]) -> None:
        self.steps += steps
        _check_size(len(self.steps))
        for step in paced(steps):
            if len(step.wires) == 3:
                ancillas = [wire for wire in step.wires if wire in self._ancillas]
                finished = max((self._finished.get(wire, 0) for wire in ancillas), default=0) + 1
                self._finished.update(dict.fromkeys(ancillas, finished))

    def _release(self, known: Control) -> None:
        heapq.heappush(self._free, (self._finished.get(known.wire, 0) + 1, known))


def _product(terms: Sequence[Term], target: int, first: int, second: int) -> list[Step]:
    """Flip `target` if all terms hold, whatever `first` and `second` contain."""
    check_deadline()
    if len(terms) == 1:
        # Borrow the lowest idle wire: a search wire holds the same each time, which eases proofs.
        steps = terms[0].flip(target, [], range(max(first, second) + 1))
        return steps if terms[0].holds_if else [*steps, flip(target)]
    half, join = len(terms) // 2, flip(first, second, target)
    steps = [join, *_product(terms[:half], first, second, target)]
    steps += [join, *_product(terms[half:], second, first, target)]
    _check_size(2 * len(steps))
    return steps + steps


def _check_size(computing: int) -> None:
    if 2 * computing > limits.ORACLE_GATES.most:
        raise TooTightError
