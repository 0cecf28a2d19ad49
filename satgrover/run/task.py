"""Whatever the caller gave, as a formula to check against and a problem to search."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from satgrover.encoding.ppz.guiding import guided
from satgrover.encoding.reduce.reduction import reduce_as_released, reduce_formula
from satgrover.errors import note
from satgrover.formats.loader import Source, load
from satgrover.problem.expression import Expression
from satgrover.problem.formula import Formula
from satgrover.problem.marked import Marked
from satgrover.problem.problem import Bits, Problem
from satgrover.run.options import Options
from satgrover.run.projection import projection_to_apply
from satgrover.solvers.check import ModelChecker

_ROWS_AT_ONCE = 1024
_MOST_INTERPRETED_GATES = 20_000
_EVERY_MODEL = "No helper was set one way, since this rests on the full count of models."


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
        """Whether search bits extend to a model that PySAT accepts, and are no unused code."""
        return any(self.checks([bits]))

    def checks(self, rows: Sequence[Sequence[int]]) -> Iterator[bool]:
        """`check` for many strings, which is quicker where there are many gates."""
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            some = rows[start : start + _ROWS_AT_ONCE]
            for bits, model in zip(some, self._extend_all(some), strict=True):
                yield self.problem.reads_as(model, bits) and self.accepts(model)

    @cached_property
    def _extend_all(self) -> Callable[[Sequence[Sequence[int]]], Iterator[list[int]]]:
        if len(self.problem.gates) > _MOST_INTERPRETED_GATES and self.problem.num_search:
            from satgrover.solvers.decoding import CompiledDecoder

            with suppress(MemoryError):
                return CompiledDecoder(self.problem)
        return self.problem.extend_all

    def guided(self, name: str) -> Task:
        """The task of finding coins on which that guide reaches a model."""
        if name == "none":
            return self
        problem = guided(self.problem, name, self.formula.projection or ())
        return replace(self, problem=problem, marked=None)

    def excluding(self, solutions: Sequence[Bits]) -> Task:
        """The task of finding any other solution."""
        return replace(self, problem=self.problem.excluding(solutions), marked=None)

    def by_name(self, model: Sequence[int]) -> dict[str, bool] | None:
        """A model's values by name, if the variables have names."""
        if self.names is None:
            return None
        return {name: literal > 0 for name, literal in zip(self.names, model, strict=False)}


def make_task(source: Source, options: Options, every_model: bool = True) -> Task:
    """Read `source` if it is a path. Reduction applies to a `Formula`: others search no helpers.

    Unless the caller rests on `every_model` being marked, `recode` may set helpers one way.
    """
    source = load(source, options.strict, options.outputs, lenient=options.lenient)
    note(*getattr(source, "notes", ()))
    if isinstance(source, Expression):
        task = Task(source.formula, source.problem, len(source.names), names=source.names)
    elif isinstance(source, Marked):
        task = Task(*source.as_logic(), source.width, marked=source)
    else:
        task = Task(source, _problem(source, options, every_model), source.num_variables)
    ready = options.guided_problem
    if (
        ready
        and ready.guide
        and (ready.guide.name, ready.guide.base) == (options.guide, task.problem)
    ):
        return replace(task, problem=ready, marked=None)
    return task.guided(options.guide)


def _problem(formula: Formula, options: Options, every_model: bool) -> Problem:
    projection = projection_to_apply(formula, options.projected)
    if not (options.reduce or options.recode):
        return replace(Problem.from_formula(formula), projection=projection)
    if options.released_reduction:
        return replace(reduce_as_released(formula), projection=projection)
    # Setting helpers keeps every projected model, whatever the caller does with those.
    one_way = options.recode and (projection is not None or not every_model)
    codes = options.recode and options.guide == "none"  # A guide rules out the rest of a group.
    problem = reduce_formula(formula, recode=codes, one_way=one_way)
    notes = (*problem.notes, _EVERY_MODEL) if options.recode and not one_way else problem.notes
    return replace(problem, projection=projection, notes=notes)
