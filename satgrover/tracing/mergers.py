"""What a rewritten function calls. On plain values each does what the code that it replaces did."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, KeysView
from functools import partial, wraps
from types import CodeType
from typing import Any

from satgrover.tracing.folds import Folds
from satgrover.tracing.frames import Opaque
from satgrover.tracing.functions import equal
from satgrover.tracing.integers import Integer, boolean, integer, is_symbolic, is_whole
from satgrover.tracing.merging import ATOMS, UNUSED, Choice, merged, truth
from satgrover.tracing.tracer import Refusal, Tracer


class Mergers(Opaque):
    """Forms of Python's constructs after which the function goes on as one path.

    Attributes:
        adapted: Gives the rewritten copy of a method, or of a function in another module.
    """

    UNUSED = UNUSED

    def __init__(
        self,
        tracer: Tracer,
        stand_ins: Collection[Any],
        adapted: Callable[[Any], Any],
        unmerged: Collection[CodeType],
    ) -> None:
        self._tracer, self._stand_ins, self.adapted = tracer, stand_ins, adapted
        self._unmerged, self._in_merged = unmerged, False

    def merged(self, run: Callable[[], Any]) -> Any:
        """The value of an expression."""
        return self._call(run)

    def returning(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """A function that may call `leaves`."""

        @wraps(function)
        def call(*arguments: Any, **keywords: Any) -> Any:
            return self._call(function, *arguments, **keywords)

        return call

    def branching(
        self, branch: Callable[..., Any], test: Any, *variables: Callable[[], Any]
    ) -> Any:
        """The outcome of an `if`."""
        values = list(map(_value_if_any, variables))
        taken = self.converted(bool, test)
        return self._call(branch, taken, *values)

    def leaves(self, left: Any, result: Any) -> bool:
        """Whether the function must return `result` now, on every input that gets here."""
        # What runs on could change a list.
        known = (result,) if self._in_merged and _is_fixed(result) else None
        return self._tracer.decide(truth(self._tracer, left), known)

    def must_store(self, test: Any, place: Callable[[], Any], value: Callable[[], Any]) -> Any:
        """`test`, or False if the update that it guards has been made here, with no branch."""
        if type(test) is not Integer or value.__code__ in self._unmerged:
            return test
        try:
            table, key = place()
            if type(table) not in (list, dict) or is_symbolic(key) or not is_whole(table[key]):
                return test
        except Exception:  # It counts only where the test holds.
            return test
        old = table[key]
        table[key] = self._at(value.__code__, lambda: value() if test else old, [value])
        return False

    def negation(self, value: Any) -> Any:
        """`not value`."""
        return boolean(self._tracer, -truth(self._tracer, value))

    def converted(self, function: Callable[[Any], Any], value: Any) -> Any:
        """`int(value)`, `bool(value)` or `ord(value)`, whatever the name stands for."""
        if not is_symbolic(value) or function not in (int, bool, ord):
            return function(value)
        if function is bool:
            return boolean(self._tracer, truth(self._tracer, value))
        if type(value) is Choice:
            return value.map_options(partial(self.converted, function))
        return integer(self._tracer, value.word) if function is int else function(value)

    def contains(self, item: Any, values: Any) -> Any:
        """`item in values`."""
        tracer, kind = self._tracer, type(values)
        if type(item) is Choice:
            return merged(
                tracer, lambda: self.contains(item.option_on_path(), values), [item, values]
            )
        if kind is range and type(item) is Integer and values:
            low, high = sorted((values[0], values[-1]))
            item = integer(tracer, item.word)
            return (low <= item) & (item <= high) & ((item - low) % abs(values.step) == 0)
        hashed = kind in (set, frozenset, dict) or issubclass(kind, KeysView)
        listed = kind in (list, tuple)
        if ((hashed or listed) and _is_searched(item)) or (listed and Integer in map(type, values)):
            return boolean(tracer, tracer.logic.any_of(*self._matches(item, values)))
        return merged(tracer, lambda: item in values, [item, values])

    def count(self, values: Any, item: Any) -> Any:
        """`values.count(item)`."""
        if type(values) not in (list, tuple):
            return values.count(item)
        return sum(boolean(self._tracer, match) for match in self._matches(item, values))

    def of_list(self, function: Callable[[Any], Any], items: Iterator[Any]) -> Any:
        """`function([...])`, where a fold can do without a list whose length is searched."""
        if function is len:
            return Folds(self._tracer).length(items)
        return function(items if function in self._stand_ins else list(items))

    def _call(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        run = partial(function, *arguments, **keywords)
        return self._at(function.__code__, run, [function, *arguments, *keywords.values()])

    def _at(self, site: CodeType, run: Callable[[], Any], state: list[Any]) -> Any:
        """Merge some code's paths, unless an earlier attempt has found a side effect in them."""
        outer, self._in_merged = self._in_merged, site not in self._unmerged
        try:
            return merged(self._tracer, run, state) if self._in_merged else run()
        except Refusal as refusal:
            if refusal.from_merging and self._in_merged:
                refusal.site = refusal.site or site
            raise
        finally:
            self._in_merged = outer

    def _matches(self, item: Any, values: Any) -> list[int]:
        return [truth(self._tracer, value is item or equal(value, item)) for value in values]


def _is_searched(item: Any) -> bool:
    return any(map(_is_searched, item)) if type(item) in (tuple, list) else is_symbolic(item)


def _is_fixed(value: Any) -> bool:
    if type(value) in (tuple, Choice):
        return all(map(_is_fixed, value if type(value) is tuple else value.all_options))
    return value is UNUSED or is_whole(value) or issubclass(type(value), ATOMS)


def _value_if_any(read: Callable[[], Any]) -> Any:
    try:
        return read()
    except NameError:
        return UNUSED
