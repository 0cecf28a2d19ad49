"""The state of a search register in which all amplitudes take one of two values."""

from __future__ import annotations

from collections.abc import Sequence, Sized
from dataclasses import dataclass
from itertools import compress

import numpy as np
import numpy.typing as npt

from satgrover import limits
from satgrover.backends.exact.evolution import Weights
from satgrover.backends.exact.marked_set import MarkedSet
from satgrover.errors import ArgumentError
from satgrover.support.precise import mp
from satgrover.support.runtime.deadline import check_deadline


@dataclass(frozen=True)
class AmplitudeClass:
    """Basis states that share an amplitude.

    Attributes:
        size: How many there are.
        weight: The amplitude of their uniform superposition.
    """

    size: int
    weight: complex

    @property
    def probability(self) -> float:
        """The chance of measuring any of them."""
        return abs(self.weight) ** 2

    @property
    def amplitude(self) -> complex:
        """The amplitude of each. It underflows to 0 past about 2,000 qubits."""
        return complex(self.weight / mp.sqrt(self.size)) if self.size else 0j


def checked_bits(bits: str | Sequence[int], width: int) -> list[int]:
    """A caller's bit string or bits, as bits."""
    size = len(bits) if isinstance(bits, Sized) else None
    if size != width or any(bit not in (0, 1, "0", "1") for bit in bits):
        raise ArgumentError(f"expected {width} bits, each 0 or 1")
    return list(map(int, bits))


class ExactState:
    """The register's state. The ancillas are in a product state, and left out.

    Attributes:
        classes: The two sets that the circuit's oracle tells apart. One may be empty. A circuit
            does not say which holds the solutions, so ask `class_of` about a known string.
    """

    def __init__(self, marked: MarkedSet, weights: Weights) -> None:
        self._marked = marked
        sizes = ((1 << marked.width) - marked.count, marked.count)
        self.classes = tuple(map(AmplitudeClass, sizes, map(complex, weights)))
        # Taken before rounding, since a float may underflow.
        self._negative = [weight.real < 0 for weight in weights]

    @property
    def negative_count(self) -> int:
        """How many basis states have an amplitude with a negative real part."""
        return sum(group.size for group in compress(self.classes, self._negative))

    def class_of(self, bits: str | Sequence[int]) -> AmplitudeClass:
        """The class of one basis state, given as a bit string or as bits."""
        row = checked_bits(bits, self._marked.width)
        return self.classes[int(self._marked.contains(np.array([row], np.int8))[0])]

    def amplitude(self, bits: str | Sequence[int]) -> complex:
        """The amplitude of one basis state."""
        return self.class_of(bits).amplitude

    def probability(self, bits: str | Sequence[int]) -> float:
        """The chance of measuring one basis state."""
        return abs(self.amplitude(bits)) ** 2

    def state_vector(self) -> npt.NDArray[np.complex128]:
        """All amplitudes, in Cirq's order."""
        limits.DENSE_QUBITS.check(self._marked.width, "the register")
        width = self._marked.width
        strings = np.indices((2,) * width, np.int8).reshape(width, 1 << width).T
        models = self._marked.contains(strings)
        return np.where(models, self.classes[1].amplitude, self.classes[0].amplitude)

    def measure(self, shots: int, rng: np.random.Generator) -> npt.NDArray[np.int8]:
        """One row of bits a shot: a class by its weight, then uniformly within the class."""
        chances = [group.probability if group.size else 0.0 for group in self.classes]
        hits = int(rng.binomial(shots, chances[1] / sum(chances)))
        rows = np.concatenate(
            [self._marked.draw(True, hits, rng), self._marked.draw(False, shots - hits, rng)]
        )
        check_deadline()
        return rng.permutation(rows) if shots > 1 else rows
