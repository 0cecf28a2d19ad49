"""Write circuits in formats that other tools load."""

from __future__ import annotations

from collections.abc import Sequence

import cirq

from satgrover.errors import ArgumentError
from satgrover.support.files import PathLike, as_path, write_whole
from satgrover.support.runtime.deadline import can_be_stopped
from satgrover.support.runtime.isolation import call_isolated

_SUFFIXES = (".json", ".qasm", ".qasm3")
PICTURES = (".svg", ".png")
_MOST_GATES_IN_PROCESS = 10_000  # Cirq writes these in a moment, but never looks at a time limit.


def export_format(path: PathLike) -> str:
    """The suffix that says what to write."""
    suffix = as_path(path).suffix.lower()
    if suffix not in _SUFFIXES + PICTURES:
        raise ArgumentError(
            f"{path} names no format; end it in .json (Cirq), .qasm (OpenQASM 2) or .qasm3, "
            "or in .svg or .png for a drawing"
        )
    return suffix


def export(circuit: cirq.AbstractCircuit, qubits: Sequence[cirq.Qid], path: PathLike) -> None:
    """Write a circuit. In OpenQASM `qubits[i]` is q[i], whether or not a gate touches it."""
    arguments = (circuit.unfreeze(copy=False), tuple(qubits), export_format(path))
    apart = can_be_stopped() and sum(map(len, circuit)) > _MOST_GATES_IN_PROCESS
    write_whole(path, call_isolated(_text, *arguments) if apart else _text(*arguments))


def _text(circuit: cirq.Circuit, qubits: tuple[cirq.Qid, ...], suffix: str) -> str:
    if suffix == ".json":
        return cirq.to_json(circuit, indent=None)
    version = "3.0" if suffix == ".qasm3" else "2.0"
    text = str(cirq.QasmOutput(circuit.all_operations(), qubits, version=version))
    # The same test on a one-bit register, in the only form that importers take.
    return text.replace("!=0)", "==1)")
