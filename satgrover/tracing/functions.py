"""`where`, `lookup` and `all_different`, for plain values and symbolic ones."""

from __future__ import annotations

import operator
import reprlib
from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import Any, TypeVar

from satgrover.errors import ArgumentError, UndefinedError
from satgrover.tracing.integers import Integer, is_symbolic
from satgrover.tracing.merging import UNUSED, Choice, choice, select, truth

T = TypeVar("T")


def where(condition: object, a: T, b: T) -> T:
    """`a if condition else b`, with no branch. Both are worked out, whichever is taken."""
    if type(condition) is Integer or type(condition) is Choice:
        tracer = condition.tracer
        return select(tracer, truth(tracer, condition), a, b)  # type: ignore[no-any-return]
    return a if condition else b


def lookup(table: Any, index: Any) -> Any:
    """`table[index]`, where the index may be searched. The table is a sequence or a dict.

    A negative index counts from the end. Without such an entry it raises `UndefinedError`, which
    is an `IndexError` and a `KeyError`. If a predicate lets it pass, that input is no solution.
    """
    if not hasattr(table, "__getitem__"):
        raise ArgumentError(f"lookup takes a list or a dict first, not {reprlib.repr(table)}")
    if type(table) is Choice:
        return table.map_options(lambda option: lookup(option, index))
    if type(index) is Choice:
        return index.map_options(lambda option: lookup(table, option))
    if isinstance(table, Mapping):
        if searched := [part for part in _parts(index) if is_symbolic(part)]:
            return _by_key(table, index, searched[0])
    elif type(index) is Integer:
        return _by_position(table, index)
    else:
        index = operator.index(index)
    try:
        return table[index]
    except LookupError:
        raise UndefinedError(f"the table has no entry {reprlib.repr(index)}") from None


def all_different(values: Iterable[Any]) -> Any:
    """Whether no two of the values are equal."""
    if not isinstance(values, Iterable):
        raise ArgumentError(f"all_different takes a list of values, not {reprlib.repr(values)}")
    different = True
    for a, b in combinations(values, 2):
        different = different & (equal(a, b) ^ True)
        if different is False:
            break
    return different


def _parts(key: Any) -> list[Any]:
    return [part for each in key for part in _parts(each)] if type(key) is tuple else [key]


def equal(a: Any, b: Any) -> Any:
    """a == b, where sequences are compared with no branch."""
    if type(a) is not type(b) or type(a) not in (tuple, list) or len(a) != len(b):
        return where(a == b, True, False)
    same = True
    for x, y in zip(a, b, strict=True):
        same = same & equal(x, y)
    return same


def _by_position(table: Any, index: Integer) -> Any:
    tracer, size = index.tracer, len(table)
    words = tracer.words
    first, last = max(index.word.low, -size), min(index.word.high, size - 1)
    too_low = words.less(index.word, words.constant(first))
    outside = tracer.logic.any_of(too_low, words.less(words.constant(last), index.word))
    if first > last or tracer.decide(outside):
        raise UndefinedError("the index is out of the table's range")
    first = min(first, 0)  # Entries that are never read cost less than a subtraction.
    position = words.narrowed(words.add(index.word, words.constant(-first)), 0, last - first)
    return choice(tracer, [table[entry] for entry in range(first, last + 1)], position)


def _by_key(table: Mapping[Any, Any], key: Any, searched: Integer | Choice) -> Any:
    tracer, value = searched.tracer, UNUSED
    matches = [truth(tracer, equal(key, known)) for known in table]
    if not tracer.decide(tracer.logic.any_of(*matches)):
        if hasattr(table, "__missing__"):
            tracer.refuse("a dict's default cannot be traced", "list every key")
        raise UndefinedError("the table has no such key")
    for match, entry in zip(matches, table.values(), strict=True):
        value = select(tracer, match, entry, value)
    return value
