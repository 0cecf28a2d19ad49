"""The integers and Booleans that a function is given while it is traced."""

from __future__ import annotations

import inspect
import math
import numbers
import operator
import sys
from collections.abc import Callable
from functools import cache
from traceback import walk_stack
from typing import Any, NoReturn

from satgrover.tracing.frames import Opaque, is_ours
from satgrover.tracing.tracer import Tracer
from satgrover.tracing.words import Word

_WHOLE = "keep to integers: use // for /, and multiply out or square both sides of a comparison"
NO_TEXT = "text cannot be traced", "take digits with // and %, or bits with >>; use print(x)"
USE_OPERATORS = "use operators, sg.where, or sg.lookup in a table of the results"
_NO_ARRAY = "keep searched values in lists, not in arrays"
_PLAIN_INTEGERS = "convert NumPy's values first, with int() or .tolist()"


class Symbolic(Opaque):
    """A value that depends on the searched inputs."""

    __slots__ = ("tracer",)
    __array_ufunc__ = None  # NumPy's operators then leave the work to ours.

    tracer: Tracer

    def __hash__(self) -> NoReturn:
        self.tracer.refuse(
            "a searched value cannot be in a set, or be a key",
            "use sg.all_different(values), sg.lookup(table, key), or `in` with a tuple",
        )

    def _placeholder(self, text: str) -> str:
        """A `repr`. It is good only for an exception's message, and the watcher sees to that."""
        if frame := self.tracer.users_frame():
            self.tracer.shown_at = frame.f_lineno
        return text

    def __copy__(self) -> Symbolic:
        return self

    def __deepcopy__(self, _: object) -> Symbolic:
        return self


def is_symbolic(value: object) -> bool:
    """Like `isinstance`, without the cost of asking a value for its class."""
    return issubclass(type(value), Symbolic)


def is_whole(value: object) -> bool:
    """Whether a value is an integer or a Boolean and no more: Python's, NumPy's or symbolic."""
    kind: type = type(value)
    return kind in (int, bool, Integer) or numpy_bounds(kind) is not None


@cache
def numpy_bounds(kind: type) -> tuple[int, int] | None:
    """The least and the greatest value of one of NumPy's integer or Boolean types."""
    if (numpy := sys.modules.get("numpy")) is None or not issubclass(kind, numpy.generic):
        return None
    if issubclass(kind, numpy.integer):
        return numpy.iinfo(kind).min, numpy.iinfo(kind).max
    return (0, 1) if kind is numpy.bool_ else None


def word_of(tracer: Tracer, value: Any) -> Word:
    """The word of a plain or symbolic integer."""
    if type(value) is not Integer:
        tracer.check_width(int(value).bit_length())
        return tracer.words.constant(int(value))
    if value.tracer is not tracer:
        tracer.refuse("a symbolic value was kept from an earlier trace", "store none outside")
    return value.word


def kind_of(value: Any) -> type:
    """The type that an integer has when the function is called on plain values."""
    if type(value) is Integer:
        return value.kind
    return type(value) if is_whole(value) else int


def integer(tracer: Tracer, word: Word, kind: type = int) -> Any:
    """A word as a value of that type, which is plain if it can be only one number."""
    if (bounds := numpy_bounds(kind)) and not bounds[0] <= word.low <= word.high <= bounds[1]:
        tracer.refuse(f"NumPy's {kind.__name__} may overflow here", _PLAIN_INTEGERS)
    tracer.check_width(word.width)
    return kind(word.low) if word.low == word.high else Integer(tracer, word, kind)


def boolean(tracer: Tracer, signal: int, kind: type = bool) -> Any:
    """A signal as a Boolean."""
    return integer(tracer, tracer.words.flag(signal), kind)


def _divide(tracer: Tracer, a: Word, b: Word, kind: type) -> tuple[Word, Word]:
    if tracer.decide(tracer.words.nonzero(b)):
        return tracer.words.divide(a, b)
    if numpy_bounds(kind) or tracer.in_array:
        tracer.refuse("NumPy gives 0 for a zero divisor, where Python raises", "test for 0 first")
    raise ZeroDivisionError("integer division or modulo by zero")


def _power(tracer: Tracer, base: Word, exponent: Word, modulus: Word | None = None) -> Word:
    if tracer.decide(tracer.words.negative(exponent)):
        tracer.refuse(
            "the exponent may be negative", "test that it is not, or start its range at 0"
        )
    if modulus is None:
        tracer.check_width((max(base.high, -base.low, 1) - 1).bit_length() * exponent.high)
    return tracer.words.power(base, exponent, modulus)


