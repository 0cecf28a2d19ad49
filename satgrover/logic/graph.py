"""A hash-consed XOR-AND graph.

A Boolean function is a `Form`: the set of nodes whose XOR it is. Node 0 is the constant 1, an
input is a node without operands, and every other node is the AND of two forms. XOR is then the
symmetric difference, so computing something twice into one wire cancels by itself.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence

from satgrover.support.runtime.deadline import check_deadline, paced

Form = frozenset[int]

FALSE: Form = frozenset()
TRUE: Form = frozenset({0})


def is_constant(form: Form) -> bool:
    """Whether a form is visibly 0 or 1."""
    return form <= TRUE


def xor_of(forms: Iterable[Form]) -> Form:
    """The XOR of any number of forms."""
    nodes: set[int] = set()
    for form in forms:
        nodes ^= form
    return frozenset(nodes)


class Graph:
    """Nodes in topological order. Inputs 1..`num_inputs` are nodes 1..`num_inputs`."""

    def __init__(self, num_inputs: int) -> None:
        self.num_inputs = num_inputs
        self.size = num_inputs + 1
        self.operands: dict[int, tuple[Form, Form]] = {}
        self._products: dict[tuple[Form, Form], Form] = {}

    @staticmethod
    def literal(literal: int) -> Form:
        """The form of a signed input."""
        return frozenset((literal,) if literal > 0 else (0, -literal))

    def as_literal(self, form: Form) -> int | None:
        """The signed input that a form is, if it is one."""
        if len(form) - (0 in form) == 1 and (node := max(form)) <= self.num_inputs:
            return -node if 0 in form else node
        return None

    def unknown(self) -> Form:
        """A new node that stands for a value about which nothing is known."""
        self.size += 1
        return frozenset((self.size - 1,))

    def both(self, left: Form, right: Form) -> Form:
        """The AND of two forms. A new node keeps its operands in the order given."""
        if known := self._products.get((left, right)) or self._products.get((right, left)):
            return known
        if left in (TRUE, right):
            return right
        if right == TRUE:
            return left
        if not left or not right or left ^ right == TRUE:
            return FALSE
        self.operands[self.size] = (left, right)
        product = self._products[left, right] = self.unknown()
        return product

    def all_of(self, forms: Iterable[Form]) -> Form:
        """The AND of any number of forms, as a balanced tree."""
        level = list(paced(forms)) or [TRUE]
        while len(level) > 1:
            pairs = list(map(self.both, paced(level[::2]), level[1::2]))
            level = pairs + level[2 * len(pairs) :]
        return level[0]

    def any_of(self, forms: Iterable[Form]) -> Form:
        """The OR of any number of forms."""
        return self.all_of(form ^ TRUE for form in forms) ^ TRUE

    def choose(self, selector: Form, if_true: Form, if_false: Form) -> Form:
        """If-then-else with a single AND."""
        if is_constant(if_true):  # Keeps the XOR to one term.
            selector, if_true, if_false = selector ^ TRUE, if_false, if_true
        return if_false ^ self.both(selector, if_true ^ if_false)

    def cone(self, forms: Iterable[Form], stop: Container[int] = ()) -> list[int]:
        """The nodes that `forms` depend on, in topological order, short of those in `stop`."""
        seen: set[int] = {0}
        pending = [node for form in forms for node in form]
        while pending:
            node = pending.pop()
            if node not in seen and node not in stop:
                check_deadline()
                seen.add(node)
                for operand in self.operands.get(node, ()):
                    pending.extend(operand)
        return sorted(seen)[1:]

    def evaluate(self, form: Form, inputs: Sequence[int]) -> bool:
        """The value of a form when input i has the value `inputs[i - 1]`."""
        ones = {0}
        for node in paced(self.cone([form])):
            if node <= self.num_inputs:
                value = bool(inputs[node - 1])
            else:
                value = all(len(operand & ones) % 2 for operand in self.operands[node])
            if value:
                ones.add(node)
        return len(form & ones) % 2 == 1
