"""Counts and users' text, written the same way everywhere."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal


def short_count(count: int | None) -> str:
    """A count with separators, or in scientific notation when it is very long."""
    if count is None:
        return "unknown"
    return f"{count:,}" if count < 10**12 else f"{Decimal(count):.3e}"


def counted(count: int | None, noun: str, plural: str | None = None) -> str:
    """A count with its noun, like "1 round" or "2 rounds"."""
    if count is None:
        return f"an unknown number of {plural or noun + 's'}"
    return f"{short_count(count)} {noun if count == 1 else plural or noun + 's'}"


def as_text(bits: Iterable[int]) -> str:
    """Bits as a string like "0110"."""
    return "".join(map(str, bits))


def shortened(text: str, most: int) -> str:
    """Text cut down to `most` characters, from its middle."""
    return text if len(text) <= most else f"{text[: most // 2]}\u2026{text[1 - most // 2 :]}"


def first_few(names: Sequence[str], most: int) -> str:
    """Join up to `most` names with commas, and say how many more there are."""
    return ", ".join([*names[:most], f"{len(names) - most} more"] if len(names) > most else names)


def printable(text: str) -> str:
    """Write out control characters, which would steer a terminal or hide the text around them."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


@contextmanager
def long_integers() -> Iterator[None]:
    """Counts over 20,000 variables have more digits than Python converts by default."""
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(digits)