def _shift(tracer: Tracer, word: Word, places: Word, direction: int) -> Word:
    if tracer.decide(tracer.words.negative(places)):
        raise ValueError("negative shift count")
    if direction > 0:
        tracer.check_width(places.high)
    if places.low == places.high:
        return tracer.words.shift(word, direction * places.low)
    return tracer.words.shift_by(word, places, direction)


_ON_WORDS: dict[str, Callable[[Tracer, Word, Word, type], Word]] = {
    "add": lambda t, a, b, _: t.words.add(a, b),
    "sub": lambda t, a, b, _: t.words.subtract(a, b),
    "mul": lambda t, a, b, _: t.words.multiply(a, b),
    "floordiv": lambda t, a, b, kind: _divide(t, a, b, kind)[0],
    "mod": lambda t, a, b, kind: _divide(t, a, b, kind)[1],
    "pow": lambda t, a, b, _: _power(t, a, b),
    "lshift": lambda t, a, b, _: _shift(t, a, b, 1),
    "rshift": lambda t, a, b, _: _shift(t, a, b, -1),
    "and": lambda t, a, b, _: t.words.both(a, b),
    "or": lambda t, a, b, _: t.words.either(a, b),
    "xor": lambda t, a, b, _: t.words.differing(a, b),
}
_COMPARISONS: dict[str, Callable[[Tracer, Word, Word], int]] = {
    "eq": lambda t, a, b: t.words.equal(a, b),
    "ne": lambda t, a, b: -t.words.equal(a, b),
    "lt": lambda t, a, b: t.words.less(a, b),
    "ge": lambda t, a, b: -t.words.less(a, b),
    "gt": lambda t, a, b: t.words.less(b, a),
    "le": lambda t, a, b: -t.words.less(b, a),
}
_OPERATORS = {name: getattr(operator, f"__{name}__") for name in (*_ON_WORDS, *_COMPARISONS)}
ARITHMETIC = {name: _OPERATORS[name] for name in _ON_WORDS}


@cache
def _result_kind(name: str, left: type, right: type) -> type:
    return type(_OPERATORS[name](left(1), right(1)))


def _apply(name: str, own: Integer, other: Any, reflected: bool) -> Any:
    tracer = own.tracer
    left, right = (other, own) if reflected else (own, other)
    if not is_whole(other) and not issubclass(type(other), int):
        return _apply_to_other(name, own, other, reflected)
    a, b = word_of(tracer, left), word_of(tracer, right)
    kind = _result_kind(name, kind_of(left), kind_of(right))
    if name in _COMPARISONS:
        return boolean(tracer, _COMPARISONS[name](tracer, a, b), kind)
    if kind not in (int, bool):
        if not numpy_bounds(kind):
            tracer.refuse("NumPy makes a float of these two types", _PLAIN_INTEGERS)
        integer(tracer, a, kind), integer(tracer, b, kind)
    word = _ON_WORDS[name](tracer, a, b, kind)
    if tracer.in_array and word.width > 63:
        tracer.refuse("NumPy's arrays wrap at 64 bits", _NO_ARRAY)
    if tracer.in_array and name in ("add", "mul") and kind_of(left) is kind_of(right) is bool:
        _check_booleans_in_array(tracer)
    return integer(tracer, word, kind)


def _check_booleans_in_array(tracer: Tracer) -> None:
    """NumPy hands us entries one by one. Only in its `sum` do Booleans add as numbers."""
    callers = (frame.f_code for frame, _ in walk_stack(inspect.currentframe()))
    caller = next(code for code in callers if not is_ours(code.co_filename))
    if tracer.is_users(caller) or caller.co_name not in ("_sum", "_wrapreduction"):
        tracer.refuse("+ and * on Booleans are `or` and `and` only in an array", _NO_ARRAY)


def _apply_to_other(name: str, own: Integer, other: Any, reflected: bool) -> Any:
    if is_symbolic(other):
        return NotImplemented
    if name in _COMPARISONS and type(other) is float and own.kind in (int, bool):
        if not math.isfinite(other):
            return _OPERATORS[name](0, other)
        return _OPERATORS[name](operator.mul(own, 2), math.floor(other) + math.ceil(other))
    if isinstance(other, numbers.Number):
        own.tracer.refuse(f"a {type(other).__name__} cannot be traced", _WHOLE)
    if (numpy := sys.modules.get("numpy")) and isinstance(other, numpy.ndarray):
        pairs = ((entry, own) if reflected else (own, entry) for entry in other.flat)
        entries = numpy.array([_OPERATORS[name](*pair) for pair in pairs], dtype=object)
        return entries.reshape(other.shape)[()]
    return NotImplemented


