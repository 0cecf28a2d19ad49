"""Gates and adders under construction."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence

from satgrover import limits
from satgrover.problem.formula import negated
from satgrover.problem.gate import Gate
from satgrover.support.runtime.deadline import check_deadline

WIDEST_ENCODED_XOR = 4

Addend = tuple[int, int]  # A place p, and a signal that adds 2^p.


class Builder:
    """Appends gates, and returns their signals. These are numbered and signed as in `Problem`."""

    def __init__(self, num_search: int, gates: Iterable[Gate] = ()) -> None:
        self.num_search = num_search
        self.gates = list(gates)

    def gate(self, gate: Gate) -> int:
        """The signal of a new gate."""
        self.gates.append(gate)
        return self.num_search + len(self.gates)

    def all_of(self, *inputs: int) -> int:
        """The AND of signals. That of none is the constant 1."""
        return inputs[0] if len(inputs) == 1 else self.gate(Gate("and", inputs))

    def any_of(self, *inputs: int) -> int:
        """The OR of signals. That of none is the constant 0."""
        return -self.all_of(*negated(inputs))

    def parity(self, *inputs: int) -> int:
        """The XOR of signals."""
        return self.gate(Gate("xor", inputs)) if len(inputs) > 1 else self.any_of(*inputs)

    def narrow_parity(self, *inputs: int) -> int:
        """The same XOR as a tree of gates that are narrow enough for Tseitin's clauses."""
        level = deque(inputs)
        while len(level) > WIDEST_ENCODED_XOR:
            check_deadline()
            level.append(self.parity(*(level.popleft() for _ in range(3))))
        return self.parity(*level)

    def at_most(self, literals: Sequence[int], bound: int) -> int:
        """Whether at most `bound` literals hold: adders of one AND each, and a comparison."""
        if not 0 <= bound < len(literals):
            return self.all_of() if bound >= 0 else self.any_of()
        digits, column = [], deque(literals)
        while column:
            carries: deque[int] = deque()
            while len(column) > 1:  # A queue makes a tree, in which the sums stay short.
                check_deadline()
                bits = tuple(column.popleft() for _ in range(min(len(column), 3)))
                carries.append(self.gate(Gate("maj" if len(bits) == 3 else "and", bits)))
                column.append(self.parity(*bits))
            digits.append(column[0])
            column = carries
        above: list[int] = []  # Whether the digits so far pass the bound's; empty for never.
        for place, digit in enumerate(digits):
            if not bound >> place & 1:
                above = [self.any_of(digit, *above)]
            elif above:
                above = [self.all_of(digit, *above)]
        return -above[0]

    def counted_at_most(self, literals: Sequence[int], bound: int) -> int:
        """The same by Sinz's sequential counter (2005), which is larger but propagates fully.

        `reached[j]` says that more than j of the literals so far hold. Counts that can no longer
        pass the bound are left out.
        """
        if not 0 <= bound < len(literals):
            return self.all_of() if bound >= 0 else self.any_of()
        reached: dict[int, int] = {}
        for seen, literal in enumerate(literals):
            check_deadline()
            before, reached = reached, {}
            for j in range(max(bound - (len(literals) - 1 - seen), 0), min(seen, bound) + 1):
                anew = self.all_of(literal, before[j - 1]) if j else literal
                reached[j] = self.any_of(before[j], anew) if j in before else anew
        return -reached[bound]

    def add(self, addends: Iterable[Addend]) -> dict[int, int]:
        """The sum, as one signal for each place that can be 1.

        An adder takes two or three bits of the lowest place and leaves one, and a carry above.
        """
        columns: defaultdict[int, deque[int]] = defaultdict(deque)
        for place, signal in addends:
            columns[place].append(signal)
        digits = {}
        limit = limits.ORACLE_GATES.advising("use fewer soft clauses or smaller weights")
        while columns:
            column = columns.pop(place := min(columns))
            while len(column) > 1:
                check_deadline()
                limit.check(4 * len(self.gates), "the weighted sum")
                bits = [column.popleft() for _ in range(min(len(column), 3))]
                total, carry = self._add_bits(*bits)
                column.append(total)
                columns[place + 1].append(carry)
            digits[place] = column[0]
        return digits

    def _add_bits(self, a: int, b: int, c: int | None = None) -> tuple[int, int]:
        both, one = self.all_of(a, b), self.gate(Gate("xor", (a, b)))
        if c is None:
            return one, both
        # One AND would do, but the sum would then be an XOR of every earlier flag, which takes
        # several times as long to simulate.
        again = self.all_of(one, c)
        return self.all_of(-again, -self.all_of(-one, -c)), self.gate(Gate("xor", (both, again)))
