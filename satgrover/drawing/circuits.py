"""The pictures of an oracle and of a whole search."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import cirq

from satgrover.drawing import canvas
from satgrover.drawing.blocks import DrawnBlock, block_picture
from satgrover.drawing.figure import Picture
from satgrover.drawing.gate_by_gate import Stretch, gate_picture, in_columns
from satgrover.drawing.parts import OracleParts, Wired, split, wired
from satgrover.support.runtime.deadline import check_deadline
from satgrover.support.text.strings import counted, shortened

MOST_QUBITS, MOST_GATES = 150, 1000
_LONGEST_NAME = 32


class Diagram(NamedTuple):
    """An oracle to draw, with its labels.

    Attributes:
        title: The heading of the picture.
        circuit: Its gates.
        register: The name of each qubit that it acts on.
        ancillas: Its other qubits.
        computes: The heading of its first part.
        conditions: If known, what the ancillas that are ANDed stand for, in their order.
    """

    title: str
    circuit: cirq.AbstractCircuit
    register: Mapping[cirq.Qid, str]
    ancillas: Sequence[cirq.Qid]
    computes: str = "computation"
    conditions: Sequence[str] = ()

    @property
    def qubits(self) -> list[cirq.Qid]:
        """The register, then the ancillas."""
        return [*self.register, *self.ancillas]


def oracle_picture(diagram: Diagram) -> Picture:
    """An oracle with its parts labelled: every gate if that can be read, or else in blocks."""
    gates = wired(diagram.circuit, diagram.qubits)
    parts = split(gates, len(diagram.register))
    headings = [[diagram.computes], ["AND"], _middle_heading(parts), ["uncomputation"]]
    colours = [canvas.BLUE, canvas.GREEN, canvas.ORANGE, canvas.SILVER]
    title = _title(diagram, gates)
    if not fits(diagram.circuit, diagram.qubits):
        blocks = [
            DrawnBlock([*heading, *_costs(gate.operation for gate in part)], colour)
            for heading, colour, part in zip(headings, colours, parts, strict=True)
            if part
        ]
        note = f"Single gates are drawn up to {MOST_QUBITS} qubits and {MOST_GATES:,} gates."
        return block_picture(title, _register(diagram), len(diagram.ancillas), blocks, note)
    columns = [in_columns(part) for part in parts[:3]]
    # Laid out from its end, and in the same two pieces, the undoing looks like a mirror image too.
    backwards, cut = parts.undoing[::-1], len(parts.conditions)
    columns.append((in_columns(backwards[:cut]) + in_columns(backwards[cut:]))[::-1])
    stretches = list(map(Stretch, headings, colours, columns))
    return gate_picture(title, _register(diagram) + _ancilla_names(diagram, parts), stretches)


def lowered_picture(diagram: Diagram) -> Picture:
    """Every gate of an oracle in Clifford+T, where lowering has run its parts together."""
    gates = wired(diagram.circuit, diagram.qubits)
    names = [f"a{number} |0\u27e9" for number, _ in enumerate(diagram.ancillas, 1)]
    stretch = Stretch(["Clifford+T"], canvas.PAPER, in_columns(gates))
    return gate_picture(_title(diagram, gates), _register(diagram) + names, [stretch])


def search_picture(diagram: Diagram, diffuser: cirq.AbstractCircuit, iterations: int) -> Picture:
    """Grover's circuit in blocks."""
    blocks = [DrawnBlock(["H", "on each"], on_ancillas=False)]
    if iterations:
        times = counted(iterations, "iteration")
        oracle, reflection = (_costs(c.all_operations()) for c in (diagram.circuit, diffuser))
        borrows = not diffuser.all_qubits() <= diagram.register.keys()
        blocks += [
            DrawnBlock(["oracle", *oracle], canvas.ORANGE, repeated=times),
            DrawnBlock(["diffuser", *reflection], canvas.YELLOW, borrows, times),
        ]
    blocks.append(DrawnBlock(["measure"], on_ancillas=False))
    ancillas = len(diffuser.all_qubits().union(diagram.qubits)) - len(diagram.register)
    names = [f"{name} |0\u27e9" for name in _register(diagram)]
    title = f"Grover's search with the {diagram.title}"
    return block_picture(title, names, ancillas if iterations else 0, blocks)


def fits(circuit: cirq.AbstractCircuit, qubits: Sequence[cirq.Qid]) -> bool:
    """Whether a circuit is small enough to draw gate by gate."""
    return len(qubits) <= MOST_QUBITS and sum(map(len, circuit)) <= MOST_GATES


def _title(diagram: Diagram, gates: Sequence[Wired]) -> str:
    sizes = [counted(len(diagram.qubits), "qubit"), *_costs(gate.operation for gate in gates)]
    return f"{shortened(diagram.title, 2 * _LONGEST_NAME)}: {', '.join(sizes)}"


def _costs(operations: Iterable[cirq.Operation]) -> list[str]:
    widths = []
    for operation in operations:
        check_deadline()
        widths.append(len(operation.qubits))
    toffolis = [counted(widths.count(3), "Toffoli")] if 3 in widths else []
    return [counted(len(widths), "gate"), *toffolis]


def _middle_heading(parts: OracleParts) -> list[str]:
    gates = [gate.operation.gate for gate in parts.middle]
    if cirq.H in gates:
        return ["kickback"]
    if all(gate in (cirq.X, cirq.CNOT, cirq.TOFFOLI) for gate in gates):
        return ["output"]
    if len(gates) == 1:
        return ["kickback", "as a phase gate"]
    return ["phases"]


def _register(diagram: Diagram) -> list[str]:
    return [shortened(name, _LONGEST_NAME) for name in diagram.register.values()]


def _ancilla_names(diagram: Diagram, parts: OracleParts) -> list[str]:
    """Numbers, and what an ancilla is for where that is known."""
    search = len(diagram.register)
    roles = {gate.wires[-1]: "AND" for gate in parts.conjunction if len(gate.wires) == 3}
    roles |= {g.wires[0]: "kickback" for g in parts.middle if g.operation.gate == cirq.H}
    read = {wire for gate in parts.conjunction + parts.middle for wire in gate.wires}
    anded = sorted(wire for wire in read if wire >= search and wire not in roles)
    if len(anded) == len(diagram.conditions):
        roles |= dict(zip(anded, diagram.conditions, strict=True))
    return [
        f"{shortened(roles.get(wire, ''), _LONGEST_NAME)}  a{wire - search + 1} |0\u27e9".lstrip()
        for wire in range(search, len(diagram.qubits))
    ]