class Integer(Symbolic):
    """A symbolic integer or Boolean. To `isinstance` it is of its `kind`."""

    __slots__ = ("kind", "word")

    def __init__(self, tracer: Tracer, word: Word, kind: type) -> None:
        self.tracer, self.word, self.kind = tracer, word, kind

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return self.kind

    def __getattr__(self, name: str) -> NoReturn:
        """An `AttributeError` could be caught, where the plain value would have raised none."""
        if not name.startswith("__") and hasattr(self.kind, name):
            self.tracer.refuse(f".{name} of a searched value cannot be traced", USE_OPERATORS)
        raise AttributeError(f"{self.kind.__name__!r} object has no attribute {name!r}")

    def __dir__(self) -> list[str]:
        return dir(self.kind)

    def __bool__(self) -> bool:
        return self.tracer.decide(self.tracer.words.nonzero(self.word))

    def __index__(self) -> int:
        return self._one_of_two(
            "a searched value cannot be an index, a length, or given to a library",
            "read table[x] with sg.lookup(table, x), set it with sg.where(x == i, new, table[i]) "
            "for each i, loop over a fixed range, or use operators and x.bit_count()",
        )

    def __int__(self) -> int:
        return self._one_of_two(
            "int() cannot be traced", "leave it out: this is an integer already"
        )

    def __float__(self, *_: object) -> NoReturn:
        self.tracer.refuse("a float cannot be traced", _WHOLE)

    __truediv__ = __rtruediv__ = __float__

    def __str__(self, *_: object) -> NoReturn:
        self.tracer.refuse(*NO_TEXT)

    __format__ = __str__

    def __repr__(self) -> str:
        return self._placeholder(f"<a searched {self.kind.__name__}>")

    def __array__(self, *_: object, **__: object) -> Any:
        self.tracer.in_array = True
        array = sys.modules["numpy"].empty((), dtype=object)
        array[()] = self
        return array

    def __neg__(self) -> Any:
        return self._unary(operator.neg, self.tracer.words.scale(self.word, -1))

    def __pos__(self) -> Any:
        return self._unary(operator.pos, self.word)

    __trunc__ = __floor__ = __ceil__ = __round__ = __pos__

    def __abs__(self) -> Any:
        return self._unary(abs, self.tracer.words.absolute(self.word))

    def __invert__(self) -> Any:
        if numpy_bounds(self.kind):
            self.tracer.refuse("~ on NumPy's values depends on their type", _PLAIN_INTEGERS)
        if self.kind is bool and self.tracer.in_array:
            self.tracer.refuse("~ on a Boolean is `not` only in an array", "write `^ True`")
        return integer(self.tracer, self.tracer.words.invert(self.word))

    def __pow__(self, exponent: Any, modulus: Any = None) -> Any:
        if modulus is None:
            return _apply("pow", self, exponent, False)
        return modular_power(self.tracer, self, exponent, modulus)

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return other // self, other % self

    def bit_count(self) -> Any:
        """As `int.bit_count`."""
        return sum(abs(self) >> place & 1 for place in range(self.word.width + 1))

    def bit_length(self) -> Any:
        """As `int.bit_length`."""
        return sum(abs(self) >> place != 0 for place in range(self.word.width + 1))

    def _unary(self, plain: Callable[[Any], Any], word: Word) -> Any:
        return integer(self.tracer, word, type(plain(self.kind(0))))

    def _one_of_two(self, cause: str, remedy: str) -> int:
        """Two values are a branch like any other. To try more would be to solve by listing them."""
        words, (low, high) = self.tracer.words, (self.word.low, self.word.high)
        if high - low > 1:
            self.tracer.refuse(cause, remedy)
        return low if self.tracer.decide(words.equal(self.word, words.constant(low))) else high


def modular_power(tracer: Tracer, base: Any, exponent: Any, modulus: Any) -> Any:
    """pow(base, exponent, modulus)."""
    if not all(map(is_whole, (base, exponent, modulus))):
        raise TypeError("pow() 3rd argument not allowed unless all arguments are integers")
    if not modulus:
        raise ValueError("pow() 3rd argument cannot be 0")
    return integer(tracer, _power(tracer, *(word_of(tracer, v) for v in (base, exponent, modulus))))


def _operator(name: str, reflected: bool) -> Callable[[Integer, Any], Any]:
    return lambda own, other: _apply(name, own, other, reflected)


for _name in _OPERATORS.keys() - {"pow"}:
    setattr(Integer, f"__{_name}__", _operator(_name, False))
for _name in _ON_WORDS:
    setattr(Integer, f"__r{_name}__", _operator(_name, True))
