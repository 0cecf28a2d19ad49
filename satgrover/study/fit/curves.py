"""Every search on the stated machine, set against every classical method."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from satgrover.resources.machine import Machine
from satgrover.study.fit.extrapolation import control_curve, extrapolate, query_trend, solver_curve
from satgrover.study.fit.growth import Fit, FitSample, guess_trend, time_trend
from satgrover.study.fit.race import MachineCrossover, race
from satgrover.study.fit.scale import Scale
from satgrover.study.rows import PLAIN, Instance


class FittedCurves:
    """The curves that the rows allow, and where they cross.

    Attributes:
        searches: Plain Grover's guide, and then the others that were asked for.
        extrapolated: The searches that could be fitted, by guide.
        solvers: The curves of the solvers that could be fitted, by name.
        controls: The curves of the classical controls that could be fitted, by guide.
        rivals: The curves of those solvers and controls, by their names for a reader.
    """

    def __init__(
        self,
        rows: Sequence[Instance],
        solvers: Sequence[str],
        guides: Sequence[str],
        machine: Machine,
        scale: Scale,
    ) -> None:
        self.guides, self.machine, self.scale = guides, machine, scale
        self.searches = list(dict.fromkeys((PLAIN, *guides)))
        self._sample = sample = FitSample(rows, scale, scale.fit_from)
        self.extrapolated = {g: e for g in self.searches if (e := extrapolate(sample, g, machine))}
        self.solvers = {s: curve for s in solvers if (curve := solver_curve(sample, s))}
        self.controls = {g: curve for g in guides if (curve := control_curve(sample, g))}
        self.rivals = {c.name: c for c in (*self.solvers.values(), *self.controls.values())}

    @cached_property
    def crossovers(self) -> dict[str, MachineCrossover]:
        """Each guide's crossover against all rivals, including the other guides' controls."""
        rivals = list(self.rivals.values())
        return {g: race(search, rivals) for g, search in self.extrapolated.items() if rivals}

    def fits(self) -> list[Fit]:
        """For each search: its queries, its time on the machine, and the classical guesses."""
        kinds = (query_trend, time_trend, guess_trend)
        trends = (trend(self._sample, guide) for guide in self.searches for trend in kinds)
        return [trend.fit for trend in trends if trend]
