"""What all pictures share, and the histogram. No display and none of pyplot's state is used."""

from __future__ import annotations

import io
from itertools import islice
from typing import TYPE_CHECKING

from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from satgrover.errors import ArgumentError
from satgrover.support.files import PathLike, as_path, write_whole

if TYPE_CHECKING:
    from satgrover.api.sample import SampleResult

FORMATS = ("png", "svg")
# From Okabe and Ito's palette, which colour-blind readers can tell apart.
SOLUTION_COLOUR, OTHER_COLOUR = "#D55E00", "#0072B2"

_DOTS_PER_INCH = 110
_MOST_BARS = 32
_LONGEST_LABEL = 24
_LONGEST_NAMES = 70


class Picture(Figure):
    """A Matplotlib figure that a notebook shows without any set-up."""

    def _repr_png_(self) -> bytes:
        return _render(self, "png")


def new_picture(width: float, height: float) -> Picture:
    """An empty picture, measured in inches."""
    return Picture(figsize=(width, height), layout="constrained")


def picture_format(path: PathLike) -> str:
    """The format that a file's name asks for."""
    suffix = as_path(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise ArgumentError(f"cannot tell a picture format from {path}; end it in .png or .svg")
    return suffix


def save_picture(figure: Figure, path: PathLike) -> None:
    """Write a figure as PNG or SVG, by the file's name."""
    write_whole(path, _render(figure, picture_format(path)))


def save_histogram(result: SampleResult, path: PathLike) -> None:
    """Write the histogram of a sample as PNG or SVG."""
    save_picture(histogram(result), path)


def histogram(result: SampleResult) -> Picture:
    """The commonest bit strings of a sample, with the verified ones set apart."""
    counts, verified = dict(islice(result.counts.items(), _MOST_BARS)), set(result.verified)
    complete = len(counts) == len(result.counts)
    strings = sorted(counts) if complete else list(counts)
    labels = [_shortened(string, _LONGEST_LABEL) for string in strings]
    upright = len(labels) * (len(labels[0]) + 2) > 70
    picture = new_picture(8, 4.2 + 0.08 * len(labels[0]) * upright)
    axes = picture.add_subplot()
    colours = [SOLUTION_COLOUR if string in verified else OTHER_COLOUR for string in strings]
    axes.bar(range(len(strings)), [counts[string] for string in strings], color=colours)
    axes.set_xticks(range(len(labels)), labels, family="monospace", rotation=90 * upright)
    spare = max(6 - len(strings), 0) / 2 + 0.7  # A lone bar would fill the frame.
    axes.set_xlim(-spare, len(strings) - 1 + spare)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_ylabel("shots")
    shown = "" if complete else f"; the {len(counts)} commonest of {len(result.counts):,}"
    axes.set_xlabel(bits_label(result.names) + shown, parse_math=False)
    kind = {True: " (simulated)", False: " (hardware)", None: ""}[result.simulated]
    axes.set_title(
        f"Measured success rate {result.success_rate:.3f}\niterations: {result.iterations:,}, "
        f"shots: {result.shots:,}, backend: {result.backend}{kind}",
        parse_math=False,
    )
    handles = colour_key("verified model", "no model")
    picture.legend(handles=handles, loc="outside lower center", ncols=2, frameon=False)
    return picture


def colour_key(solution: str, other: str) -> list[Patch]:
    """Legend entries for the two colours."""
    return [Patch(color=SOLUTION_COLOUR, label=solution), Patch(color=OTHER_COLOUR, label=other)]


def bits_label(names: list[str] | None) -> str:
    """The label of an axis of bit strings."""
    return f"bits: {_shortened(' '.join(names), _LONGEST_NAMES)}" if names else "bit string"


def _shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most // 2]}\u2026{text[1 - most // 2 :]}"


def _render(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=_DOTS_PER_INCH)
    return buffer.getvalue()
