"""The note that follows a slow search: a fact about the formula, and the option to try."""

from __future__ import annotations

from contextlib import suppress

from satgrover.encoding.encoding import Encoding
from satgrover.encoding.interface import Keeps
from satgrover.errors import LimitError, TimeLimitError
from satgrover.messages import option
from satgrover.run.options import Options
from satgrover.run.task import Task
from satgrover.support.runtime.deadline import time_limit
from satgrover.support.text.strings import counted

# Fewer bits are searched quickly, and more literals would take seconds to reduce.
_FEWEST_BITS, _MOST_LITERALS = 32, 50_000
_SHARE_OF_THE_LIMIT = 1 / 3


class Hint:
    """For a run whose encoding the planner did not choose."""

    def __init__(self, options: Options) -> None:
        self._wanted = isinstance(options.oracle, str) and not options.auto
        self._wanted &= options.preparation is None
        self._timeout = options.timeout
        self._task: Task | None = None
        self._support: int | None = None

    def prepare(self, task: Task, ahead: bool = False) -> None:
        """Find the fact. That is done `ahead` of the search only if a time limit may end it."""
        self._task, problem = task, task.problem
        if ahead and (self._timeout is None or problem.num_search < _FEWEST_BITS):
            return
        plain = not task.encoding.passes and problem.size <= _MOST_LITERALS
        if self._wanted and plain and self._support is None:
            seconds = self._timeout and self._timeout * _SHARE_OF_THE_LIMIT
            with suppress(LimitError, TimeLimitError), time_limit(seconds, option=None):
                reduced = task.encoded(Encoding.independent_support(), Keeps.EVERYTHING)
                self._support = reduced.problem.num_search

    def notes(self) -> list[str]:
        """The sentence, if the search had begun."""
        if not (self._wanted and self._task):
            return []
        size = self._task.problem.num_search
        if self._support is not None and self._support < size:
            fact = f"{self._support:,} of these {size:,} variables determine the rest"
        elif self._task.encoding.passes:
            fact = (
                f"This encoding leaves {counted(size, 'bit')} to search, and another may cost less"
            )
        else:
            fact = f"The textbook search guesses all {size:,} variables, even those that are forced"
        return [f"{fact}; try " + option("auto", True) + "."]
