"""Stand-ins for the built-ins that ask what a value is. They answer for the plain value."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from satgrover.tracing.integers import Integer
from satgrover.tracing.merging import Choice


def _of_plain_value(question: Callable[..., bool]) -> Callable[..., Any]:
    def answer(value: Any, /, *others: Any) -> Any:
        if type(value) is Choice:
            return value.map_options(lambda option: answer(option, *others))
        return question(value.kind(0) if type(value) is Integer else value, *others)

    return answer


def _getattr(value: Any, name: str, /, *default: Any) -> Any:
    if type(value) is Choice:
        return value.map_options(lambda option: _getattr(option, name, *default))
    if type(value) is Integer and not hasattr(value.kind, name):
        value = value.kind(0)
    return getattr(value, name, *default)


INSPECTORS: dict[str, Callable[..., Any]] = {
    "getattr": _getattr,
    **{ask.__name__: _of_plain_value(ask) for ask in (callable, hasattr, isinstance)},
}
