"""Evolve the two amplitudes, with a repeated block in one closed-form step.

Counts pass 2^63 and the search space passes the range of a float, hence mpmath.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

import mpmath

Number = Any
Vector = tuple[Number, Number]
Matrix = tuple[Vector, Vector]  # The images of the two basis states.

_GUARD_BITS = 128


@dataclass(frozen=True)
class Operator:
    """A phase on the marked states, or if it `reflects` on the uniform state.

    The phase is exp(i pi exponent), and exp(i pi overall) multiplies everything.
    """

    reflects: bool
    exponent: Fraction
    overall: Fraction


class Evolution:
    """Stages of operators, each flagged with whether it repeats, on `marked` of `total` states."""

    def __init__(
        self, stages: Sequence[tuple[Sequence[Operator], bool]], marked: int, total: int
    ) -> None:
        self._stages, self._marked, self._total = stages, marked, total
        self._planes: dict[int, tuple[_Plane, list[_Rotation]]] = {}

    def run(self, counts: Sequence[int]) -> Vector:
        """The weights of the uniform unmarked and marked states, given each block's count."""
        needed = self._total.bit_length() + max(counts, default=0).bit_length()
        bits = needed - needed % 64 + _GUARD_BITS
        if bits not in self._planes:
            plane = _Plane(_context(bits), self._marked, self._total)
            blocks = [plane.rotation(operators) for operators, repeats in self._stages if repeats]
            self._planes[bits] = plane, blocks
        plane, blocks = self._planes[bits]
        repeated = zip(blocks, counts, strict=True)
        state = plane.uniform
        for operators, repeats in self._stages:
            if repeats:
                rotation, count = next(repeated)
                state = rotation.apply(state, count)
            else:
                state = plane.apply(operators, state)
        return state


@lru_cache(maxsize=16)
def _context(bits: int) -> Any:
    """A private context: mpmath's global precision belongs to the user."""
    context = mpmath.mp.clone()
    context.prec = bits
    return context


class _Plane:
    def __init__(self, mp: Any, marked: int, total: int) -> None:
        self._mp = mp
        self.uniform = (mp.sqrt(mp.mpf(total - marked) / total), mp.sqrt(mp.mpf(marked) / total))

    def apply(self, operators: Sequence[Operator], state: Vector) -> Vector:
        for operator in operators:
            if operator.exponent and operator.reflects:
                overlap = self._mp.fdot(self.uniform, state) * (self._phase(operator.exponent) - 1)
                state = (state[0] + overlap * self.uniform[0], state[1] + overlap * self.uniform[1])
            elif operator.exponent:
                state = (state[0], state[1] * self._phase(operator.exponent))
            if operator.overall:
                overall = self._phase(operator.overall)
                state = (state[0] * overall, state[1] * overall)
        return state

    def rotation(self, operators: Sequence[Operator]) -> _Rotation:
        one, zero = self._mp.one, self._mp.zero
        matrix = (self.apply(operators, (one, zero)), self.apply(operators, (zero, one)))
        determinant = sum((op.exponent + 2 * op.overall for op in operators), Fraction())
        return _Rotation(self._mp, matrix, determinant / 2)

    def _phase(self, exponent: Fraction) -> Number:
        return _phase(self._mp, exponent)


class _Rotation:
    """A 2x2 unitary as exp(i pi overall) (cos(angle) + sin(angle) axis), with axis^2 = -1."""

    def __init__(self, mp: Any, matrix: Matrix, overall: Fraction) -> None:
        self._mp, self._overall = mp, overall
        a, b = (entry * _phase(mp, -overall) for entry in matrix[0])
        sine = mp.hypot(mp.im(a), abs(b))
        self._angle = mp.atan2(sine, mp.re(a))
        diagonal, b = (a - mp.re(a)) / (sine or 1), b / (sine or 1)
        self._axis_rows = ((diagonal, -mp.conj(b)), (b, -diagonal))

    def apply(self, state: Vector, count: int) -> Vector:
        mp = self._mp
        cosine, sine = mp.cos_sin(self._angle * count)
        overall = _phase(mp, self._overall * count)
        first, second = (
            overall * (cosine * entry + sine * mp.fdot(row, state))
            for entry, row in zip(state, self._axis_rows, strict=True)
        )
        return first, second


def _phase(mp: Any, exponent: Fraction) -> Number:
    """exp(i pi exponent), kept real where it is: real arithmetic is exact in sign and faster."""
    if exponent.denominator == 1:
        return -1 if exponent.numerator % 2 else 1
    exponent %= 2
    return mp.expjpi(mp.mpf(exponent.numerator) / exponent.denominator)
