"""A family's tables for a paper. They need no package."""

from __future__ import annotations

import re
from collections.abc import Iterable

from satgrover.study.report.spelling import written
from satgrover.study.report.table import TextTable
from satgrover.support.text.wording import MISSING

_ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "\u00b5": r"$\mu$"}
)
_SCIENTIFIC = re.compile(r"(\d\.\d+)e(-?\d+)")
_MINUS = re.compile(r"(?<!\S)-(?=\d)")


def format_latex(tables: Iterable[TextTable]) -> str:
    """A `table` environment for each, to be read in with `\\input`."""
    return "\n".join(map(_environment, tables)) or "% No formula was found satisfiable.\n"


def _environment(table: TextTable) -> str:
    lines = [
        r"\begin{table}",
        r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\caption{{{_text(table.title)}. {_text(written(table.legend))}}}",
        r"\makebox[\linewidth]{%",  # A wide table then takes as much of both margins.
        rf"\begin{{tabular}}{{l{'r' * (len(table.header) - 1)}}}",
        r"\hline",
        " & ".join(map(_heading, table.header)) + r" \\",
        r"\hline",
        *(" & ".join(map(_cell, row)) + r" \\" for row in table.rows),
        r"\hline",
        r"\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _heading(text: str) -> str:
    """A word a line, which keeps the columns narrow enough for a page."""
    return r"\shortstack{" + r"\strut\\".join(map(_text, text.split())) + r"\strut}"


def _cell(text: str) -> str:
    if text == MISSING:
        return "--"
    if number := _SCIENTIFIC.fullmatch(text):
        return rf"${number[1]}\cdot10^{{{number[2]}}}$"
    return _MINUS.sub("$-$", _text(text))


def _text(text: str) -> str:
    return text.translate(_ESCAPES).replace("--", "-{}-")  # A flag is no dash.
