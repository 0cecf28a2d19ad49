"""Evolve the two amplitudes, with a repeated block in one closed-form step.

Counts pass 2^63 and the search space passes the range of a float, hence mpmath.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from satgrover.support.precise import mp

Number = Any
Weights = tuple[Number, Number]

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
    """Stages of operators, each flagged with whether it repeats, on `total` states."""

    def __init__(
        self, stages: Sequence[tuple[Sequence[Operator], bool]], marked_count: int, total: int
    ) -> None:
        self._stages, self._marked_count, self._total = stages, marked_count, total
        self._planes: dict[object, tuple[_Plane, list[_Rotation]]] = {}

    def run(self, counts: Sequence[int]) -> Weights:
        """The weights of the uniform unmarked and marked states, given each block's count."""
        needed = self._total.bit_length() + max(counts, default=0).bit_length()
        with mp.workprec(needed - needed % 64 + _GUARD_BITS):
            key = (mp.prec, mp.mpf)  # Each thread has its own type of number, with its precision.
            if key not in self._planes:
                plane = _Plane(self._marked_count, self._total)
                self._planes[key] = plane, [plane.rotation(o) for o, again in self._stages if again]
            plane, rotations = self._planes[key]
            repeated, state = zip(rotations, counts, strict=True), plane.uniform
            for operators, repeats in self._stages:
                if repeats:
                    rotation, count = next(repeated)
                    state = rotation.apply(state, count)
                else:
                    state = plane.apply(operators, state)
            return state


class _Plane:
    """The span of the uniform unmarked and marked states, which no operator leaves."""

    def __init__(self, marked_count: int, total: int) -> None:
        self.uniform = tuple(
            mp.sqrt(mp.mpf(n) / total) for n in (total - marked_count, marked_count)
        )

    def apply(self, operators: Sequence[Operator], state: Weights) -> Weights:
        for operator in operators:
            if operator.exponent and operator.reflects:
                overlap = mp.fdot(self.uniform, state) * (_phase(operator.exponent) - 1)
                state = (state[0] + overlap * self.uniform[0], state[1] + overlap * self.uniform[1])
            elif operator.exponent:
                state = (state[0], state[1] * _phase(operator.exponent))
            if operator.overall:
                overall = _phase(operator.overall)
                state = (state[0] * overall, state[1] * overall)
        return state

    def rotation(self, operators: Sequence[Operator]) -> _Rotation:
        determinant = sum((op.exponent + 2 * op.overall for op in operators), Fraction())
        return _Rotation(self.apply(operators, (mp.one, mp.zero)), determinant / 2)


class _Rotation:
    """A 2x2 unitary as exp(i pi overall) (cos(angle) + sin(angle) axis), with axis^2 = -1.

    Repeating it only multiplies `overall` and `angle`. Without the overall phase its determinant
    is 1, so its first column fixes the second.
    """

    def __init__(self, first_column: Weights, overall: Fraction) -> None:
        self._overall = overall
        a, b = (entry * _phase(-overall) for entry in first_column)
        sine = mp.hypot(mp.im(a), abs(b))
        self._angle = mp.atan2(sine, mp.re(a))
        diagonal, b = (a - mp.re(a)) / (sine or 1), b / (sine or 1)
        self._axis_rows = ((diagonal, -mp.conj(b)), (b, -diagonal))

    def apply(self, state: Weights, count: int) -> Weights:
        cosine, sine = mp.cos_sin(self._angle * count)
        overall = _phase(self._overall * count)
        first, second = (
            overall * (cosine * entry + sine * mp.fdot(row, state))
            for entry, row in zip(state, self._axis_rows, strict=True)
        )
        return first, second


def _phase(exponent: Fraction) -> Number:
    """exp(i pi exponent), kept real where it is: real arithmetic is exact in sign and faster."""
    if exponent.denominator == 1:
        return -1 if exponent.numerator % 2 else 1
    exponent %= 2
    return mp.expjpi(mp.mpf(exponent.numerator) / exponent.denominator)
