"""Choose a small independent support, and an order in which the other variables follow from it."""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

from satgrover.encoding.reduce.definitions import Definition
from satgrover.encoding.reduce.windows import Window
from satgrover.problem.formula import Clause
from satgrover.problem.gate import Gate
from satgrover.support.runtime.deadline import check_deadline, paced
from satgrover.support.runtime.progress import report

# Trying to drop each search variable takes a pass over the rules; this bounds the total.
_PRUNING_WORK = 2_000_000
# Listing a clause's other variables for each of its literals is quadratic. A wider one is counted.
_WIDEST_LISTED = 64
_MOST_LITERALS_TO_SIZE = 500_000_000


class RuleKind(IntEnum):
    """What gives a variable its value. Of two for the same variable, the lower is taken."""

    GATE = 0
    XOR = 1
    WINDOW = 2
    ONE_WAY = 3


class Auxiliary(NamedTuple):
    """A literal of an auxiliary variable, which may be false unless one of its `clauses` needs it.

    Such a variable is implied one way only, as in the Plaisted-Greenbaum encoding.
    """

    literal: int
    clauses: Sequence[Clause]


class Derivation(NamedTuple):
    """A variable, and the rule that it follows by: its kind, and its place among those."""

    variable: int
    kind: RuleKind
    rule: int


class Support(NamedTuple):
    """An independent support, and how the other variables follow. `order` has them all in turn."""

    searched: list[int]
    derived: list[Derivation]
    order: list[int]


