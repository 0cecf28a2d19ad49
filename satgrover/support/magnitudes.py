"""Arithmetic on numbers that may overflow a float. Those that do are held as integers."""

from __future__ import annotations

import math
from decimal import Decimal


def real(value: Decimal) -> float:
    """A float, or a whole number where a float would overflow."""
    return int(value) if math.isinf(float(value)) else float(value)


def product(*factors: float) -> float:
    """Return the product, as an integer if a float would overflow."""
    return real(math.prod(map(Decimal, factors), start=Decimal(1)))


def power_of_two(exponent: float) -> float:
    """2 to any real power."""
    return real(Decimal(2) ** Decimal(exponent))
