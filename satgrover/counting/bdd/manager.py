"""An OxiDD manager under a memory limit. It belongs in a child process.

An operation cannot be interrupted, and OxiDD aborts its process when an allocation fails.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import wait
from typing import NoReturn, TypeVar

from oxidd.bcdd import BCDDFunction, BCDDManager

from satgrover.counting.bdd.plain import ACCEPT, REJECT, PlainBdd
from satgrover.logic.graph import Form, Graph
from satgrover.support.runtime.threads import in_thread

T = TypeVar("T")
Bdd = BCDDFunction

# A node takes 33 resident bytes; the rest is room for the cache and for overshoot between polls.
_BYTES_PER_NODE = 64
_BYTES_PER_PLAIN_NODE = 300
_MOST_NODES = 1 << 31
_COUNTING_STEP = 1 << 16  # OxiDD counts its nodes in steps of this many.
_STACK_BYTES = 64 << 20

# Otherwise OxiDD reserves 1 GiB of address space a thread, and aborts under a cap.
os.environ.setdefault("OXIDD_STACK_SIZE", str(_STACK_BYTES))


class OverBudgetError(Exception):
    """The diagram needs more room or work than it was given."""


def most_nodes(memory: int) -> int:
    """How many nodes may be live at once."""
    return min(memory // _BYTES_PER_NODE, _MOST_NODES)


def _give_up() -> NoReturn:
    """End the process with a message that its parent recognises as running out of memory."""
    os.write(2, b"the BDD is out of memory\n")
    os._exit(1)


class BddManager:
    """BDDs over the inputs in `order`. A BDD variable's number is its level.

    It may hold `nodes` at once if they fit in `memory`, and make twice as many in all. It uses one
    thread and collects only when it polls, so that the same work always ends the same way.
    """

    def __init__(self, order: Sequence[int], nodes: int, memory: int) -> None:
        self.order = order
        self.levels = {variable: level for level, variable in enumerate(order)}
        self._memory, self._most_made = memory, 2 * nodes
        self._most_live = min(nodes, most_nodes(memory))
        # OxiDD's own collection near capacity races the work, so stay clear of it.
        self._danger = self._most_live * 9 // 8 + 2 * len(order) + _COUNTING_STEP
        capacity = self._danger * 5 // 4 + _COUNTING_STEP
        self.manager = BCDDManager(capacity, max(min(self._most_live // 8, 1 << 21), 1 << 10), 1)
        self.manager.add_vars(len(order))
        self._collected = self._collections = 0

    @property
    def made(self) -> int:
        """The nodes made so far, which is the measure of work."""
        return self._collected + self.manager.approx_num_inner_nodes()

    def run(self, work: Callable[[], T]) -> T:
        """Return `work()`, or end the process if one operation outgrows the limit."""
        usual = threading.stack_size(_STACK_BYTES)  # Operations recurse once a level.
        try:
            outcome = in_thread(work)
        finally:
            threading.stack_size(usual)
        while not wait([outcome], timeout=0.05).done:
            if self.manager.approx_num_inner_nodes() > self._danger:  # It would thrash for minutes.
                _give_up()
        try:
            return outcome.result()
        except MemoryError:  # OxiDD is at its capacity, which is past the danger mark.
            _give_up()
        finally:
            del outcome  # An error's traceback holds this frame, which would hold the error.

    def plain(self, diagram: Bdd, width: int) -> PlainBdd:
        """Copy a BDD out of the manager, as a function of `width` inputs."""
        depth = len(self.order)
        tests, highs, lows, counts = [0, 0], [REJECT, ACCEPT], [REJECT, ACCEPT], [0, 1 << depth]
        numbers = {self.manager.false(): REJECT, self.manager.true(): ACCEPT}
        most = self._memory // (_BYTES_PER_PLAIN_NODE + depth // 8)
        pending = [] if diagram in numbers else [diagram]
        while pending:
            children = pending[-1].cofactors()
            assert children, "the ends have their numbers"
            high, low = map(numbers.get, children)
            if high is None or low is None:
                pending.append(children[0] if high is None else children[1])
                continue
            if len(tests) > most:
                raise OverBudgetError
            node = pending.pop()
            numbers[node] = len(tests)
            tests.append(self.order[node.node_var() or 0])
            highs.append(high)
            lows.append(low)
            counts.append((counts[high] + counts[low]) // 2)
        root = numbers[diagram]
        return PlainBdd(counts[root] << width - depth, root, tests, highs, lows, counts)

    def poll(self, share: float = 1.0) -> None:
        """Stop if the work is used up, or if the live nodes fill that share of what is allowed."""
        held = self.manager.approx_num_inner_nodes()
        if held > self._danger or self.manager.gc_count() > self._collections:
            _give_up()  # As `run` would have, had it looked at the right moment.
        if self._collected + held > self._most_made:
            raise OverBudgetError
        if held > share * self._most_live:
            self._collected += self.manager.gc()
            self._collections += 1
            if self.manager.num_inner_nodes() > share * self._most_live / 2:
                raise OverBudgetError

    def cube(self, literals: Iterable[int]) -> Bdd:
        """The AND of signed inputs, built from the bottom up so that each costs one node."""
        cube = self.manager.true()
        for literal in sorted(literals, key=lambda literal: -self.levels[abs(literal)]):
            variable = self.manager.var(self.levels[abs(literal)])
            cube &= variable if literal > 0 else ~variable
        return cube

    def of_form(self, graph: Graph, form: Form, known: dict[int, Bdd]) -> Bdd:
        """The diagram of a form. `known` holds the diagrams of nodes, and gains more."""

        def xor(nodes: Form) -> Bdd:
            total = self.manager.false()
            for node in sorted(nodes):
                total ^= known[node] if node else self.manager.true()
            return total

        for node in graph.cone([form], stop=known):
            if operands := graph.operands.get(node):
                known[node] = xor(operands[0]) & xor(operands[1])
                self.poll()
            else:
                known[node] = self.manager.var(self.levels[node])
        return xor(form)