class Rules:
    """The ways in which variables follow from others. More known variables never block one."""

    def __init__(
        self,
        gates: Sequence[Definition],
        xors: Sequence[Clause] = (),
        windows: Sequence[Window] = (),
        auxiliaries: Sequence[Auxiliary] = (),
    ) -> None:
        self.gates, self.xors, self.windows, self.auxiliaries = gates, xors, windows, auxiliaries
        # These fire once all their inputs are known.
        self._fixed = [
            Derivation(abs(d.output), RuleKind.GATE, i) for i, d in paced(enumerate(gates))
        ]
        self._fixed += [
            Derivation(abs(a.literal), RuleKind.ONE_WAY, i)
            for i, a in paced(enumerate(auxiliaries))
        ]
        inputs = [set(map(abs, gate.inputs)) for _, gate in paced(gates)]
        self._needs = list(map(len, inputs))
        # For each wide clause, by identity: its one-way rules, by their variables.
        wide: dict[int, tuple[Clause, dict[int, int]]] = {}
        for rule, (own, clauses) in paced(enumerate(auxiliaries, len(gates))):
            counted = [clause for clause in clauses if len(clause) > _WIDEST_LISTED]
            for clause in counted:
                wide.setdefault(id(clause), (clause, {}))[1][abs(own)] = rule
            listed = (clause for clause in clauses if len(clause) <= _WIDEST_LISTED)
            inputs.append({abs(i) for clause in listed for i in clause if i != own})
            self._needs.append(len(inputs[-1]) + len(counted))
        self._wide = list(wide.values())
        self._in_wide = _index(map(abs, clause) for clause, _ in self._wide)
        self._products = {abs(d.output) for d in gates if d.gate.kind != "xor"}
        self._readers = _index(inputs)
        self._in_xors = _index(map(abs, xor) for xor in xors)
        self._in_windows = _index(window.variables for window in windows)

        self.reads = Counter(abs(literal) for _, gate in paced(gates) for literal in gate.inputs)
        self.reads.update(abs(literal) for xor in xors for literal in xor)
        self.reads.update(variable for window in windows for variable in window.variables)
        self.definable = {abs(output) for output, _ in gates} | set(self._in_xors)
        self.definable.update(
            v for w in paced(windows) for v in w.variables if w.determined(frozenset([v]))
        )
        self._size = self.reads.total() + _variables_read(auxiliaries)
        self._size += sum(window.size**2 for window in windows)

    def gate_of(self, derivation: Derivation) -> Definition | None:
        """The one gate that a derivation applies, if it is by a gate or an XOR."""
        variable, kind, index = derivation
        if kind == RuleKind.XOR:
            own = variable if variable in self.xors[index] else -variable
            return Definition(-own, Gate("xor", tuple(i for i in self.xors[index] if i != own)))
        return self.gates[index] if kind == RuleKind.GATE else None

    def best(self, preferences: Iterable[Sequence[int]], variables: int) -> Support:
        """The best support from some orders of preference, less any variable that it can spare."""
        support = min(map(self.follow, preferences), key=lambda support: len(support.searched))
        droppable = self.definable.union(abs(auxiliary.literal) for auxiliary in self.auxiliaries)
        attempts = _PRUNING_WORK // (self._size + variables + 1)
        for variable in [v for v in reversed(support.searched) if v in droppable][:attempts]:
            report("choosing the variables to search")
            fewer = self.follow([*(v for v in support.searched if v != variable), variable])
            if len(fewer.searched) < len(support.searched):
                support = fewer
        return support

    def follow(self, preference: Sequence[int], forwards: bool = False) -> Support:
        """Search the next unknown variable in `preference` whenever no rule applies.

        The lowest variable that can be derived goes first. Encoders number a circuit from its
        inputs, so it is then computed forwards, and not also backwards from its fixed outputs.
        One-way rules wait for all others, and so does a window that has several outputs.

        With `forwards`, the direction rests less on the numbering. Sums of searched variables wait,
        so that a cipher's late round keys cannot start it from the wrong end, and so does an XOR
        that would give an AND's output.
        """
        support = Support([], [], [])
        known: set[int] = set()
        missing, open_in_xor = list(self._needs), list(map(len, self.xors))
        open_in_wide = [len(clause) for clause, _ in self._wide]
        unknown = [frozenset(window.variables) for window in paced(self.windows)]
        ready: list[tuple[int, int, Derivation]] = []
        depths = dict.fromkeys(preference if forwards else (), 0)  # Of the sums.

        def offer(derivation: Derivation, indirect: bool = False) -> None:
            if derivation.variable not in known:
                wait, depth = 4 if derivation.kind == RuleKind.ONE_WAY else int(indirect), 0
                if forwards and (d := self.gate_of(derivation)) and d.gate.kind == "xor":
                    if derivation.variable in self._products:
                        wait = 3
                    elif all(abs(i) in depths for i in d.gate.inputs):
                        wait, depth = 2, 1 + max(depths[abs(i)] for i in d.gate.inputs)
                heapq.heappush(ready, (wait, depth, derivation))

        def supply(rule: int) -> None:
            missing[rule] -= 1
            if not missing[rule]:
                offer(self._fixed[rule])

        def learn(variable: int) -> None:
            check_deadline()
            known.add(variable)
            support.order.append(variable)
            for index in self._readers.get(variable, ()):
                supply(index)
            for index in self._in_wide.get(variable, ()):
                open_in_wide[index] -= 1
                if open_in_wide[index] == 1:  # Only the last variable can still be set.
                    for last, rule in self._wide[index][1].items():
                        if last not in known:
                            supply(rule)
            for index in self._in_xors.get(variable, ()):
                open_in_xor[index] -= 1
                if open_in_xor[index] == 1:
                    (last,) = set(map(abs, self.xors[index])) - known
                    offer(Derivation(last, RuleKind.XOR, index))
            for index in self._in_windows.get(variable, ()):
                unknown[index] -= {variable}
                found = self.windows[index].determined(unknown[index])
                for output in found:
                    offer(Derivation(output, RuleKind.WINDOW, index), len(found) > 1)

        def derive() -> None:
            while ready:
                check_deadline()
                _, depth, derivation = heapq.heappop(ready)
                if derivation.variable not in known:
                    if depth:
                        depths[derivation.variable] = depth
                    support.derived.append(derivation)
                    learn(derivation.variable)

        for derivation, needs in paced(zip(self._fixed, self._needs, strict=True)):
            if not needs:
                offer(derivation)
        derive()
        for variable in preference:
            if variable not in known:
                support.searched.append(variable)
                learn(variable)
                derive()
        return support


def _variables_read(auxiliaries: Sequence[Auxiliary]) -> int:
    """How many variables each one-way rule waits for, in all; or more than pruning could afford."""
    if sum(sum(map(len, clauses)) for _, clauses in paced(auxiliaries)) > _MOST_LITERALS_TO_SIZE:
        return _PRUNING_WORK
    total = 0
    for _, clauses in auxiliaries:
        check_deadline()
        total += max(len(set(map(abs, set().union(*clauses)))) - 1, 0)
        if total > _PRUNING_WORK:
            break
    return total


def _index(groups: Iterable[Iterable[int]]) -> dict[int, list[int]]:
    """For each variable, the places of the groups that hold it."""
    places = defaultdict(list)
    for place, group in paced(enumerate(groups)):
        for variable in group:
            places[variable].append(place)
    return dict(places)
