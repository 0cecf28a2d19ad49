"""What the charts share: colours and labels."""

from __future__ import annotations

from matplotlib.patches import Patch

from satgrover.drawing.figure import Picture
from satgrover.support.text.strings import printable, shortened

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
SOLUTION_COLOUR, OTHER_COLOUR = "#D55E00", "#0072B2"

_LONGEST_NAMES = 70


def new_picture(width: float, height: float) -> Picture:
    """An empty picture, measured in inches."""
    return Picture(figsize=(width, height), layout="constrained")


def colour_key(solution: str, other: str) -> list[Patch]:
    """Legend entries for the two colours."""
    return [Patch(color=SOLUTION_COLOUR, label=solution), Patch(color=OTHER_COLOUR, label=other)]


def bits_label(names: list[str] | None) -> str:
    """The label of an axis of bit strings."""
    if not names:
        return "bit string"
    return f"bits: {printable(shortened(' '.join(names), _LONGEST_NAMES))}"
