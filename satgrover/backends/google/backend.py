"""The base of the virtual machine and Quantum Engine backends. It plans from the calibration."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

from satgrover.backends.google import limits
from satgrover.backends.google.compiler.driver import DeviceCompiler
from satgrover.backends.interface import Backend, Figures, Setup
from satgrover.backends.states import Circuits
from satgrover.errors import LimitError
from satgrover.messages import option

_MOST_ROUTED = 5
# Routing seldom does more than double the gates, so a circuit this much longer cannot win.
_WORTH_ROUTING = 1.6


class ProcessorBackend(Backend):
    """A noisy processor, with the `compiler` for it. The price of an oracle is its CZ gates."""

    noiseless = False
    scarce = "gates"
    shots = limits.DEFAULT_SHOTS
    compiler: DeviceCompiler

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._force = setup.force

    @property
    def most_qubits(self) -> int:  # type: ignore[override]
        return len(self.compiler.processor.qubits)

    def price(self, circuits: Circuits) -> int:
        return self.compiler.unrouted_gates(circuits.circuit(1))

    def cheapest(self, candidates: Sequence[Circuits]) -> int:
        """Route the few that are shortest before routing, and take the shortest after it."""
        ranked, routed = [], []
        for index, circuits in enumerate(candidates if len(candidates) > 1 else ()):
            with suppress(LimitError):
                ranked.append((self.price(circuits), index))
        ranked.sort()
        for rank, (gates, index) in enumerate(ranked[:_MOST_ROUTED]):
            if gates <= _WORTH_ROUTING * ranked[0][0]:
                with suppress(LimitError):
                    cost = self.compiler.estimate(candidates[index].circuit(1))
                    routed.append((cost.two_qubit_gates, -cost.fidelity, rank, index))
        # If none can run, the shortest is the one to be refused with its figures.
        return min(routed)[-1] if routed else ranked[0][1] if ranked else 0

    def hopeless(self, circuits: Circuits) -> bool:
        return self.compiler.typical_fidelity(self.price(circuits)) < limits.HOPELESS_FIDELITY

    def check_register(self, size: int) -> None:
        self.compiler.check_width(size)

    def admit(self, circuits: Circuits, wanted: int) -> int:
        """Refuses an oracle of which even one iteration is too wide, too long or hopeless."""
        compiler, czs = self.compiler, self.price(circuits)  # A long circuit is slow to route.
        self._require_hope(
            compiler.typical_fidelity(czs), f"{czs:,} CZ gates even before routing", "under "
        )
        one = compiler.compile(circuits.circuit(1))
        self._require_hope(one.fidelity, f"{one.two_qubit_gates:,} CZ gates on {one.qubits} qubits")
        overhead = compiler.compile(circuits.circuit(0)).fidelity
        loss = math.log(overhead / max(one.fidelity, 1e-300))
        useful = math.log(overhead / limits.USEFUL_FIDELITY) / max(loss, 1e-9)
        longest = limits.CIRCUIT_MICROSECONDS.most
        cap = max(int(min(useful, longest / max(one.microseconds, 1e-3))), 1)
        # Longer circuits route less well, so one near the length limit is tried before it is drawn.
        drawn = min(cap, wanted)
        while drawn > 1 and 2 * drawn * one.microseconds > longest:
            with suppress(LimitError):
                compiler.compile(circuits.circuit(drawn))
                break
            cap = drawn = drawn - 1
        return cap

    def figures(self, circuits: Circuits, iterations: int) -> Figures:
        routed = self.compiler.compile(circuits.circuit(iterations))
        return Figures(routed.qubits, routed.two_qubit_gates, routed.microseconds, routed.fidelity)

    def _require_hope(self, fidelity: float, size: str, qualifier: str = "") -> None:
        if fidelity < limits.HOPELESS_FIDELITY and not self._force:
            raise LimitError(
                f"one iteration takes {size}, for a predicted fidelity of {qualifier}"
                f"{fidelity:.2g} on {self.compiler.processor.name}; below "
                f"{limits.HOPELESS_FIDELITY:g} the result is little better than a guess",
                *limits.SHRINK,
                "add " + option("force", True),
            )
