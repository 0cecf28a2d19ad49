"""What every public function does around its work."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from satgrover.errors import advising, noting

P = ParamSpec("P")
R = TypeVar("R")


def public(function: Callable[P, R]) -> Callable[P, R]:
    """Fit each refusal's advice to the call, and add every warning to the result's `notes`."""
    signature = inspect.signature(function)

    @wraps(function)
    def call(*arguments: P.args, **keywords: P.kwargs) -> R:
        given = {name: parameter.default for name, parameter in signature.parameters.items()}
        given.update(zip(signature.parameters, arguments, strict=False), **keywords)
        if given.get("recode"):
            given["reduce"] = True
        with advising(function.__name__, given), noting() as warned:
            result: Any = function(*arguments, **keywords)
        if warned and hasattr(result, "notes"):
            result = replace(result, notes=tuple(dict.fromkeys((*result.notes, *warned))))
        return result  # type: ignore[no-any-return]

    return call
