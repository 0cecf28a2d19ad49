"""Checks on the arguments of public functions."""

from __future__ import annotations

import math
import numbers
import re
import reprlib
import secrets
from collections.abc import Iterable

from satgrover.errors import ArgumentError


def whole_number(value: object, name: str, least: int = 0) -> int:
    """Return `value` as a Python integer. NumPy integers pass; booleans and floats do not."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise ArgumentError(
            name + f" must be a whole number of at least {least}, not {reprlib.repr(value)}"
        )
    return int(value)


def optional_whole_number(value: object, name: str, least: int = 0) -> int | None:
    """Like `whole_number`, but None passes."""
    return None if value is None else whole_number(value, name, least)


def number_between(value: object, name: str, low: float, high: float = math.inf) -> float:
    """Return `value` as a float strictly between `low` and `high`."""
    if (
        isinstance(value, numbers.Real)
        and not isinstance(value, bool)
        and low < float(value) < high
    ):
        return float(value)
    allowed = f"above {low:g}" + ("" if high == math.inf else f" and below {high:g}")
    raise ArgumentError(name + f" must be a number {allowed}, not {reprlib.repr(value)}")


def limit_or_off(seconds: object, name: str) -> float:
    """Return a time limit, for a step that 0 skips."""
    if isinstance(seconds, numbers.Real) and seconds == 0:
        return 0.0
    return number_between(seconds, name + ", unless it is 0,", 0)


def one_of(value: object, name: str, choices: Iterable[str]) -> str:
    """Return `value` if it is among `choices`."""
    allowed = list(choices)
    if not isinstance(value, str) or value not in allowed:
        raise ArgumentError(
            name + f" must be one of {', '.join(allowed)}, not {reprlib.repr(value)}"
        )
    return allowed[allowed.index(value)]


def check_function(value: object, name: str) -> None:
    """Refuse a `value` that cannot be called."""
    if not callable(value):
        raise ArgumentError(name + f" must be a function, not {type(value).__name__}")


def chosen_seed(seed: object) -> int:
    """Return the caller's seed, or draw one that can be reported."""
    return secrets.randbits(32) if seed is None else whole_number(seed, "seed")


def memory_size(value: object) -> int:
    """Return a number of bytes, given as such or as text like "512MiB" or "4G"."""
    if not isinstance(value, str):
        return whole_number(value, "memory", 1)
    match = re.fullmatch(r"\s*(\d{1,15}(?:\.\d*)?)\s*([kmgt])(?:i?b)?\s*", value.lower())
    if not match or not float(match[1]):
        raise ArgumentError(
            f"memory must be a size with a unit, like 512MiB or 4GiB, not {value!r}"
        )
    return int(float(match[1]) * 1024 ** ("kmgt".index(match[2]) + 1))


def describe_bytes(size: int) -> str:
    """Write a size as `memory_size` reads it, or as a power of two when it is absurd."""
    units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"]
    power = max(size.bit_length() - 1, 0) // 10
    if power >= len(units):
        return f"2^{size.bit_length() - 1} bytes"
    return f"{size / 1024**power:.4g} {units[power]}"
