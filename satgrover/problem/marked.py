"""A search problem given by its answers, as in a lecture."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from satgrover import limits
from satgrover.errors import ArgumentError
from satgrover.problem.builder import Builder
from satgrover.problem.expression import define
from satgrover.problem.formula import Formula
from satgrover.problem.gate import Gate
from satgrover.problem.problem import Problem
from satgrover.support.arguments import whole_number
from satgrover.support.runtime.deadline import paced


@dataclass(frozen=True, init=False)
class Marked:
    """Bit strings to be found, x1 first. `width` is needed only when there are none."""

    strings: tuple[str, ...]
    width: int

    def __init__(self, strings: Iterable[str], width: int | None = None) -> None:
        alone = isinstance(strings, str) or not isinstance(strings, Iterable)
        given: list[Any] = [strings] if alone else list(strings)
        for string in given:
            if not isinstance(string, str) or not string or string.strip("01"):
                raise ArgumentError(
                    f"{reprlib.repr(string)} is no bit string; write one like 01010"
                )
        widths = {len(string) for string in given}
        if width is not None:
            widths.add(whole_number(width, "width", 1))
        if len(widths) != 1:
            raise ArgumentError("give at least one marked bit string, and all of the same length")
        limits.VARIABLES.check(max(widths), "a marked string")
        vars(self).update(strings=tuple(dict.fromkeys(given)), width=widths.pop())

    def as_logic(self) -> tuple[Formula, Problem]:
        """Clauses and a problem that hold on exactly these strings."""
        built = Builder(self.width)
        cubes = [
            [v if bit == "1" else -v for v, bit in enumerate(s, 1)] for s in paced(self.strings)
        ]
        misses = tuple(-built.gate(Gate("and", tuple(cube))) for cube in paced(cubes))
        return define(built, -built.gate(Gate("and", misses)))
