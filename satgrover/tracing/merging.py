"""One value for several paths, and the symbolic values that are no integers."""

from __future__ import annotations

import enum
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NoReturn

from satgrover.errors import UndefinedError
from satgrover.tracing.frames import reachable, unchanged
from satgrover.tracing.integers import (
    ARITHMETIC,
    Integer,
    Symbolic,
    boolean,
    integer,
    is_symbolic,
    is_whole,
    kind_of,
    numpy_bounds,
    word_of,
)
from satgrover.tracing.tracer import ENDLESS, Tracer
from satgrover.tracing.words import Word

UNUSED: Any = object()  # The value on a path where none is read.

ATOMS = (str, bytes, int, float, enum.Enum, type(None))

NO_SOLUTION = (ZeroDivisionError, UndefinedError)


def truth(tracer: Tracer, value: Any) -> int:
    """The signal of `bool(value)`, without a branch."""
    if type(value) is Choice:
        value = value.map_options(bool)
    if type(value) is Integer:
        return tracer.words.nonzero(word_of(tracer, value))
    return tracer.logic.true if value else tracer.logic.false


def select(tracer: Tracer, condition: int, a: Any, b: Any) -> Any:
    """a where a signal holds, and else b."""
    if abs(condition) == tracer.logic.true:
        return a if condition > 0 else b
    if a is b or a is UNUSED or b is UNUSED:
        return b if a is UNUSED else a
    if is_whole(a) and is_whole(b):
        word = tracer.words.select(condition, word_of(tracer, a), word_of(tracer, b))
        return integer(tracer, word, common_kind([a, b]))
    if type(a) is type(b) is tuple and len(a) == len(b):
        return tuple([select(tracer, condition, x, y) for x, y in zip(a, b, strict=True)])
    options: list[Any] = []
    otherwise, then = _index_among(tracer, options, b), _index_among(tracer, options, a)
    index = tracer.words.select(condition, then, otherwise)
    return options[index.low] if index.low == index.high else Choice(tracer, tuple(options), index)


def common_kind(values: Sequence[Any]) -> type:
    """The type for what is any of these integers: the narrowest of NumPy's, which may overflow."""
    kinds = dict.fromkeys(map(kind_of, values))
    if len(kinds) == 1:
        return next(iter(kinds))
    bounded = {kind: bounds[1] for kind in kinds if (bounds := numpy_bounds(kind))}
    return min(bounded, key=bounded.__getitem__, default=int)


def merged(tracer: Tracer, run: Callable[[], Any], state: Sequence[object] = ()) -> Any:
    """What `run` gives, with its paths joined, so that the caller's path goes on as one.

    It is run once a path with nothing undone between, so `state` must not change. Where it
    raises, the caller's path branches and raises too.
    """
    failures: dict[object, tuple[Exception, list[int]]] = {}
    before: list[object] = []

    def attempt() -> Any:
        try:
            value = run()
        except RecursionError:
            refuse_recursion(tracer)
        except Exception as error:
            kind = type(error) if isinstance(error, NO_SOLUTION) else len(failures)
            failures.setdefault(kind, (error, []))[1].append(tracer.path_taken())
            value = UNUSED
        if before:
            check_unchanged(tracer, before, state)
        return value

    def join(condition: int, a: Any, b: Any) -> Any:
        return select(tracer, condition, a, b)

    value = tracer.explore(attempt, join, lambda: before.extend(reachable(state)))
    for number, (error, paths) in enumerate(failures.values(), 1):
        certain = value is UNUSED and number == len(failures)
        if certain or tracer.decide(tracer.logic.any_of(*paths)):
            raise error
    return value


def check_unchanged(tracer: Tracer, before: list[object], state: Iterable[object]) -> None:
    """Refuse to merge what has a side effect."""
    if not unchanged(before, reachable(state)):
        tracer.refuse("this changes a value on some paths", "use sg.where", from_merging=True)


def refuse_recursion(tracer: Tracer) -> NoReturn:
    """In place of a `RecursionError`."""
    tracer.refuse("a recursion does not end on every path", ENDLESS, final=True)


def choice(tracer: Tracer, options: Sequence[Any], index: Word) -> Any:
    """options[index], where the index is in range."""
    if index.low == index.high:
        return options[min(max(index.low, 0), len(options) - 1)]
    if all(is_whole(option) and type(option) is not Integer for option in options):
        word = tracer.words.table(tuple(map(int, options)), index)
        return integer(tracer, word, common_kind(options))
    if all(type(option) is tuple and len(option) == len(options[0]) for option in options):
        return tuple([choice(tracer, column, index) for column in zip(*options, strict=True)])
    if not any(type(option) in (Integer, Choice) for option in options):
        return Choice(tracer, tuple(options), index)
    level = list(options)
    for bit in tracer.words.bits(index, (len(options) - 1).bit_length()):
        pairs = zip(level[::2], [*level[1::2], UNUSED], strict=False)
        level = [select(tracer, bit, odd, even) for even, odd in pairs]
    return level[0]


