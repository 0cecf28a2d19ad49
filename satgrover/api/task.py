"""Whatever the caller gave, as a formula to check against and a problem to search."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from satgrover.classical.check import ModelChecker
from satgrover.cnf.dimacs import read_dimacs
from satgrover.cnf.expression import Expression
from satgrover.cnf.formula import Formula
from satgrover.cnf.marked import Marked
from satgrover.cnf.problem import Problem
from satgrover.cnf.reduction import reduce_formula
from satgrover.errors import ArgumentError
from satgrover.support.files import PathLike

Source = Formula | Expression | Marked | PathLike | Iterable[Iterable[int]]


@dataclass(frozen=True)
class Task:
    """A formula and the search that solves it.

    Attributes:
        formula: What candidates are checked against.
        problem: What the oracle computes.
        variables: How many variables are the user's. Any after them are helpers.
        names: Their names, for an expression.
        marked: The bit strings, if the task was given as such.
    """

    formula: Formula
    problem: Problem
    variables: int
    names: tuple[str, ...] | None = None
    marked: Marked | None = None

    @cached_property
    def accepts(self) -> ModelChecker:
        """PySAT's check of a full assignment."""
        return ModelChecker(self.formula)

    def check(self, bits: Sequence[int]) -> bool:
        """Whether search bits extend to a model that PySAT accepts."""
        return self.accepts(self.problem.extend(bits))

    def by_name(self, model: Sequence[int]) -> dict[str, bool] | None:
        """A model's values by name, if the variables have names."""
        if self.names is None:
            return None
        return {name: literal > 0 for name, literal in zip(self.names, model, strict=False)}


def make_task(source: Source, *, reduce: bool = False, strict: bool = False) -> Task:
    """Read `source` if it is a path. `reduce` applies to CNF: other sources search no helpers."""
    if isinstance(source, Expression):
        return Task(source.formula, source.problem, len(source.names), names=source.names)
    if isinstance(source, Marked):
        return Task(*source.as_logic(), source.width, marked=source)
    formula = as_formula(source, strict)
    problem = reduce_formula(formula) if reduce else Problem.from_formula(formula)
    return Task(formula, problem, formula.num_variables)


def as_formula(source: Any, strict: bool = False) -> Formula:
    """A formula from itself, a path, clause lists or PySAT's `CNF`."""
    if isinstance(source, Formula):
        return source
    if isinstance(source, str | os.PathLike):
        return read_dimacs(source, strict=strict)
    if hasattr(source, "soft") or getattr(source, "atmosts", None):
        raise ArgumentError("weights and cardinality constraints are not CNF; pass plain clauses")
    if hasattr(source, "clauses") and hasattr(source, "nv"):
        formula = Formula(source.clauses)
        return Formula(formula.clauses, max(formula.num_variables, source.nv))
    return Formula(source)
