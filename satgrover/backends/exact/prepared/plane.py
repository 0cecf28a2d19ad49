"""Repeat a block in one step, where it only turns the state within a plane."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from satgrover.backends.exact.prepared.tables import Amplitudes

# Differences below this are rounding, even after thousands of gates.
_ROUNDING = 1e-13
_MOST_DRIFT = 1e-6


class Plane:
    """The span of two parts of a state, and a block's matrix on it.

    An iteration of amplitude amplification multiplies the amplitudes of all solutions by one
    number and the rest by another. So one pass shows the two parts, and a pass over each gives the
    matrix. Nothing is assumed: those passes also measure how much leaks out of the plane.
    """

    def __init__(self, state: Amplitudes, apply: Callable[[Amplitudes], Amplitudes]) -> None:
        image, largest = apply(state), np.argmax(np.abs(state))
        difference = np.abs(image - state * (image[largest] / state[largest]))
        apart = difference > np.maximum(1e-6 * np.abs(state), _ROUNDING)
        parts = [part for part in (state * apart, state * ~apart) if part.any()]
        self._weights = np.array([np.linalg.norm(part) for part in parts])
        self._basis = np.array(parts) / self._weights[:, np.newaxis]
        images = np.array([apply(vector) for vector in self._basis])
        matrix = self._basis.conj() @ images.T
        self._leak = float(np.linalg.norm(images - matrix.T @ self._basis))
        left, _, right = np.linalg.svd(matrix)
        self._matrix = left @ right  # The nearest unitary, so that rounding does not compound.

    def holds_for(self, count: int) -> bool:
        """Whether `count` passes stay in the plane, but for rounding."""
        return self._leak < max(10 * _ROUNDING, _MOST_DRIFT / count)

    def after(self, count: int) -> Amplitudes:
        """The state after `count` passes."""
        weights = np.linalg.matrix_power(self._matrix, count) @ self._weights
        state: Amplitudes = (weights / np.linalg.norm(weights)) @ self._basis
        return state
