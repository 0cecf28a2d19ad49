"""Whatever a caller gives, as one of the package's own inputs."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from satgrover.errors import ArgumentError
from satgrover.formats import aiger
from satgrover.formats.content import read_bytes
from satgrover.formats.dimacs import dimacs_from_bytes
from satgrover.formats.tolerance import Tolerance, check_tolerance
from satgrover.formats.wcnf import read_wcnf
from satgrover.messages import command, option
from satgrover.problem.expression import Expression
from satgrover.problem.formula import Formula
from satgrover.problem.marked import Marked
from satgrover.problem.weighted import WeightedFormula
from satgrover.support.files import PathLike

Loaded = Formula | Expression | Marked
Source = Loaded | PathLike | Iterable[Iterable[int]]


class Format(NamedTuple):
    """A kind of file.

    Attributes:
        opening: A pattern for how its content begins. Names are not trusted.
        suffixes: Those that are picked out of a folder.
        read: From the content, what to do about flaws, and the wanted `outputs`, to an input.
        has_outputs: Whether it is a circuit, to which `outputs` applies.
    """

    opening: bytes
    suffixes: tuple[str, ...]
    read: Callable[[bytes, Tolerance, str | None], Loaded]
    has_outputs: bool = False


# The first that matches reads the file. DIMACS needs no header, so it takes whatever is left.
FORMATS = (
    Format(aiger.OPENING, ("aag", "aig"), aiger.aiger_from_bytes, has_outputs=True),
    Format(rb"", ("cnf", "dimacs", "knf", "cnf+", "cnfp", "xnf"), dimacs_from_bytes),
)
SUFFIXES = tuple(suffix for known in FORMATS for suffix in known.suffixes)


def load(
    source: Any,
    strict: bool = False,
    outputs: str | None = None,
    *,
    lenient: bool = False,
    mixed: bool = False,
) -> Loaded:
    """An input from itself, a path, clause lists, or PySAT's `CNF` or `CNFPlus`.

    `outputs` are refused for what is no circuit, unless it is one of a `mixed` set of inputs.
    """
    check_tolerance(strict, lenient)
    if isinstance(source, str | os.PathLike):
        data, name = read_bytes(source)
        known = next(known for known in FORMATS if re.match(known.opening, data))
        if known.has_outputs or outputs is None or mixed:
            return known.read(data, Tolerance(name, strict, lenient), outputs)
    elif outputs is None or mixed:
        return source if isinstance(source, Loaded) else _formula(source)
    raise ArgumentError(
        option("outputs") + " is for an AIGER file, and this input is none; leave it out"
    )


def load_weighted(source: Any, strict: bool = False, *, lenient: bool = False) -> WeightedFormula:
    """A MaxSAT instance from itself, a path, PySAT's `WCNF`, or plain clauses of weight 1."""
    check_tolerance(strict, lenient)
    if isinstance(source, WeightedFormula):
        return source
    if isinstance(source, str | os.PathLike):
        return read_wcnf(source, strict=strict, lenient=lenient)
    if hasattr(source, "wght"):
        at_most = getattr(source, "atms", ())
        size = max(source.nv, Formula([*source.soft, *source.hard], at_most=at_most).num_variables)
        return WeightedFormula(source.soft, source.wght, source.hard, size, at_most=at_most)
    return WeightedFormula.from_formula(source if isinstance(source, Formula) else _formula(source))


def _formula(source: Any) -> Formula:
    if hasattr(source, "soft"):
        raise ArgumentError(
            "weighted clauses are not CNF; use " + command("maxsat") + ", or pass plain clauses"
        )
    if hasattr(source, "clauses") and hasattr(source, "nv"):
        formula = Formula(source.clauses, at_most=getattr(source, "atmosts", ()))
        size = max(formula.num_variables, source.nv)
        return Formula(formula.clauses, size, at_most=formula.at_most)
    return Formula(source)
