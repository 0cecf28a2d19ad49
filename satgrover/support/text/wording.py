"""Measurements and times as text, the same in the terminal and the report."""

from __future__ import annotations

from decimal import Decimal

from satgrover.support.magnitudes import real

MISSING = "-"
YEAR_SECONDS = 31_557_600

_UNITS = (
    (YEAR_SECONDS, "years"),
    (86_400, "days"),
    (3_600, "h"),
    (60, "min"),
    (1, "s"),
    (1e-3, "ms"),
    (1e-6, "\u00b5s"),
    (1e-9, "ns"),
    (1e-12, "ps"),
)
_SINGULAR = {"years": "year", "days": "day"}


def figure(value: float | None) -> str:
    """A number to at least three digits, in scientific notation when it is long."""
    if value is None:
        return MISSING
    if value >= 10**9 or 0 < value < 1e-3:
        return f"{Decimal(value):.2e}".replace("e+", "e")
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def duration(seconds: float | None) -> str:
    """A time in the largest unit that fits."""
    if seconds is None:
        return MISSING
    length, name = next((unit for unit in _UNITS if seconds >= unit[0]), (1, "s"))
    number = figure(real(Decimal(seconds) / Decimal(length)))
    return f"{number} {_SINGULAR.get(name, name) if number == '1' else name}"
