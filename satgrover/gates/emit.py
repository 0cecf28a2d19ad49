"""From steps to a Cirq circuit."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple, assert_never

import cirq

from satgrover.gates.steps import Step
from satgrover.gates.timing import packed
from satgrover.support.runtime.collector import collector_paused
from satgrover.support.runtime.deadline import check_deadline

_FLIPS = (cirq.X, cirq.CNOT, cirq.TOFFOLI)
_PHASES = (cirq.Z, cirq.CZ, cirq.CCZ)


class _Operation(NamedTuple):
    operation: cirq.Operation
    wires: tuple[int, ...]


def to_circuit(steps: Iterable[Step], qubits: Sequence[cirq.Qid]) -> cirq.FrozenCircuit:
    """Put wire i on `qubits[i]` and pack the gates as `cirq.Circuit(ops)` would, but faster."""
    # Cirq's check of each gate's qubits would double the time, and a moment checks them anyway.
    with collector_paused(), cirq.with_debug(False):
        moments = []
        for moment in packed(_operations(steps, qubits)):
            check_deadline()
            moments.append(cirq.Moment.from_ops(*[op for op, _ in moment]))
        return cirq.FrozenCircuit.from_moments(*moments)


def _operations(steps: Iterable[Step], qubits: Sequence[cirq.Qid]) -> Iterator[_Operation]:
    known: dict[Step, _Operation] = {}
    erased = 0
    for step in steps:
        kind, wires, exponent = step
        if kind == "erase":
            first, second, target = (qubits[wire] for wire in wires)
            # The outcome has a wire of its own, which holds the CZ back until it is measured.
            key, outcome, erased = f"e{erased}", len(qubits) + erased, erased + 1
            yield _Operation(cirq.measure(target, key=key), (wires[2], outcome))
            yield _Operation(cirq.reset(target), wires[2:])
            fix = cirq.CZ(first, second).with_classical_controls(key)
            yield _Operation(fix, (*wires[:2], outcome))
            continue
        if (operation := known.get(step)) is None:
            gate = _gate(kind, len(wires), exponent)
            operation = known[step] = _Operation(
                cirq.GateOperation(gate, [qubits[w] for w in wires]), wires
            )
        yield operation


@lru_cache(maxsize=256)
def _gate(kind: Literal["x", "z", "h"], arity: int, exponent: float) -> cirq.Gate:
    if kind == "h":
        return cirq.H
    gates = _FLIPS if kind == "x" else _PHASES if kind == "z" else assert_never(kind)
    gate: cirq.Gate = gates[arity - 1]
    return gate if exponent == 1 else gate**exponent
