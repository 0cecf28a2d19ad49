"""Reversible pebbling: put a network on wires, and uncompute dead nodes when those run out."""

from __future__ import annotations

import heapq
from collections import Counter

from satgrover.gates.controlled import toffoli
from satgrover.gates.steps import Control, Step, flip, within
from satgrover.logic.graph import FALSE, TRUE, Form, is_constant
from satgrover.oracle.clauses.placement import add_wires, expose
from satgrover.oracle.clauses.tree import TooTightError
from satgrover.oracle.network.nodes import Network
from satgrover.oracle.network.scheduling import NodeOrder, clean_wires_taken
from satgrover.support.runtime.deadline import check_deadline, paced


class Pebbling:
    """A pebbling of a network: steps that compute its outputs, and leave garbage to be undone.

    An assignment is an XOR, so doing it again undoes it, provided that the nodes which it reads
    are still on their wires. When no wire is clean, nodes that nothing will read are undone in that
    way, latest first, and no more of them than the rest of the schedule needs. No node is undone
    twice or computed again, so a budget at most doubles the Toffolis.

    Args:
        qubits: The wires that may be used, inputs included; or None for any number.
        spare: How many of them to leave clean in the end, if possible.

    Attributes:
        steps: What has been done.
        clean: Wires that are 0 after it.

    Raises:
        TooTightError: The wires ran out, and nothing could be erased.
    """

    def __init__(
        self, network: Network, schedule: NodeOrder, qubits: int | None = None, spare: int = 0
    ) -> None:
        if qubits is not None and not isinstance(self, _Rehearsal):
            _Rehearsal(network, schedule, qubits, spare)
        self._network, self._schedule = network, schedule
        self._wanted = clean_wires_taken(schedule) + spare  # Clean wires still to be found.
        ample = network.num_inputs + self._wanted
        self.steps: list[Step] = []
        end = ample if qubits is None else min(ample, qubits)
        self.clean = list(reversed(range(network.num_inputs, end)))
        self._wires = {node: node - 1 for node in range(1, network.num_inputs + 1)}
        self._inverted: set[int] = set()  # Wires that hold their node's negation.
        self._order = list(schedule)
        self._places = {node: place for place, node in enumerate(schedule)}
        self._readers = Counter(read for reads in paced(network.reads.values()) for read in reads)
        self._readers.update(node for form in network.outputs for node in form)
        self._dead: list[int] = []
        for node in schedule:
            check_deadline()
            self._compute(node)
        self._erase()

    def condition(self, output: Form) -> Control | bool:
        """The condition that an output is 1, or its value if that is constant."""
        if is_constant(output):
            return bool(output)
        wire = self._wires[max(output)]
        return Control(wire, (0 in output) == (wire in self._inverted))

    def conditions(self) -> list[Control] | None:
        """Conditions on distinct wires that say that all outputs are 1; None if they never are."""
        held = dict.fromkeys(map(self.condition, paced(self._network.outputs)))
        controls = [condition for condition in held if isinstance(condition, Control)]
        return None if False in held or any(~control in held for control in controls) else controls

    def _compute(self, node: int) -> None:
        if (host := self._schedule[node]) is not None:
            wire = self._wires.pop(host)
        else:
            if not self.clean:
                self._erase()
            if not self.clean:
                raise TooTightError
            wire = self.clean.pop()
            self._wanted -= 1
        self._add(node, wire)
        self._wires[node] = wire
        for read in self._network.reads[node]:
            self._readers[read] -= 1
            if not self._readers[read]:
                self._note_dead(read)

    def _note_dead(self, node: int) -> None:
        if node in self._places:
            heapq.heappush(self._dead, -self._places[node])

    def _erase(self) -> None:
        while self._dead and len(self.clean) < self._wanted:
            check_deadline()
            node = self._order[-heapq.heappop(self._dead)]
            host, reads = self._schedule[node], self._network.reads[node]
            if node not in self._wires or not all(n in self._wires or n == host for n in reads):
                continue
            self._add(node, wire := self._wires.pop(node))
            if host is None:
                self._set_sign(wire, False)
                self.clean.append(wire)
            else:
                self._wires[host] = wire
                self._note_dead(host)

    def _add(self, node: int, target: int) -> None:
        """XOR a node's assignment, but for its host, onto a wire."""
        terms, products = self._network.assignments[node]
        for left, right in paced(products):
            self._add_product(left, right, target)
        if terms:
            host = self._schedule[node]
            wires = [self._wires[term] for term in sorted(terms) if term and term != host]
            self.steps += add_wires(wires, target)
            if (len(self._inverted.intersection(wires)) + (0 in terms)) % 2:
                self._inverted ^= {target}

    def _add_product(self, left: Form, right: Form, target: int) -> None:
        if len(left - TRUE) == len(right - TRUE) == 1:
            first, second = self._wires[max(left)], self._wires[max(right)]
            if first != second:
                self._set_sign(first, 0 in left)
                self._set_sign(second, 0 in right)
                self.steps.append(flip(first, second, target))
                return
        sums, conditions = expose([self._as_held(left), self._as_held(right)], self._wires, ())
        if conditions is not None:
            self.steps += within(sums, toffoli(conditions, target))

    def _as_held(self, form: Form) -> Form:
        """The form in terms of what its nodes' wires hold."""
        inversions = sum(self._wires[node] in self._inverted for node in form if node)
        return form ^ (TRUE if inversions % 2 else FALSE)

    def _set_sign(self, wire: int, inverted: bool) -> None:
        if (wire in self._inverted) != inverted:
            self._inverted ^= {wire}
            self.steps.append(flip(wire))


class _Rehearsal(Pebbling):
    """Takes and frees the same wires but makes no steps, so that a budget fails sooner."""

    def _add(self, node: int, target: int) -> None:
        pass
