"""From a function and its inputs to a formula, a problem and a check that they agree.

The function is called on symbolic values that record gates. Each integer has bounds, and the bits
that those need. A sum of many terms is one tree of adders, shifts and masks are wiring, and unread
gates are dropped.

At a branch the function is run once for each answer. To keep the paths few, they are merged early:
for each item of a generator in `all`, `any`, `sum`, `min` and `max`, and, where the source file is
at hand, after each `and`, `or`, `in`, conditional expression, and `if` that only sets variables or
entries, returns or continues. This applies to the user's functions and methods, not a library's. If
merging would repeat a side effect, the function is traced again without merging there.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Sized
from dataclasses import replace
from functools import partial
from types import CodeType
from typing import Any

from satgrover.errors import SatGroverError, TraceError
from satgrover.problem.builder import Builder
from satgrover.problem.expression import define
from satgrover.problem.problem import Problem
from satgrover.support.runtime.collector import collector_paused
from satgrover.support.runtime.progress import report
from satgrover.tracing.adapting import Adapter
from satgrover.tracing.checking import check_trace
from satgrover.tracing.domains import Inputs
from satgrover.tracing.integers import boolean, is_whole, word_of
from satgrover.tracing.merging import NO_SOLUTION, UNUSED, Choice, refuse_recursion, select, truth
from satgrover.tracing.traced import Function, Traced
from satgrover.tracing.tracer import Refusal, Tracer
from satgrover.tracing.watching import Watcher

_MOST_ATTEMPTS = 12
_NOWHERE = compile("", "<built-in>", "exec")
_UNPROVED = (
    "This was raised while the function was traced. Every path is run, even one that no input "
    "takes; if this is such a path, return False there."
)


def trace(function: Function, inputs: Inputs, objective: Function | None = None) -> Traced:
    """The gates of a function, and of an objective on the same inputs.

    Merging paths early is what makes most functions tractable, but it can make an index symbolic
    or repeat a side effect. So it is tried again without each piece of code that has a side effect,
    and what still fails is traced once more with no merging at all.
    """
    report("tracing the function")
    unmerged: set[CodeType] = set()
    attempt = partial(_Tracing, function, inputs, objective, unmerged)
    first: Exception | None = None
    for _ in range(_MOST_ATTEMPTS):
        try:
            return attempt(merging=True).checked()
        except Refusal as refusal:
            if refusal.final:
                raise TraceError(*refusal.args) from None
            if refusal.site:
                unmerged.add(refusal.site)
                continue
            first = None if refusal.from_merging else TraceError(*refusal.args)
        except Exception as error:
            if isinstance(error, SatGroverError) and not isinstance(error, TraceError):
                raise
            first = error
        break
    try:
        return attempt(merging=False).checked()
    except Refusal as refusal:
        failure = first if first and refusal.final else TraceError(*refusal.args)
    raise failure


class _Tracing:
    """One attempt."""

    def __init__(
        self,
        function: Function,
        inputs: Inputs,
        objective: Function | None,
        unmerged: set[CodeType],
        merging: bool,
    ) -> None:
        self._function, self._inputs, self._objective = function, inputs, objective
        self._tracer = tracer = Tracer(inputs.width, _code_of(function))
        self._adapter, self._watcher = Adapter(tracer, merging, unmerged), Watcher(tracer)
        parts = inputs.split(range(1, inputs.width + 1))
        declared = [variable.symbolic(tracer, signals) for variable, signals in parts]
        self._values = [value for value, _ in declared]
        self._conditions = [used for _, used in declared]
        self._returns_a_value = False

    def checked(self) -> Traced:
        """Trace the function, keep the gates that are read, and compare them with it."""
        tracer, inputs, terms = self._tracer, self._inputs, []
        with collector_paused():
            self._run(self._function, self._as_condition)
            if not self._returns_a_value:
                tracer.refuse("the function returns nothing", "add a `return` of its condition")
            if (
                self._objective
                and (value := self._run(self._objective, self._as_value)) is not UNUSED
            ):
                terms = tracer.words.places(word_of(tracer, value))
            root = tracer.logic.all_of(*self._conditions)
            whole = Problem(inputs.width, tuple(tracer.logic.gates), (), ())
            needed = whole.needed_for([(root, *(signal for _, signal in terms))])
            root, *signals = needed.clauses[0]
            formula, problem = define(Builder(inputs.width, needed.gates), root)
        names, code = inputs.bit_names(), _code_of(self._function)
        traced = Traced(
            getattr(self._function, "__name__", "predicate"),
            names,
            formula,
            replace(problem, names=names),
            inputs=inputs,
            function=self._function,
            defined_at=(code.co_filename, code.co_firstlineno),
            objective=self._objective,
            terms=tuple(
                (weight, signal) for (weight, _), signal in zip(terms, signals, strict=True)
            ),
        )
        check_trace(traced, root, reversed(tracer.words.constants), self._watcher)
        return traced

    def _run(self, function: Function, finish: Callable[[Any], tuple[Any, Any]]) -> Any:
        """Note where a function holds and does not fail, and return its value there."""
        tracer, adapted = self._tracer, self._adapter.adapted(function)
        tracer.code = _code_of(function)

        def path() -> tuple[Any, Any]:
            if not tracer.decide(so_far):
                return UNUSED, UNUSED
            try:
                return finish(adapted(**self._inputs.arguments(self._values)))
            except NO_SOLUTION:
                self._returns_a_value = True
                return False, UNUSED
            except RecursionError:
                refuse_recursion(tracer)
            except Exception as error:
                if tracer.refusal or isinstance(error, SatGroverError):
                    raise tracer.refusal or error from None
                error.add_note(_UNPROVED)
                raise

        so_far = tracer.logic.all_of(*self._conditions)
        with self._watcher.watching():
            holds, value = tracer.explore(path, partial(select, tracer))
        if tracer.refusal:
            raise tracer.refusal
        self._conditions.append(truth(tracer, holds is not UNUSED and holds))
        return value

    def _as_condition(self, result: Any) -> tuple[Any, Any]:
        self._returns_a_value |= result is not None
        if (
            type(result) is not Choice
            and isinstance(result, Sized | Iterator)
            and not isinstance(result, str)
        ):
            cause = f"the function returns a {type(result).__name__}, not a condition"
            self._tracer.refuse(cause, "join its parts with all() or any()", final=True)
        return boolean(self._tracer, truth(self._tracer, result)), UNUSED

    def _as_value(self, result: Any) -> tuple[Any, Any]:
        result = result.option_on_path() if type(result) is Choice else result
        if result is None:
            cause = "the objective returns nothing on some path, if only one that no input takes"
            self._tracer.refuse(cause, "end it with a `return`", final=True)
        if not is_whole(result) and not isinstance(result, int):
            cause = f"the objective returns a {type(result).__name__}, not an integer"
            self._tracer.refuse(cause, "scale its values to whole numbers", final=True)
        return True, result if is_whole(result) else int(result)


def _code_of(function: Function) -> CodeType:
    """Where a callable is defined."""
    while isinstance(function, partial):  # Our own have the objective as their first argument.
        ours = getattr(function.func, "__module__", None) == "satgrover.tracing.predicate"
        function = function.args[0] if ours else function.func
    function = inspect.unwrap(function)
    method = type(function).__call__
    return getattr(function, "__code__", None) or getattr(method, "__code__", _NOWHERE)
