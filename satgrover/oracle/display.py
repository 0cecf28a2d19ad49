"""How a circuit looks in a notebook."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape

import cirq

from satgrover.support.html import html_table

_MOST_DRAWN_QUBITS = 20
_MOST_DRAWN_MOMENTS = 120


def circuit_html(
    caption: str, circuit: cirq.AbstractCircuit, registers: Mapping[str, Sequence[cirq.Qid]]
) -> str:
    """A circuit's sizes, and its diagram if that is small enough to read."""
    arities = [len(operation.qubits) for operation in circuit.all_operations()]
    sizes = {name: len(qubits) for name, qubits in registers.items()}
    sizes |= {"gates": len(arities), "three-qubit gates": arities.count(3), "depth": len(circuit)}
    table = html_table(caption, [(name, f"{size:,}") for name, size in sizes.items()])
    qubits = [qubit for register in registers.values() for qubit in register]
    if len(qubits) > _MOST_DRAWN_QUBITS or len(circuit) > _MOST_DRAWN_MOMENTS:
        return f"{table}<p>Too large to draw here; the gates are in <code>.circuit</code>.</p>"
    diagram = escape(circuit.to_text_diagram(qubit_order=qubits))
    return f'{table}<pre style="overflow: auto; white-space: pre; line-height: 1">{diagram}</pre>'
