"""Cut steps into segments between the layers of H on the search register.

Even segments act in the computational basis (oracles), odd ones in the Hadamard basis
(diffusers). A packed circuit interleaves them, so segments follow each wire's own order of gates,
not the moments. An H that belongs to a layer is dropped; one that belongs to H-CCX-H is kept.

For example, an oracle CCZ(a, b, c) and a diffuser that writes its CCZ as H-CCX-H on c:

    a: --@---H---X-------@-------X---H--
    b: --@---H---X-------@-------X---H--
    c: --@---H---X---H---X---H---X---H--

One-qubit gates wait until their wire's next joint gate. At the CCX, a and b have each passed one
H, and a control must be read in its segment's own basis, so the CCX goes in segment 1. Wire c has
passed two H to get there: one is the layer, and the other stays, leaving c `rotated` until the H
after the CCX closes it. The segments are [CCZ], [X X X, H CCX H, X X X] and [].

Any cut is exact as long as every wire gives up exactly one H at each boundary, and HH = I supplies
a missing pair. A poor cut can therefore cause a refusal, but never a wrong state.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from satgrover.gates.steps import Step, hadamard, read_wires
from satgrover.support.runtime.deadline import paced


@dataclass
class _Wire:
    """A register wire: where its last joint gate went, and its one-qubit gates since."""

    index: int
    segment: int = 0
    rotated: bool = False
    waiting: list[Step] = field(default_factory=list)

    def hadamards(self) -> int:
        return sum(step.kind == "h" for step in self.waiting)


def split_frames(steps: Sequence[Step], register: Sequence[int], eager: bool) -> list[list[Step]]:
    """Return the segments in order, with a layer of H on the register between neighbours.

    H..H on one wire may be two layers or a gate in disguise (H-X-H is Z). It is taken as layers
    if `eager`, else only where other gates demand it. Both readings are exact.
    """
    return _Splitter(register, eager).split(steps)


class _Splitter:
    def __init__(self, register: Sequence[int], eager: bool) -> None:
        self._eager = eager
        self._register = {wire: _Wire(wire) for wire in register}
        self._ancilla_segments: dict[int, int] = {}
        self._segments: defaultdict[int, list[Step]] = defaultdict(list)

    def split(self, steps: Sequence[Step]) -> list[list[Step]]:
        # All before the first H is in the first segment, and that is usually the whole oracle.
        layers = (
            i for i, s in enumerate(paced(steps)) if s.kind == "h" and s.wires[0] in self._register
        )
        first = next(layers, len(steps))
        self._segments[0] += steps[:first]
        for step in paced(steps[first:]):
            if len(step.wires) == 1 and step.wires[0] in self._register:
                self._register[step.wires[0]].waiting.append(step)
            else:
                self._place(step)
        wires = list(self._register.values())
        last = max([*map(self._earliest, wires), *self._segments, 0])
        last += last % 2
        for wire in paced(wires):
            self._advance(wire, last)
        return [self._segments[segment] for segment in range(last + 1)]

    def _place(self, step: Step) -> None:
        """Put a gate in the earliest segment that all its wires can reach."""
        segment = 0
        involved = []
        for index in step.wires:
            if wire := self._register.get(index):
                involved.append(wire)
                segment = max(segment, self._earliest(wire, index not in read_wires(step)))
            else:
                segment = max(segment, self._ancilla_segments.get(index, 0))
        for wire in involved:
            self._advance(wire, segment)
        for index in step.wires:
            self._ancilla_segments[index] = segment
        self._segments[segment].append(step)

    def _earliest(self, wire: _Wire, may_be_rotated: bool = False) -> int:
        """The first segment that the wire's next joint gate can be in.

        A flip's target `may_be_rotated`: its last H can stay with the gate, and be no layer.
        """
        if wire.rotated:  # Its next H closes an H-CCX-H; supply a pair if it was cancelled.
            if not wire.hadamards():
                wire.waiting += [hadamard(wire.index)] * 2
            end = wire.waiting.index(hadamard(wire.index)) + 1
            self._segments[wire.segment] += wire.waiting[:end]
            wire.waiting, wire.rotated = wire.waiting[end:], False
        layers = wire.hadamards() if self._eager else wire.hadamards() % 2
        return wire.segment + (layers - 1 if layers and may_be_rotated else layers)

    def _advance(self, wire: _Wire, segment: int) -> None:
        """Place the wire's waiting gates on the way to `segment`, dropping an H a boundary."""
        if not wire.waiting and wire.segment == segment:
            return
        distance = segment - wire.segment
        wire.rotated = (distance - wire.hadamards()) % 2 == 1
        if wire.rotated and not wire.hadamards():
            wire.waiting += [hadamard(wire.index)] * 2
        spare = [i for i, step in enumerate(wire.waiting) if step.kind == "h"]
        spare = spare[:-1] if wire.rotated else spare
        # Diffusers hold no gate in disguise, so the layers are the H gates nearest to them.
        leaving = min(wire.segment % 2, distance)
        layers = spare[:leaving] + spare[leaving:][::-1][: distance - leaving]
        for position, step in enumerate(wire.waiting):
            if position in layers:
                layers.remove(position)
                wire.segment = segment - len(layers)
            else:
                self._segments[wire.segment].append(step)
        wire.segment, wire.waiting = segment, []
