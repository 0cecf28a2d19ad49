"""Every search on the stated machine, set against every classical method."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from satgrover.resources.machine import Machine
from satgrover.study.fit import extrapolation
from satgrover.study.fit.growth import Fit, FitSample, time_trend
from satgrover.study.fit.race import MachineCrossover, race
from satgrover.study.fit.scale import Scale
from satgrover.study.rows import PLAIN, Instance


class FittedCurves:
    """The curves that the rows allow, and where they cross.

    Attributes:
        searches: Plain Grover's guide, and then the others that were asked for.
        extrapolated: By guide, the searches that could be fitted.
        solvers: By name, the solvers' curves, likewise.
        controls: By guide, those of the classical controls.
        unfitted: The names of the solvers and controls that have none.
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
        self.extrapolated = {
            g: found
            for g in self.searches
            if (found := extrapolation.extrapolate(sample, g, machine))
        }
        self.solvers = {
            s: curve for s in solvers if (curve := extrapolation.solver_curve(sample, s))
        }
        self.controls = {
            g: curve for g in guides if (curve := extrapolation.control_curve(sample, g))
        }
        self.unfitted = [solver for solver in solvers if solver not in self.solvers]
        self.unfitted += [extrapolation.control_name(g) for g in guides if g not in self.controls]

    @cached_property
    def crossovers(self) -> dict[str, MachineCrossover]:
        """By guide. Each search meets the controls of the other guides too."""
        rivals = [*self.solvers.values(), *self.controls.values()]
        return {
            guide: race(search, rivals) for guide, search in self.extrapolated.items() if rivals
        }

    def rival(self, name: str) -> extrapolation.Curve:
        """The curve of a solver or control that a crossover names."""
        return next(c for c in (*self.solvers.values(), *self.controls.values()) if c.name == name)

    def fits(self) -> list[Fit]:
        """For each search: its queries, its time on the machine, and the classical guesses."""
        kinds = (extrapolation.query_trend, time_trend, extrapolation.guess_trend)
        trends = (trend(self._sample, guide) for guide in self.searches for trend in kinds)
        return [trend.fit for trend in trends if trend]