def _index_among(tracer: Tracer, options: list[Any], value: Any) -> Word:
    """Add what a value may be to `options`, and say which of them it is."""
    positions = []
    for new in value.all_options if type(value) is Choice else [value]:
        atom = issubclass(type(new), ATOMS)
        same = [old is new or (atom and type(old) is type(new) and old == new) for old in options]
        positions.append(same.index(True) if True in same else len(options))
        options += [new][: True not in same]
    if type(value) is Choice:
        return tracer.words.table(tuple(positions), value.option_index)
    return tracer.words.constant(positions[0])


class Choice(Symbolic):
    """One of some objects. An operation on it is done on each, and the results are merged.

    Its own attributes would hide the objects', so they have names that those seldom do.
    """

    __slots__ = ("all_options", "option_index")

    def __init__(self, tracer: Tracer, options: tuple[Any, ...], index: Word) -> None:
        self.tracer, self.all_options, self.option_index = tracer, options, index
        one_of_each = {type(option): option for option in options if not is_symbolic(option)}
        for kind, option in one_of_each.items():
            tracer.hides_none |= option is None
            tracer.hides_collection |= kind is not str and issubclass(kind, Sequence | Mapping)
            for name in _OWN_NAMES:
                if hasattr(option, name):
                    tracer.refuse(f"a choice's .{name} cannot be traced", "rename that attribute")

    def option_on_path(self) -> Any:
        """The option on the present path, which branches on the bits of the index."""
        count, position = len(self.all_options), 0
        bits = self.tracer.words.bits(self.option_index, count.bit_length())
        for place in reversed(range(len(bits))):
            if position + (1 << place) < count and self.tracer.decide(bits[place]):
                position += 1 << place
        return self.all_options[position]

    def map_options(self, function: Callable[[Any], Any]) -> Any:
        """The function's value on the option."""
        return merged(self.tracer, lambda: function(self.option_on_path()), [self.all_options])

    def __eq__(self, other: object) -> Any:
        if type(other) is Choice:
            both = (*self.all_options, *other.all_options)
            if all(issubclass(type(option), ATOMS) for option in both):
                words = self.tracer.words
                a = words.table(tuple(map(both.index, self.all_options)), self.option_index)
                b = words.table(tuple(map(both.index, other.all_options)), other.option_index)
                return boolean(self.tracer, words.equal(a, b))
        return self.map_options(lambda option: option == other)

    def __ne__(self, other: object) -> Any:
        return boolean(self.tracer, -truth(self.tracer, self == other))

    __hash__ = Symbolic.__hash__

    def __bool__(self) -> bool:
        return self.tracer.decide(truth(self.tracer, self))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return self.map_options(operator.attrgetter(name))

    def __dir__(self) -> list[str]:
        return dir(self.option_on_path())

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        """Call the option."""
        state = [self.all_options, arguments, keywords]
        return merged(self.tracer, lambda: self.option_on_path()(*arguments, **keywords), state)

    def __getitem__(self, key: Any) -> Any:
        return self.map_options(operator.itemgetter(key))

    def __contains__(self, item: Any) -> bool:
        return bool(self.map_options(lambda option: item in option))

    def __iter__(self) -> Iterator[Any]:
        yield from self.map_options(tuple)

    def __len__(self) -> int:
        return len(self.option_on_path())

    def __index__(self) -> int:
        return operator.index(self.map_options(operator.index))

    def __str__(self) -> str:
        return str(self.option_on_path())

    def __format__(self, specification: str) -> str:
        return format(self.option_on_path(), specification)

    def __repr__(self) -> str:
        return self._placeholder(f"<one of {len(self.all_options)} choices>")

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        kinds = {type(option) for option in self.all_options}
        return (self.all_options[0] if len(kinds) == 1 else self.option_on_path()).__class__  # type: ignore[no-any-return]


_OWN_NAMES = [name for name in dir(Choice) if not name.startswith("__")]


def _on_each(operation: Callable[..., Any], reflected: bool = False) -> Callable[..., Any]:
    if reflected:
        return lambda own, other: own.map_options(lambda option: operation(other, option))
    return lambda own, *others: own.map_options(lambda option: operation(option, *others))


for _name, _operation in {**ARITHMETIC, "truediv": operator.truediv, "divmod": divmod}.items():
    setattr(Choice, f"__{_name}__", _on_each(_operation))
    setattr(Choice, f"__r{_name}__", _on_each(_operation, reflected=True))
for _name in ARITHMETIC:  # `+=` changes a list where `+` would copy it.
    setattr(Choice, f"__i{_name}__", _on_each(getattr(operator, f"i{_name}")))
for _name in ("lt", "le", "gt", "ge", "neg", "pos", "abs", "invert"):
    setattr(Choice, f"__{_name}__", _on_each(getattr(operator, _name)))
