"""What the virtual machine and the Engine share: logical circuits in, variable order out."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence

import cirq
import numpy as np
from numpy.typing import NDArray

from satgrover.backends.google.compiler import DeviceCircuit, DeviceCompiler
from satgrover.backends.google.processor import Processor
from satgrover.backends.shots import checked_shots

Rows = NDArray[np.uint8]


class DeviceSampler(cirq.Sampler):
    """Compiles each circuit for a processor, and runs it there.

    Attributes:
        compiler: Also says what a circuit would cost, without running it.
        latest: The device circuit that was run last.
        latest_job: Its job's id, where there are jobs.
    """

    def __init__(self, processor: Processor) -> None:
        self.compiler = DeviceCompiler(processor)
        self.latest: DeviceCircuit | None = None
        self.latest_job: str | None = None

    def run_sweep(
        self, program: cirq.AbstractCircuit, params: cirq.Sweepable, repetitions: int = 1
    ) -> Sequence[cirq.Result]:
        """Sample a circuit once for each parameter resolver."""
        results = []
        for resolver in cirq.to_resolvers(params):
            logical = cirq.resolve_parameters(program, resolver) if resolver else program
            compiled = self.compiler.compile(logical)
            (measurement,) = compiled.circuit[-1]
            shots = checked_shots(repetitions, len(measurement.qubits))
            rows = {cirq.measurement_key_name(measurement): self._execute(logical, compiled, shots)}
            self.latest = compiled
            results.append(cirq.ResultDict(params=resolver, measurements=rows))
        return results

    @abstractmethod
    def _execute(self, logical: cirq.AbstractCircuit, compiled: DeviceCircuit, shots: int) -> Rows:
        """One row of bits for each shot."""
