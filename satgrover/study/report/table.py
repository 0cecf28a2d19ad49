"""A table of text, which the terminal, the page and LaTeX each show in their own way."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from satgrover.support.text.wording import MISSING, unit_for


class TextTable(NamedTuple):
    """Rows of cells under a title, and what a reader needs to know about them."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]
    legend: str = ""


class Time(NamedTuple):
    """A cell that is worded once its column's unit is known, after a `sign` such as "<="."""

    seconds: float | None
    sign: str = ""


Cell = str | Time


def tabulate(
    title: str, header: Sequence[str], rows: Iterable[Sequence[Cell]], legend: str = ""
) -> TextTable:
    """Each column of times gets one unit, which goes in its heading."""
    headings, columns = list(header), []
    for place, column in enumerate(zip(*rows, strict=True)):
        times = [cell.seconds for cell in column if isinstance(cell, Time)]
        unit = unit_for(times)
        if times:
            headings[place] += f", {unit.name}"
        columns.append(
            [signed(c.sign, unit.figure(c.seconds)) if isinstance(c, Time) else c for c in column]
        )
    return TextTable(title, tuple(headings), list(zip(*columns, strict=True)), legend)


def from_lines(title: str, lines: Sequence[dict[str, Cell]], legend: str = "") -> TextTable:
    """A table of lines that each map the same headings to their cells."""
    return tabulate(title, [*lines[0]] if lines else [], ([*n.values()] for n in lines), legend)


def signed(sign: str, text: str) -> str:
    """A figure after its sign, if there are both."""
    return f"{sign} {text}" if sign and text != MISSING else text
