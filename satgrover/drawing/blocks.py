"""A circuit drawn as a row of blocks, at any size."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from satgrover.drawing.canvas import PAPER, Canvas, text_width
from satgrover.drawing.figure import Picture
from satgrover.support.text.strings import counted

_MOST_WIRES = 8
_GAP, _PITCH = 1.0, 1.3


class DrawnBlock(NamedTuple):
    """A box with lines of text, the first its heading.

    Attributes:
        on_ancillas: Whether it spans the ancillas.
        repeated: What a bracket over it says. Neighbours that say the same share the bracket.
    """

    lines: Sequence[str]
    colour: str = PAPER
    on_ancillas: bool = True
    repeated: str = ""


def block_picture(
    title: str, register: Sequence[str], ancillas: int, blocks: Sequence[DrawnBlock], note: str = ""
) -> Picture:
    """Draw blocks across a register's named wires, and one bundle for all ancillas."""
    names = list(register)
    if len(names) > _MOST_WIRES:
        names[_MOST_WIRES - 3 : -2] = [f"{len(names) - _MOST_WIRES + 1:,} more"]
    top = 5.0 if any(block.repeated for block in blocks) else 3.5
    last = top + _PITCH * max(len(names) - 1, 0)
    bundle = last + 2.5
    canvas = Canvas()
    canvas.text(0, 0, title, "left", scale=1.15, bold=True)
    left = 1.5 * _GAP
    brackets: dict[str, list[float]] = {}
    for block in blocks:
        right = left + max(map(text_width, block.lines)) + 1.2
        bottom = bundle if ancillas and block.on_ancillas else last
        canvas.box(left, top - 1.5, right, bottom + 1.5, block.colour)
        first_line = (top + bottom) / 2 - 0.4 * (len(block.lines) - 1)
        for line, words in enumerate(block.lines):
            canvas.text((left + right) / 2, first_line + 0.8 * line, words, bold=not line)
        if block.repeated:
            brackets.setdefault(block.repeated, []).extend([left - 0.3, right + 0.3])
        left = right + _GAP
    for words, (start, *_, end) in brackets.items():
        canvas.stroke((start, top - 1.7), (start, top - 2.2), (end, top - 2.2), (end, top - 1.7))
        canvas.text((start + end) / 2, top - 2.8, words, bold=True)
    wires = [(top + _PITCH * row, name) for row, name in enumerate(names)]
    bundles = [wires[_MOST_WIRES - 3][0]] if len(register) > _MOST_WIRES else []
    if ancillas:
        wires.append((bundle, f"{counted(ancillas, 'ancilla')} |0\u27e9"))
        bundles += [bundle] if ancillas > 1 else []
    for y, name in wires:
        canvas.text(-0.3, y, name, "right")
        canvas.wire(0, left, y)
    for y in bundles:
        canvas.stroke((0.5, y + 0.3), (0.9, y - 0.3))
    if note:
        canvas.text(0, wires[-1][0] + 2.6, note, "left")
    return canvas.picture()
