"""Choose unused qubits to add to a circuit."""

from __future__ import annotations

from collections.abc import Collection

import cirq


def spare_qubits(taken: Collection[cirq.Qid], count: int) -> tuple[cirq.Qid, ...]:
    """New qubits beyond the last of `taken`, and of its kind if that is on a line or a grid."""
    last = max(taken, default=cirq.LineQubit(-1))
    if isinstance(last, cirq.LineQubit):
        return tuple(last + 1 + step for step in range(count))
    if isinstance(last, cirq.GridQubit):
        return tuple(cirq.GridQubit(last.row, last.col + 1 + step) for step in range(count))
    named = (cirq.NamedQubit(f"{last}_ancilla{'_' * more}") for more in range(count + len(taken)))
    return tuple([qubit for qubit in named if qubit not in taken][:count])
