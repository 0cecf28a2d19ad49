"""Run a guide on many strings of coins at once, in place of building its gates."""

from __future__ import annotations

from satgrover.problem.builder import Builder


class BitParallel(Builder):
    """A builder that evaluates each AND and XOR at once, and records none.

    A signal is an odd integer whose bit i + 1 is its value in lane i. Negating an odd integer
    flips every bit but the lowest, so `-signal` is NOT, as in any other builder.

    Attributes:
        ands: At most how many two-input ANDs the same steps would take as gates.
    """

    def __init__(self) -> None:
        super().__init__(0, simplify=True)
        self.true, self.false, self.ands = -1, 1, 0

    def all_of(self, *inputs: int) -> int:
        self.ands += len(inputs) - 1 if inputs else 0
        product = -1
        for signal in inputs:
            product &= signal
        return product

    def parity(self, *inputs: int) -> int:
        total = 0
        for signal in inputs:
            total ^= signal
        return total | 1
