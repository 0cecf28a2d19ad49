"""A figure, and the way from it to a file."""

from __future__ import annotations

import io
import re

import matplotlib
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.text import Text

from satgrover.errors import ArgumentError
from satgrover.support.files import PathLike, as_path, write_whole
from satgrover.support.text.strings import printable

FORMATS = ("png", "svg")

# What XML forbids, and the other control characters but the line end.
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Picture(Figure):
    """A Matplotlib figure that a notebook shows without any set-up."""

    # Text in an SVG can then be searched and edited, but it takes the reader's fonts.
    keeps_text = False

    def draw(self, renderer: RendererBase) -> None:
        """Write out control characters first: one in any label would spoil a whole SVG."""
        for label in self.findobj(Text):
            label.set_text(_CONTROLS.sub(lambda found: printable(found[0]), label.get_text()))
        super().draw(renderer)

    def _repr_png_(self) -> bytes:
        return render(self, "png")


def picture_format(path: PathLike) -> str:
    """The format that a file's name asks for."""
    suffix = as_path(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise ArgumentError(f"cannot tell a picture format from {path}; end it in .png or .svg")
    return suffix


def save_picture(picture: Figure, path: PathLike) -> None:
    """Write a picture as PNG or SVG, by the file's name."""
    write_whole(path, render(picture, picture_format(path)))


def render(picture: Figure, kind: str, dots_per_inch: int = 110) -> bytes:
    """The bytes of a file in one of `FORMATS`. The same picture gives the same bytes."""
    buffer, undated = io.BytesIO(), {"Date": None} if kind == "svg" else None
    fonts = "none" if isinstance(picture, Picture) and picture.keeps_text else "path"
    with matplotlib.rc_context({"svg.fonttype": fonts, "svg.hashsalt": "satgrover"}):
        picture.savefig(buffer, format=kind, dpi=dots_per_inch, metadata=undated)
    return buffer.getvalue()
