"""Count solutions from measurements alone, by iterative amplitude estimation.

After Grinko, Gacon, Zoufal and Woerner, "Iterative quantum amplitude estimation" (2021). With k
iterations a shot succeeds with probability (1 - cos(K theta)) / 2, where K = 4k + 2. While K theta
is known to lie within one half turn, a confidence interval for that probability is one for theta,
K times narrower. Here the interval is kept as whole counts, so it can close on 0 or on N.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

from scipy.special import betaincinv

from satgrover.grover import theory
from satgrover.support.precise import mp
from satgrover.support.runtime.progress import report

_BATCH_SHOTS = 48
_SCALES_TRIED = 64
# An end of the interval may sit exactly on a whole count or a half turn, but for rounding.
_ROUNDING = 2.0**-40


class Interval(NamedTuple):
    """A count, its confidence interval, and the shots that they took."""

    value: int
    low: int
    high: int
    shots: int


def estimate_count(
    hits_in: Callable[[int, int], int],
    size: int,
    epsilon: float,
    error: float,
    most_iterations: int | None = None,
) -> Interval:
    """Measure until the estimate is within a factor 1 +- `epsilon` of all of its interval.

    Without noise, the interval misses the true count with probability at most `error`.

    Args:
        hits_in: Runs so many iterations for so many shots, and returns how many were solutions.
        size: The number of search qubits.
        most_iterations: A cap for a noisy backend. At the cap, more shots narrow the interval.
    """
    tolerance = Fraction(epsilon)
    # K at least doubles from stage to stage, and stays below pi N while two counts remain.
    stage_error = error / (size + 2)
    low, high, all_shots = 0, 1 << size, 0
    stage = _Stage(size, scale=2, half_turns=0)
    while True:
        hits = 0
        for batch in count(1):
            report(f"counting: {all_shots:,} shots so far")
            hits += hits_in(stage.iterations, _BATCH_SHOTS)
            all_shots += _BATCH_SHOTS
            shots = batch * _BATCH_SHOTS
            rates = clopper_pearson(hits, shots, stage_error / (batch * (batch + 1)))
            least, most = stage.counts_between(*rates)
            # Clamped so that some count remains even after a miss, or under noise.
            low, high = min(max(least, low), high), min(max(most, least, low), high)
            value = min(max(stage.nearest_count(hits / shots), low), high)
            if value - low <= tolerance * low and high - value <= tolerance * value:
                return Interval(value, low, high, all_shots)
            if sharper := stage.sharper(low, high, most_iterations):
                stage = sharper
                break


def clopper_pearson(hits: int, shots: int, error: float) -> tuple[float, float]:
    """An interval that misses a binomial's rate with probability at most `error`."""

    def lower(successes: int) -> float:
        return float(betaincinv(successes, shots - successes + 1, error / 2)) if successes else 0.0

    return lower(hits), 1 - lower(shots - hits)


class _Stage(NamedTuple):
    """A factor K for which K theta lies between `half_turns` pi and the next multiple of pi."""

    size: int
    scale: int
    half_turns: int

    @property
    def iterations(self) -> int:
        return self.scale // 4

    def counts_between(self, *rates: float) -> tuple[int, int]:
        with theory.precision(self.size):
            least, most = sorted(map(self._count_at, rates))
            return int(mp.ceil(least - _ROUNDING)), int(mp.floor(most + _ROUNDING))

    def nearest_count(self, rate: float) -> int:
        with theory.precision(self.size):
            return int(mp.nint(self._count_at(rate)))

    def sharper(self, low: int, high: int, most_iterations: int | None) -> _Stage | None:
        """A stage with at least twice the factor, if the counts left allow one."""
        with theory.precision(self.size):
            start, end = (theory.angle(self.size, bound) / mp.pi for bound in (low, high))
            least, most = 2 * self.scale, int(1 / (end - start))
            if most_iterations is not None:
                most = min(most, 4 * most_iterations + 2)
            for step in range(_SCALES_TRIED, -1, -1):
                scale = least + (most - least) * step // _SCALES_TRIED
                scale -= (scale - 2) % 4
                half_turns = int(scale * start + _ROUNDING)
                if least <= scale <= most and scale * end <= mp.mpf(half_turns + 1) + _ROUNDING:
                    return _Stage(self.size, scale, half_turns)
        return None

    def _count_at(self, rate: float) -> Any:
        part = 2 * mp.asin(mp.sqrt(rate))
        if self.half_turns % 2:
            part = mp.pi - part
        theta = (self.half_turns * mp.pi + part) / self.scale
        return mp.ldexp(mp.sin(theta) ** 2, self.size)
