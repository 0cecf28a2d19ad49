"""Structural hashing of a lifted circuit and a problem's gates into one graph of shared nodes."""

from __future__ import annotations

from itertools import product

from satgrover.logic.graph import FALSE, TRUE, Form, Graph, is_constant, xor_of
from satgrover.support.runtime.deadline import check_deadline


class MatchingGraph(Graph):
    """A graph that makes a new AND only if no identity leads to one that it has.

    Two forms, their XOR and the negations of those three span a plane, and all products within a
    plane differ by XORs alone. So one node serves a plane, however a gate or a majority is written.
    Equal functions then tend to be equal forms, however deep they lie, and a solver need not find
    that out. The identities are written here afresh, so a slip in the compiler's is not repeated.
    """

    def __init__(self, num_inputs: int) -> None:
        super().__init__(num_inputs)
        self._planes: dict[frozenset[Form], int] = {}
        self._made_of: dict[Form, tuple[Form, Form]] = {}

    def copy_of(self, graph: Graph, form: Form) -> Form:
        """A form of another graph. Its ANDs stay single nodes where they are new here."""
        images = {0: TRUE}

        def image(part: Form) -> Form:
            return xor_of(map(images.__getitem__, part))

        for node in graph.cone([form]):
            check_deadline()
            operands = graph.operands.get(node)
            images[node] = self._product(*map(image, operands)) if operands else self.literal(node)
        return image(form)

    def both(self, left: Form, right: Form) -> Form:
        if _plane(left, right) not in self._planes and (
            (choice := self._choice(left ^ TRUE, right ^ TRUE)) is not None
        ):
            return choice ^ TRUE
        found = self._product(left, right)
        self._made_of[found] = left, right
        return found

    def _product(self, left: Form, right: Form) -> Form:
        if is_constant(left) or is_constant(right) or is_constant(left ^ right):
            return super().both(left, right)
        if (plane := _plane(left, right)) not in self._planes:
            self._planes[plane] = self.size
            return super().both(left, right)
        # With xx = x and yy = y: (ax ^ by ^ e)(cx ^ dy ^ f), where ad ^ bc = 1 as both span it.
        x, y = self.operands[node := self._planes[plane]]
        (a, b, e), (c, d, f) = _coordinates(left, x, y), _coordinates(right, x, y)
        total = frozenset([node])
        for form, count in ((x, a * (c + f) + e * c), (y, b * (d + f) + e * d), (TRUE, e * f)):
            total ^= form if count % 2 else FALSE
        return total

    def _choice(self, one: Form, other: Form) -> Form | None:
        """If they are s t and (not s) f, their OR is f ^ s (t ^ f)."""
        first, second = self._made_of.get(one), self._made_of.get(other)
        for (s, t), (not_s, f) in product(_orders(first), _orders(second)):
            if s ^ not_s == TRUE:
                return f ^ self._product(s, t ^ f)
        return None


def _plane(left: Form, right: Form) -> frozenset[Form]:
    return frozenset(form - TRUE for form in (left, right, left ^ right))


def _coordinates(form: Form, x: Form, y: Form) -> tuple[int, int, int]:
    """The a, b and e for which a form of their plane is ax ^ by ^ e."""
    rests = {(1, 0): form ^ x, (0, 1): form ^ y, (1, 1): form ^ x ^ y}
    return next((*pair, len(rest)) for pair, rest in rests.items() if is_constant(rest))


def _orders(pair: tuple[Form, Form] | None) -> list[tuple[Form, Form]]:
    return [pair, (pair[1], pair[0])] if pair else []
