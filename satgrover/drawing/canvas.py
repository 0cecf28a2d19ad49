"""Lines, dots, boxes and text on a grid that grows to hold them. Rows count downwards."""

from __future__ import annotations

from typing import Literal

from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Circle, Patch, Rectangle
from matplotlib.text import Text

from satgrover.drawing.figure import Picture
from satgrover.support.text.strings import printable

INK, PAPER, GREY = "#111111", "#FFFFFF", "#8A8A8A"
# Tints of Okabe and Ito's palette.
BLUE, GREEN, ORANGE, YELLOW, SILVER = "#DCECF6", "#D5F0E7", "#F9DCC4", "#FBF7CF", "#ECECEC"

_CELL_INCHES, _POINTS, _MARGIN = 0.23, 8.5, 0.7
_LETTER_CELLS = 0.34


def text_width(text: str, scale: float = 1.0) -> float:
    """About how many cells a line of text takes."""
    return len(printable(text)) * _LETTER_CELLS * scale


class Canvas:
    """Later shapes cover earlier ones; wires lie over bands and under gates."""

    def __init__(self) -> None:
        self._bands: list[Patch] = []
        self._wires: list[list[tuple[float, float]]] = []
        self._strokes: list[list[tuple[float, float]]] = []
        self._shapes: list[Patch] = []
        self._texts: list[Text] = []
        self._xs, self._ys = [0.0], [0.0]

    def band(self, left: float, top: float, right: float, bottom: float, colour: str) -> None:
        """A background."""
        self._reach((left, top), (right, bottom))
        self._bands.append(Rectangle((left, top), right - left, bottom - top, color=colour, lw=0))

    def wire(self, left: float, right: float, y: float) -> None:
        """A qubit's line."""
        self._reach((left, y), (right, y))
        self._wires.append([(left, y), (right, y)])

    def stroke(self, *points: tuple[float, float]) -> None:
        """A dark line."""
        self._reach(*points)
        self._strokes.append(list(points))

    def dot(self, x: float, y: float) -> None:
        """A control."""
        self._shapes.append(Circle((x, y), 0.15, color=INK, lw=0))

    def plus(self, x: float, y: float) -> None:
        """The target of a flip."""
        radius = 0.3
        self._shapes.append(Circle((x, y), radius, fill=False, ec=INK, lw=0.9))
        self.stroke((x - radius, y), (x + radius, y))
        self.stroke((x, y - radius), (x, y + radius))

    def box(
        self, left: float, top: float, right: float, bottom: float, colour: str = PAPER
    ) -> None:
        """A gate or a block."""
        self._reach((left, top), (right, bottom))
        size = right - left, bottom - top
        self._shapes.append(Rectangle((left, top), *size, fc=colour, ec=INK, lw=0.9))

    def text(
        self,
        x: float,
        y: float,
        text: str,
        align: Literal["left", "center", "right"] = "center",
        *,
        scale: float = 1.0,
        bold: bool = False,
    ) -> None:
        """One line, taken literally."""
        width = text_width(text, scale)
        left = x - {"left": 0.0, "center": width / 2, "right": width}[align]
        self._reach((left, y - 0.5), (left + width, y + 0.5))
        weight = "bold" if bold else "normal"
        label = Text(x, y, printable(text), color=INK, va="center", ha=align, size=_POINTS * scale)
        label.set(weight=weight, parse_math=False, zorder=5)
        self._texts.append(label)

    def picture(self) -> Picture:
        """All that was drawn, at a fixed size for a cell."""
        left, right = min(self._xs) - _MARGIN, max(self._xs) + _MARGIN
        top, bottom = min(self._ys) - _MARGIN, max(self._ys) + _MARGIN
        size = (right - left) * _CELL_INCHES, (bottom - top) * _CELL_INCHES
        picture = Picture(figsize=size, facecolor=PAPER)
        picture.set_layout_engine("none")
        picture.keeps_text = True
        axes = picture.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
        axes.set_axis_off()
        for layer in (
            PatchCollection(self._bands, match_original=True, zorder=1),
            LineCollection(self._wires, colors=GREY, linewidths=0.7, zorder=2),
            LineCollection(self._strokes, colors=INK, linewidths=0.9, zorder=3),
            PatchCollection(self._shapes, match_original=True, zorder=4),
        ):
            axes.add_collection(layer, autolim=False)
        for label in self._texts:
            axes.add_artist(label)
        return picture

    def _reach(self, *points: tuple[float, float]) -> None:
        self._xs += [x for x, _ in points]
        self._ys += [y for _, y in points]
