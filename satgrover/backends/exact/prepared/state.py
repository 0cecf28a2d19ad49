"""The state of a register whose amplitudes may all differ."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import numpy.typing as npt

from satgrover.backends.exact.prepared.tables import Amplitudes
from satgrover.backends.exact.state import AmplitudeClass, ExactState, checked_bits
from satgrover.errors import ArgumentError
from satgrover.support.runtime.deadline import check_deadline
from satgrover.support.text.strings import as_text


class PreparedState(ExactState):
    """An `ExactState` that is a plain vector, and so has no classes."""

    def __init__(self, vector: Amplitudes) -> None:
        self._vector, self._width = vector, len(vector).bit_length() - 1

    @property
    def classes(self) -> tuple[AmplitudeClass, ...]:  # type: ignore[override]
        raise ArgumentError(
            "after a preparation the amplitudes do not fall in two classes; use amplitude, "
            "probability or state_vector"
        )

    @property
    def negative_count(self) -> int:
        return int(np.count_nonzero(self._vector.real < 0))

    def class_of(self, bits: str | Sequence[int]) -> AmplitudeClass:
        return AmplitudeClass(1, self.amplitude(bits))

    def amplitude(self, bits: str | Sequence[int]) -> complex:
        return complex(self._vector[int(as_text(checked_bits(bits, self._width)), 2)])

    def state_vector(self) -> Amplitudes:
        return self._vector.copy()

    def measure(self, shots: int, rng: np.random.Generator) -> npt.NDArray[np.int8]:
        chances = np.abs(self._vector) ** 2
        strings = rng.choice(len(chances), shots, p=chances / chances.sum())
        check_deadline()
        octets = strings.astype(">u4").view(np.uint8).reshape(shots, 4)
        return np.unpackbits(octets, axis=1)[:, 32 - self._width :].astype(np.int8)
