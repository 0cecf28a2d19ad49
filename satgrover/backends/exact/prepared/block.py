"""A stretch of a circuit as a map on the register's state vector."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

import cirq

from satgrover.backends.exact.analysis import Ancillas
from satgrover.backends.exact.prepared.tables import Amplitudes, PhaseTable, tabulate
from satgrover.errors import UnsupportedCircuitError
from satgrover.gates.read import StepReader
from satgrover.gates.steps import Step, cannot_take
from satgrover.support.runtime.deadline import check_deadline, paced
from satgrover.support.runtime.memory import MemoryLimit

# For each string: the vectors of a simulation and their temporaries, and one table.
_WORKING_BYTES, _TABLE_BYTES = 160, 20


class _Gate(NamedTuple):
    """An operation, with its `steps` if it is reversible logic, a phase, or H on an ancilla."""

    operation: cirq.Operation
    wires: tuple[int, ...]
    steps: list[Step] | None


class UnitaryBlock:
    """Any gate on the register alone is applied as it is. Logic that uses ancillas is tabulated.

    Attributes:
        ancillas: Their state after the block.
    """

    def __init__(
        self,
        operations: Sequence[cirq.Operation],
        reader: StepReader,
        size: int,
        entry: Ancillas,
        memory: MemoryLimit,
    ) -> None:
        """The first `size` wires of `reader` are the register."""
        self._reader, self._size, self._memory = reader, size, memory
        gates = [self._read(operation) for operation in operations]
        try:
            self._compile(gates, entry)
        except UnsupportedCircuitError:
            # Packing into moments slides the preparation's gates in among the oracle's.
            self._compile(_untangled(gates, size), entry)

    def __len__(self) -> int:
        return len(self._stages)

    def apply(self, state: Amplitudes) -> Amplitudes:
        """The state after the block."""
        tensor = state.reshape((2,) * self._size).copy()
        buffer = tensor.copy()
        for stage in self._stages:
            check_deadline()
            if isinstance(stage, PhaseTable):
                tensor = stage.apply(tensor.reshape(-1)).reshape(tensor.shape)
                continue
            arguments = cirq.ApplyUnitaryArgs(tensor, buffer, stage.wires)
            result = cirq.apply_unitary(stage.operation, arguments)
            if result is buffer:
                tensor, buffer = buffer, tensor
            elif result is not tensor:
                tensor[...] = result
        return tensor.reshape(-1)

    def _read(self, operation: cirq.Operation) -> _Gate:
        check_deadline()
        wires = self._reader.wires(operation.qubits)
        with suppress(UnsupportedCircuitError):
            steps = self._reader.read(operation)
            if not any(step.kind == "h" and step.wires[0] < self._size for step in steps):
                return _Gate(operation, wires, steps)
        if max(wires, default=0) >= self._size or not cirq.has_unitary(operation):
            why = "the register takes unitary gates, and ancillas only H, and flips, swaps and"
            raise cannot_take(operation, f"{why} phases with any controls")
        return _Gate(operation, wires, None)

    def _compile(self, gates: Sequence[_Gate], ancillas: Ancillas) -> None:
        self._stages: list[PhaseTable | _Gate] = []
        self._check_memory(tables := 0)
        for _, group in groupby(gates, key=lambda gate: gate.steps is None):
            run = list(group)
            if all(wire < self._size for gate in run for wire in gate.wires):
                self._stages += run
                continue
            self._check_memory(tables := tables + 1)
            steps = [step for gate in run for step in gate.steps or ()]
            table, ancillas = tabulate(steps, self._size, ancillas, self._reader)
            self._stages.append(table)
        self.ancillas = ancillas

    def _check_memory(self, tables: int) -> None:
        if (_WORKING_BYTES + tables * _TABLE_BYTES) << self._size > self._memory.size:
            raise self._memory.refusal(f"the prepared state of {self._size} qubits is")


def _untangled(gates: Sequence[_Gate], size: int) -> list[_Gate]:
    """The same circuit, with the gates on ancillas in as few runs as the wires' order allows.

    Each gate goes in the earliest run that it can: an odd one if it uses an ancilla, an even one
    if it is no logic, and else either.
    """
    reached: dict[int, int] = {}
    runs = []
    for gate in paced(gates):
        run = max((reached.get(wire, 0) for wire in gate.wires), default=0)
        misplaced = gate.steps is None if run % 2 else max(gate.wires, default=0) >= size
        if misplaced:
            run += 1
        reached.update(dict.fromkeys(gate.wires, run))
        runs.append(run)
    return [gates[index] for index in sorted(range(len(gates)), key=runs.__getitem__)]
