"""Lay wires out on a processor and bring them together: a beam search over both at once.

Cirq's router fixes a layout first and pays three CZs a swap. Here a wire is placed when it is first
needed, a swap right after a CZ on the same pair costs one more, a move to an empty site costs two,
and each three-qubit gate takes the form that suits where its wires are.

Every layout in the beam is a correct routing of the same stages so far, so the estimates decide
only how short the result is, never whether it is right. A layout records decisions and counts
their CZs; gates are made only for the few that are kept to the end.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from satgrover.backends.google.compiler.stages import NativeGate, RoutingStage, cnot, cz_count
from satgrover.backends.google.processor import Processor
from satgrover.support.runtime.deadline import check_deadline
from satgrover.support.runtime.progress import report

# In units of one CZ. While a layer runs, the waiting qubits lose about as much as its gate does.
_LAYER_COST = 1.0
_SITE_COST = 0.3  # A routing on fewer sites fits in more places on the chip.
_DISTANCE_COST = 2.5  # Between a move's two CZs and a swap's three.
_LOOKAHEAD, _DECAY = 16, 0.9  # How many coming CZs count, and each how much less than the last.
_WIDEST_BEAM = 300
_UNUSED = (0, -1, 0)

Pair = tuple[int, int]
Lookahead = list[tuple[int, int, float]]


@dataclass(frozen=True)
class Routed:
    """Gates on coupled sites, and the sites where the measured wires end up."""

    gates: list[NativeGate]
    measured: list[int]


def route(
    stages: Sequence[RoutingStage], measured: Sequence[int], processor: Processor, effort: int
) -> Iterator[Routed]:
    """Routings, the best first. About `effort` partial ones are extended, whatever the size."""
    pairs = [_pairs(stage.forms[0]) for stage in stages]
    upcoming = [pair for some in pairs for pair in some]
    work = sum(len(stage.forms) * cz_count(stage.forms[0]) for stage in stages)
    router = _Router(processor, min(max(effort // max(work, 1), 2), _WIDEST_BEAM))
    beam, done = [_Layout()], 0
    for index, stage in enumerate(stages):
        report("routing the circuit", index / len(stages))
        done += len(pairs[index])
        beam = router.run(beam, stage, upcoming[done : done + _LOOKAHEAD])
    for wire in measured:  # One that met no other has no site yet.
        beam = router.best((new for old in beam for new in router.placed(old, wire, wire)), [])
    return (_replay(layout, measured) for layout in beam)


def _pairs(gates: Iterable[NativeGate]) -> list[Pair]:
    return [(gate.wires[0], gate.wires[1]) for gate in gates if gate.matrix is None]


def _exchanged(sites: dict[int, int], a: int, b: int) -> dict[int, int]:
    return {wire: b if site == a else a if site == b else site for wire, site in sites.items()}


class _Layout:
    """A partial routing.

    Attributes:
        sites: Where each wire is. All other sites hold |0>.
        blocks: For each site used so far: when it is free, its last partner, and how many CZs the
            two have just shared. Any run of gates on one pair needs at most three.
        trail: The decisions so far, as nested pairs (earlier trail, decision).
    """

    __slots__ = ("blocks", "czs", "depth", "sites", "trail")

    def __init__(self) -> None:
        self.sites: dict[int, int] = {}
        self.blocks: dict[int, tuple[int, int, int]] = {}
        self.czs = self.depth = 0
        self.trail: Any = None

    def then(self, *decision: object) -> _Layout:
        """A copy with one more decision, which `_replay` will carry out."""
        new = _Layout.__new__(_Layout)
        new.sites, new.blocks = self.sites.copy(), self.blocks.copy()
        new.czs, new.depth, new.trail = self.czs, self.depth, (self.trail, decision)
        return new

    def shared(self, a: int, b: int) -> int:
        """The CZs that two sites have had with each other since either had one with a third."""
        _, partner, czs = self.blocks.get(a, _UNUSED)
        return czs if partner == b and self.blocks[b][1] == a else 0

    def spend(self, a: int, b: int, czs: int) -> None:
        """Count CZs on a pair. Past three in a run they are free: `to_layers` rebuilds the run."""
        before = self.shared(a, b)
        after = min(before + czs, 3)
        free = max(self.blocks.get(a, _UNUSED)[0], self.blocks.get(b, _UNUSED)[0]) + after - before
        self.blocks[a], self.blocks[b] = (free, b, after), (free, a, after)
        self.czs += after - before
        self.depth = max(self.depth, free)

    def swapped(self, source: int, goal: int) -> _Layout:
        """The wire at `source` changes places with whatever is at `goal`.

        A swap is three CNOTs. A CZ and a swap together are an iSWAP but for one-qubit gates, which
        takes two CZs. Onto a |0>, the first of the three CNOTs does nothing and is left out.
        """
        merges = self.shared(source, goal) == 1
        moves = not merges and goal not in self.sites.values()
        new = self.then("move" if moves else "swap", source, goal)
        new.spend(source, goal, 1 if merges else 2 if moves else 3)
        new.sites = _exchanged(self.sites, source, goal)
        return new


class _Router:
    """Extends a beam of at most `width` layouts, which start around the middle of the chip."""

    def __init__(self, processor: Processor, width: int) -> None:
        self._neighbours, self._distance = processor.neighbours, processor.distance
        self._width = width
        sites = range(len(processor.qubits))
        self._centre = max(sites, key=lambda s: sum(0.5**d for d in self._distance[s]))
        self._by_distance = [sorted(sites, key=row.__getitem__) for row in self._distance]

    def run(self, beam: list[_Layout], stage: RoutingStage, later: list[Pair]) -> list[_Layout]:
        """Extend each layout by a stage, in each of its forms."""
        ends: list[_Layout] = []
        for form in stage.forms:
            layouts, pairs = [layout.then("gates", form) for layout in beam], _pairs(form)
            for index, pair in enumerate(pairs):
                layouts = self._join(layouts, pair, _lookahead(pairs[index + 1 :] + later))
            ends += layouts
        if stage.closed is not None:
            ends = [layout.then("close", stage.closed) for layout in ends]
            for layout in ends:
                del layout.sites[stage.closed]
        return self.best(ends, _lookahead(later)) if len(stage.forms) > 1 else ends

    def best(self, layouts: Iterable[_Layout], lookahead: Lookahead) -> list[_Layout]:
        """The most promising layouts, no two with their wires on the same sites."""
        distance = self._distance

        def estimate(layout: _Layout) -> float:
            sites = layout.sites
            cost = layout.czs + _LAYER_COST * layout.depth + _SITE_COST * len(layout.blocks)
            for a, b, weight in lookahead:
                if a in sites and b in sites:
                    cost += weight * (distance[sites[a]][sites[b]] - 1)
            return cost

        kept: dict[frozenset[Pair], _Layout] = {}
        for layout in sorted(layouts, key=estimate):
            kept.setdefault(frozenset(layout.sites.items()), layout)
            if len(kept) == self._width:
                break
        return list(kept.values())

    def placed(self, layout: _Layout, wire: int, partner: int) -> Iterator[_Layout]:
        """The layout with `wire` on each empty site nearest to its partner, or to the others."""
        if wire in layout.sites:
            yield layout
            return
        taken = set(layout.sites.values())
        anchors = [layout.sites[partner]] if partner in layout.sites else sorted(taken)
        choices: dict[int, None] = {}
        for anchor in anchors or [self._centre]:
            empty = (site for site in self._by_distance[anchor] if site not in taken)
            choices[nearest := next(empty)] = None
            # Around a lone wire, every direction is the same.
            while len(taken) > 1 and (site := next(empty, None)) is not None:
                if self._distance[anchor][site] > self._distance[anchor][nearest]:
                    break
                choices[site] = None
        for site in choices:
            new = layout.then("place", wire, site)
            new.sites[wire] = site
            yield new

    def _join(self, beam: list[_Layout], pair: Pair, lookahead: Lookahead) -> list[_Layout]:
        """Extend each layout by one CZ, placing its wires and bringing them together first.

        Each pass takes every layout that is still apart one coupler closer, so the loop ends.
        Neighbours get their CZ both with and without the cheap swap after it, and wires two apart
        may also be bridged.
        """
        check_deadline()
        a, b = pair
        apart: list[_Layout] = []
        for layout in beam:
            first, second = (b, a) if b in layout.sites else (a, b)
            for half in self.placed(layout, first, second):
                apart += self.placed(half, second, first)
        joined: list[_Layout] = []
        urgent = [(a, b, _DISTANCE_COST), *lookahead]
        while apart:
            closer: list[_Layout] = []
            for layout in self.best(apart, urgent) if len(apart) > self._width else apart:
                here, there = layout.sites[a], layout.sites[b]
                gap = self._distance[here][there]
                if gap == 1:
                    new = layout.then("cz", None)
                    new.spend(here, there, 1)
                    joined += [new, new.swapped(here, there)]
                    continue
                for source, far in ((here, there), (there, here)):
                    for site in self._neighbours[source]:
                        if self._distance[site][far] < gap:
                            closer.append(layout.swapped(source, site))
                            if gap == 2 and source == here:
                                joined.append(_bridged(layout, here, site, there))
            apart = closer
        return self.best(joined, lookahead)


def _bridged(layout: _Layout, here: int, middle: int, there: int) -> _Layout:
    """A CZ across a site in between, which moves nothing: three CZs if that is empty, else four.

    The middle takes on a's value for a CZ with b, and gives it back. If it held m, that leaves the
    sign of (a^m)b, and the fourth CZ takes mb away.
    """
    new = layout.then("cz", middle)
    czs = 4 if middle in layout.sites.values() else 3
    for end in (here, there, here, there)[:czs]:
        new.spend(end, middle, 1)
    return new


def _lookahead(pairs: Sequence[Pair]) -> Lookahead:
    """The pairs that meet soon, each with what a step of distance between them will cost."""
    weights: dict[Pair, float] = {}
    for index, (a, b) in enumerate(pairs[:_LOOKAHEAD]):
        weights.setdefault((min(a, b), max(a, b)), _DISTANCE_COST * _DECAY**index)
    return [(a, b, weight) for (a, b), weight in weights.items()]


def _replay(layout: _Layout, measured: Sequence[int]) -> Routed:
    """Turn a trail of decisions into gates on sites.

    "gates" starts a stage's form, and each "cz" takes that form's next CZ, directly or across a
    middle site. One-qubit gates follow their wire, and are emitted just before its next CZ.
    """
    decisions, trail = [], layout.trail
    while trail:
        trail, decision = trail
        decisions.append(decision)
    gates: list[NativeGate] = []
    sites: dict[int, int] = {}
    waiting: dict[int, list[NativeGate]] = {}  # One-qubit gates wait until their wire has a site.
    form: Iterator[NativeGate] = iter(())

    def next_pair() -> tuple[int, ...]:
        for gate in form:
            if gate.matrix is None:
                return gate.wires
            waiting.setdefault(gate.wires[0], []).append(gate)
        return ()

    def settle(wire: int) -> int:
        gates.extend(NativeGate((sites[wire],), gate.matrix) for gate in waiting.pop(wire, ()))
        return sites[wire]

    for decision in reversed(decisions):
        match decision:
            case ("gates", chosen):
                next_pair()
                form = iter(chosen)
            case ("place", wire, site):
                sites[wire] = site
            case ("close", wire):
                next_pair()
                settle(wire)
                del sites[wire]
            case ("cz", None):
                gates.append(NativeGate(tuple(map(settle, next_pair()))))
            case ("cz", middle):
                here, there = map(settle, next_pair())
                half = [*cnot(here, middle), NativeGate((middle, there))]
                gates += half + (half if middle in sites.values() else half[:-1])
            case (kind, source, goal):
                gates += cnot(source, goal) + cnot(goal, source)
                gates += cnot(source, goal) if kind == "swap" else []
                sites = _exchanged(sites, source, goal)
    next_pair()
    return Routed(gates, [settle(wire) for wire in measured])
