"""Build circuits of gates over signed signals: logic, adders and comparisons."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import neg

from satgrover.problem.gate import Gate
from satgrover.support.runtime.deadline import check_deadline

WIDEST_ENCODED_XOR = 4

Addend = tuple[int, int]  # A place p, and a signal that adds 2^p.
Adder = Callable[..., tuple[int, int]]  # From two or three signals to their sum bit and carry.


class Builder:
    """Appends gates, and returns their signals. These are numbered and signed as in `Problem`.

    Args:
        gates: The gates that are there already.
        simplify: Fold constants and repeated inputs, and make no gate twice (structural hashing).
            Otherwise every gate is made exactly as it is asked for.
        check_size: Is told the number of gates after each new one, and may raise.

    Attributes:
        true: With `simplify`, the signal of the constant 1, which is the first new gate.
        false: Its negation.
    """

    def __init__(
        self,
        num_search: int,
        gates: Iterable[Gate] = (),
        *,
        simplify: bool = False,
        check_size: Callable[[int], None] | None = None,
    ) -> None:
        self.num_search, self.gates = num_search, list(gates)
        self._simplify, self._check_size = simplify, check_size
        self._signals: dict[object, int] = {}
        self.true = self.gate(Gate("and", ())) if simplify else 0
        self.false = -self.true

    def gate(self, gate: Gate) -> int:
        """The signal of a gate, with its inputs as they are given."""
        signal = self.num_search + len(self.gates) + 1
        if self._simplify:
            key = (gate.kind, *sorted(gate.inputs)) if gate.kind != "ite" else gate
            if (known := self._signals.setdefault(key, signal)) != signal:
                return known
        self.gates.append(gate)
        if self._check_size:
            self._check_size(len(self.gates))
        return signal

    def all_of(self, *inputs: int) -> int:
        """The AND of signals. That of none is the constant 1."""
        if self._simplify:
            distinct = dict.fromkeys(inputs)
            distinct.pop(self.true, None)
            if self.false in distinct or not distinct.keys().isdisjoint(map(neg, inputs)):
                return self.false
            inputs = tuple(distinct) or (self.true,)
        return inputs[0] if len(inputs) == 1 else self.gate(Gate("and", inputs))

    def any_of(self, *inputs: int) -> int:
        """The OR of signals. That of none is the constant 0."""
        return -self.all_of(*map(neg, inputs))

    def parity(self, *inputs: int) -> int:
        """The XOR of signals. That of none is the constant 0."""
        sign = 1
        if self._simplify:
            odd: dict[int, bool] = {}
            for signal in inputs:
                if signal < 0:
                    signal, sign = -signal, -sign
                if signal == self.true:
                    sign = -sign
                elif not odd.pop(signal, False):
                    odd[signal] = True
            inputs = tuple(odd)
        if len(inputs) > 1:
            return sign * self.gate(Gate("xor", inputs))
        return sign * (inputs[0] if inputs else self.false or self.any_of())

    def narrow_parity(self, *inputs: int) -> int:
        """The same XOR as a tree of gates that are narrow enough for Tseitin's clauses."""
        level = deque(inputs)
        while len(level) > WIDEST_ENCODED_XOR:
            check_deadline()
            level.append(self.parity(*(level.popleft() for _ in range(3))))
        return self.parity(*level)

    def majority(self, a: int, b: int, c: int) -> int:
        """Whether at least two hold. With `simplify` it is one AND among XORs, so that it folds."""
        if self._simplify:
            return self.parity(a, self.all_of(self.parity(a, b), self.parity(a, c)))
        return self.gate(Gate("maj", (a, b, c)))

    def add_bits(self, *bits: int) -> tuple[int, int]:
        """The sum bit and the carry of a half or full adder. Either takes one AND."""
        carry = self.majority(*bits) if len(bits) == 3 else self.all_of(*bits)
        return self.parity(*bits), carry

    def add_column(
        self, bits: Iterable[int], adder: Adder | None = None, *, chained: bool = False
    ) -> tuple[int, list[int]]:
        """Reduce one or more bits of equal weight to a sum bit, and carries of twice the weight.

        The adders form a tree, which keeps the XORs short, unless they are `chained`.
        """
        column, carries, adder = deque(bits), [], adder or self.add_bits
        take, put = column.popleft, column.appendleft if chained else column.append
        while len(column) > 1:
            check_deadline()
            a, b = take(), take()
            total, carry = adder(a, b, take()) if column else adder(a, b)
            put(total)
            carries.append(carry)
        return column[0], carries

    def add(self, addends: Iterable[Addend], adder: Adder | None = None) -> dict[int, int]:
        """The sum in binary, as one signal for each place that can be 1, lowest first."""
        columns, digits = defaultdict(list), {}
        for place, signal in addends:
            columns[place].append(signal)
        while columns:
            place = min(columns)
            digits[place], carries = self.add_column(columns.pop(place), adder)
            if carries:
                columns[place + 1] += carries
        return digits

    def less_than(self, digits: Mapping[int, int], bound: int) -> int:
        """Whether a binary number, as `add` gives it, is below a constant of at least 0."""
        less = None  # The answer for the places so far; None while it is always no.
        for place in range(max(bound.bit_length(), max(digits, default=-1) + 1)):
            digit = digits.get(place)
            if not bound >> place & 1:
                less = self.all_of(-digit, less) if digit and less else less
            elif digit:
                less = self.any_of(-digit, less) if less else -digit
            else:
                less = self.all_of()
        return less or self.any_of()

    def at_most(self, literals: Sequence[int], bound: int) -> int:
        """Whether at most `bound` literals hold, by adders and a comparison."""
        if not 0 <= bound < len(literals):
            return self.all_of() if bound >= 0 else self.any_of()
        return self.less_than(self.add((0, literal) for literal in literals), bound + 1)

    def counted_at_most(self, literals: Sequence[int], bound: int) -> int:
        """The same by Sinz's sequential counter (2005), which is larger but propagates fully.

        The bound must be from 0 to one less than the number of literals. `reached[j]` says that
        more than j of the literals so far hold. Counts that cannot pass the bound are left out.
        """
        reached: dict[int, int] = {}
        for seen, literal in enumerate(literals):
            check_deadline()
            before, reached = reached, {}
            for j in range(max(bound - (len(literals) - 1 - seen), 0), min(seen, bound) + 1):
                anew = self.all_of(literal, before[j - 1]) if j else literal
                reached[j] = self.any_of(before[j], anew) if j in before else anew
        return -reached[bound]
