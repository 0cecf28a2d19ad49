"""Compile a netlist to a straight-line program that reads inputs late and reuses its slots."""

from __future__ import annotations

import numpy as np

from satgrover.counting.bitsliced.code import ALIVE, FIRST_INPUT, SLOT_WORDS, StraightLine
from satgrover.counting.netlist import ALWAYS, NetGate, Netlist
from satgrover.support.runtime.deadline import check_deadline, paced

_MOST_COMPARISONS = 20_000_000


def straight_line(netlist: Netlist) -> StraightLine:
    """Compile the conditions in order, each after the gates that it needs."""
    return _allocate(netlist, _steps(netlist, ordered_conditions(netlist)))


def ordered_conditions(netlist: Netlist) -> list[int]:
    """Order the conditions greedily, taking next the one that needs the fewest further inputs.

    Among conditions on the same inputs, the one with the shortest chain of input reads goes first.
    """
    width = netlist.width
    supports, depths = [0, *(1 << signal for signal in range(width))], [0] * (width + 1)
    for _, left, right in paced(netlist.gates[width + 1 :]):
        a, b = left >> 1, right >> 1
        supports.append(supports[a] | supports[b])
        depths.append(max(depths[a], depths[b]) + (a <= width or b <= width))
    waiting: dict[int, list[int]] = {}
    for condition in paced(sorted(netlist.conditions, key=lambda literal: depths[literal >> 1])):
        waiting.setdefault(supports[condition >> 1], []).append(condition)
    ordered, unread, comparisons = [], -1, 0
    while waiting and comparisons < _MOST_COMPARISONS:
        check_deadline()
        comparisons += len(waiting)
        unread &= ~min(waiting, key=lambda support: (support & unread).bit_count())
        ready = [
            c for support in list(waiting) if not support & unread for c in waiting.pop(support)
        ]
        ordered += sorted(ready, key=lambda literal: depths[literal >> 1])
    return ordered + [condition for group in waiting.values() for condition in group]


def _steps(netlist: Netlist, conditions: list[int]) -> list[tuple[int, NetGate]]:
    """Gates with their signals, in an order that works. A condition is a gate of signal 0."""
    gates, steps = netlist.gates, []
    done = bytearray(len(gates))
    done[: netlist.width + 1] = b"\1" * (netlist.width + 1)
    for condition in conditions:
        check_deadline()
        pending = [] if done[condition >> 1] else [condition >> 1]
        while pending:
            _, left, right = gate = gates[signal := pending[-1]]
            if not done[left >> 1]:
                pending.append(left >> 1)
            elif not done[right >> 1]:
                pending.append(right >> 1)
            else:
                done[pending.pop()] = True
                steps.append((signal, gate))
        steps.append((0, (False, condition, ALWAYS)))
    return steps


def _allocate(netlist: Netlist, steps: list[tuple[int, NetGate]]) -> StraightLine:
    """Give each gate the slot that was freed last, from its step to its last use."""
    width, last_use = netlist.width, [0] * len(netlist.gates)
    for position, (_, (_, left, right)) in enumerate(paced(steps)):
        last_use[left >> 1] = last_use[right >> 1] = position
    last_use[: width + 1] = [-1] * (width + 1)
    word_of, slots = [0] * len(last_use), FIRST_INPUT + len(netlist.inputs)
    free: list[int] = []
    code: list[int] = []
    reads: list[int] = []
    inputs: list[int] = []
    made: set[tuple[int, int]] = set()
    for position, (signal, gate) in enumerate(paced(steps)):
        is_xor, left, right = gate
        a, b = left >> 1, right >> 1
        if a <= width or b <= width:
            for read, guard in netlist.reads(gate):
                if not word_of[read]:
                    word_of[read] = SLOT_WORDS * (FIRST_INPUT + len(inputs))
                    inputs.append(read)
                if (read, guard) not in made and (read, ALWAYS) not in made:
                    made.add((read, guard))
                    place = word_of[read] - SLOT_WORDS * FIRST_INPUT
                    reads += (len(code), place, word_of[guard >> 1], -(guard & 1))
        if last_use[a] == position:
            free.append(word_of[a])
        if last_use[b] == position and b != a:
            free.append(word_of[b])
        if not signal:
            code += (SLOT_WORDS * ALIVE, word_of[a], SLOT_WORDS * ALIVE, -(left & 1), 0, 0)
            continue
        if not free:
            free.append(SLOT_WORDS * slots)
            slots += 1
        word_of[signal] = free.pop()
        code += (word_of[signal], word_of[a], word_of[b], -(left & 1), -(right & 1), -is_xor)
    code_array, read_array, input_array = (np.array(x, np.int32) for x in (code, reads, inputs))
    return StraightLine(code_array, read_array, input_array, slots)
