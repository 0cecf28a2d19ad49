"""On how many of the formulas themselves a search is ahead of every classical method."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from satgrover.study.fit.curves import FittedCurves
from satgrover.study.fit.extrapolation import control_seconds
from satgrover.study.fit.growth import bound_seconds, machine_seconds, satisfiable
from satgrover.study.rows import Instance, fastest_seconds

_Race = Literal["won", "lost", "open"]


class Tally(NamedTuple):
    """Satisfiable formulas. One is `open` if Grover's time is an upper bound that shows no win."""

    won: int
    lost: int
    open: int


def tally(rows: Sequence[Instance], fitted: FittedCurves, solver_timeout: float) -> Tally:
    """Formulas without a time for both sides are not counted."""
    races = Counter(_race(row, fitted, solver_timeout) for row in satisfiable(rows))
    return Tally(races["won"], races["lost"], races["open"])


def _race(row: Instance, fitted: FittedCurves, solver_timeout: float) -> _Race | None:
    # A time of 0 means no Toffolis, and then their count is no measure of the work.
    counted = list(filter(None, (machine_seconds(guide, row) for guide in fitted.searches)))
    bounds = list(filter(None, (bound_seconds(guide, row) for guide in fitted.searches)))
    solver, controls = fastest_seconds(row), [control_seconds(g, row) for g in fitted.guides]
    known = [time for time in (solver, *controls) if time is not None]
    # Solvers that gave no verdict take at least their limit.
    to_beat = min(known if solver is not None else [*known, solver_timeout])
    # Without a count a control has no time either, and may be the faster.
    if any(time < to_beat for time in (counted if None in controls else counted + bounds)):
        return "won"
    if bounds:
        return "open"
    return "lost" if counted and known and min(counted) >= min(known) else None
