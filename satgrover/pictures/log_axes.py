"""Axes that hold the base-10 logarithms of costs, and the colours of the guides on them."""

from __future__ import annotations

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from satgrover.encoding.registry import guides
from satgrover.pictures.rendering import SOLUTION_COLOUR
from satgrover.support.text.wording import YEAR_SECONDS

GREY = "#666666"
_GUIDE_COLOURS = (SOLUTION_COLOUR, "#e69f00", "#000000", "#882255", "#999933", "#332288")

_LANDMARKS = {"1 second": 1, "1 year": YEAR_SECONDS, "age of the\nuniverse": 13.8e9 * YEAR_SECONDS}


def guide_colour(guide: str) -> str:
    """A guide has the same colour in every chart, by its place in the registry."""
    return _GUIDE_COLOURS[guides().index(guide) % len(_GUIDE_COLOURS)]


def powers_of_ten(axis: Any) -> None:
    """Label an axis with the figures that its logarithms stand for."""
    axis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{power + 0.0:g}}}$"))


def mark_times(axes: Axes) -> None:
    """End an axis of seconds on whole powers, and name the familiar times within it."""
    low, high = axes.get_ylim()
    axes.set_ylim(math.floor(low), math.ceil(high))
    written = -math.inf
    for name, seconds in _LANDMARKS.items():
        level = math.log10(seconds)
        if low < level < high and level - written > (high - low) / 12:
            written = level
            axes.axhline(level, color=GREY, linewidth=0.6, linestyle=":")
            place = axes.get_yaxis_transform()
            axes.text(1.01, level, name, transform=place, va="center", color=GREY, size=9)
