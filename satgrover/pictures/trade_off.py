"""The trade of qubits against time. Times pass the range of a float, so logarithms are drawn."""

from __future__ import annotations

import math

from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, LogLocator

from satgrover.drawing.figure import Picture
from satgrover.encoding.registry import guides
from satgrover.errors import ArgumentError
from satgrover.pictures.log_axes import GREY, guide_colour, mark_times, powers_of_ten
from satgrover.pictures.rendering import new_picture
from satgrover.run.commands.estimate import Estimate
from satgrover.run.planning.designs import Design
from satgrover.run.planning.trade_off import unbeaten

_MARKERS = "osD^vP"


def trade_off_picture(result: Estimate) -> Picture:
    """Run time against logical and against physical qubits, for each design of an estimate."""
    designs = [design for design in result.trade_off or [result] if design.seconds]
    if not designs:
        raise ArgumentError("the search takes no query or no Toffoli, so there is no time to plot")
    picture = new_picture(9, 5)
    picture.suptitle(f"Predicted run time on {result.machine.label()}", parse_math=False)
    logical, physical = picture.subplots(1, 2, sharey=True)
    markers = dict(zip(sorted({str(design.oracle) for design in designs}), _MARKERS, strict=False))
    for design in designs:
        colour = guide_colour(design.guide)
        face = "none" if design.basis == "bound" else colour
        for axes, qubits in ((logical, design.logical_qubits), (physical, design.physical_qubits)):
            marker = markers[str(design.oracle)]
            axes.plot(qubits, _level(design), marker, color=colour, markerfacecolor=face)
    best = unbeaten(designs)
    front = [design.physical_qubits for design in best], list(map(_level, best))
    physical.step(*front, where="post", color=GREY, linewidth=1, zorder=1)
    keys = [
        Line2D([], [], color=guide_colour(guide), linewidth=6, label=f"guide {guide}")
        for guide in sorted({design.guide for design in designs}, key=guides().index)
    ]
    keys += [_key(f"{name} oracle", marker, GREY) for name, marker in markers.items()]
    keys.append(Line2D([], [], color=GREY, linewidth=1, label="fastest for its size"))
    if any(design.basis == "bound" for design in designs):
        keys.append(_key("bound, for want of a count", "o", "none"))
    if result.max_qubits:
        keys.append(logical.axvline(result.max_qubits, color=GREY, ls="--", label="qubit budget"))
    for axes, kind in ((logical, "Logical"), (physical, "Physical")):
        axes.set(xscale="log", xlabel=f"{kind} qubits")
        low, high = axes.get_xlim()
        axes.set_xlim(low / 1.5, high * 1.5)
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 30 * low else (1,)))
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))
        axes.tick_params(which="minor", labelbottom=False)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#eeeeee")
    logical.set_ylabel("Seconds")
    powers_of_ten(logical.yaxis)
    mark_times(physical)
    picture.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return picture


def _level(design: Design) -> float:
    return math.log10(design.seconds)


def _key(label: str, marker: str, face: str) -> Line2D:
    return Line2D([], [], ls="", marker=marker, color=GREY, markerfacecolor=face, label=label)
