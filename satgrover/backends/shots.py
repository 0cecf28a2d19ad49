"""The limits on shots, which every backend shares."""

from __future__ import annotations

from satgrover import limits
from satgrover.support.arguments import whole_number


def checked_shots(shots: object, measured_qubits: int, least: int = 1) -> int:
    """Return a number of shots whose results fit in memory."""
    count = whole_number(shots, "shots", least)
    limits.SHOTS.check(count, "the run")
    limits.MEASURED_BITS.check(count * measured_qubits, "the run")
    return count
