"""The chart of every search on the stated machine against the classical methods."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from satgrover.pictures.log_axes import guide_colour, mark_times
from satgrover.study.fit.conclusion import Comparison, curves_of, scale_of
from satgrover.study.fit.extrapolation import Curve, control_name, control_seconds, search_name
from satgrover.study.fit.growth import (
    Cost,
    bound_seconds,
    machine_seconds,
    satisfiable,
    solver_seconds,
)
from satgrover.study.report import styles
from satgrover.study.rows import PLAIN

_ROOM = 1.25  # The curves go this far past the first crossover.


class _Series(NamedTuple):
    label: str
    cost: Cost
    curve: Curve | None
    colour: str
    marker: str
    dashes: str
    face: str


def race_chart(result: Comparison) -> Figure | None:
    """None if no search has a time on the machine."""
    rows, guides = satisfiable(result.instances), (PLAIN, *result.guides)
    counted = any(machine_seconds(guide, row) for row in rows for guide in guides)
    if not (counted or PLAIN in result.machine_crossovers):
        return None
    figure, axes = styles.canvas(
        f"Grover on {result.machine.label()}",
        scale_of(result).noun.capitalize(),
        "Seconds",
        height=5.8,
    )
    draw_race(axes, result)
    mark_times(axes)
    return styles.with_legend(figure, axes, columns=2)


def draw_race(axes: Axes, result: Comparison, reach: float | None = None) -> None:
    """Each formula's times, and curves up to `reach` or a little past the first crossover."""
    sized = ((scale_of(result).size(row), row) for row in satisfiable(result.instances))
    rows = [(size, row) for size, row in sized if size is not None]
    largest = max((size for size, _ in rows), default=0)
    wins = [
        (crossover.size, math.log10(crossover.seconds))
        for crossover in result.machine_crossovers.values()
        if crossover.outcome == "above" and crossover.size and crossover.seconds
    ]
    last = max(largest, reach or _ROOM * min((size for size, _ in wins), default=0))
    for label, cost, curve, colour, marker, dashes, face in _series(result):
        points = [(size, math.log2(time)) for size, row in rows if (time := cost(row))]
        style = {"marker": marker, "edgecolors": colour, "facecolors": face}
        styles.scatter(axes, points, label, linewidths=0.7, **style)
        if curve:
            styles.draw_band(axes, curve, last, color=colour, ls=dashes)
    if last > largest:
        axes.axvspan(largest, last, color="#f3f3f3", zorder=0, label="extrapolation")
    if shown := [win for win in wins if win[0] <= last]:
        sizes, levels = zip(*shown, strict=True)
        axes.plot(sizes, levels, "k*", markersize=13, markerfacecolor="white", label="crossover")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))


def _series(result: Comparison) -> Iterator[_Series]:
    fitted = curves_of(result)
    for guide in fitted.searches:
        curve = fitted.extrapolated[guide].curve if guide in fitted.extrapolated else None
        label, cost = f"{search_name(guide)}, predicted", partial(machine_seconds, guide)
        colour = guide_colour(guide)
        if curve and curve.trend.fit.bound:
            most = f"{search_name(guide)}, predicted upper bound"
            yield _Series(most, partial(bound_seconds, guide), curve, colour, "v", "--", "none")
            curve = None
        yield _Series(label, cost, curve, colour, "D", "--", "none")
    for guide in result.guides:
        label, cost = f"{control_name(guide)}, at a measured pace", partial(control_seconds, guide)
        curve = fitted.controls.get(guide)
        yield _Series(label, cost, curve, guide_colour(guide), "^", ":", "none")
    for index, solver in enumerate(result.settings.solvers):
        (colour, marker), cost = styles.solver_style(index), partial(solver_seconds, solver)
        curve = fitted.solvers.get(solver)
        yield _Series(f"{solver}, measured", cost, curve, colour, marker, "-", colour)
