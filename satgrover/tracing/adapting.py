"""Copies of the user's functions, in which paths are merged. The originals are left as they are."""

from __future__ import annotations

import builtins
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial, wraps
from types import CellType, CodeType, FunctionType, MethodType
from typing import Any

from satgrover.tracing.folds import Folds
from satgrover.tracing.frames import names_read
from satgrover.tracing.inspection import INSPECTORS
from satgrover.tracing.mergers import Mergers
from satgrover.tracing.rewriting import rewritten
from satgrover.tracing.syntax import HELPERS, LEFT
from satgrover.tracing.tracer import Tracer

# These give the same on every path, so they stay when nothing is merged.
_WITHOUT_MERGING = ("pow", "print")


class Wrapper:
    """A callable that only passes its arguments on to `function`."""

    function: Callable[..., Any]


class Adapter:
    """Copies a function, and those of the user's that it names or calls, with our built-ins.

    Without `merging` they keep their code, and each path is run from the start. That is slower,
    but right whatever side effects they have. The code in `unmerged` is run that way in any case.
    """

    def __init__(self, tracer: Tracer, merging: bool, unmerged: Collection[CodeType]) -> None:
        self._tracer, self._merging = tracer, merging
        stand_ins = Folds(tracer).built_ins()
        if not merging:
            stand_ins = {name: stand_ins[name] for name in _WITHOUT_MERGING}
        self._mergers = Mergers(tracer, stand_ins.values(), self.adapted, unmerged)
        self._built_ins = {**vars(builtins), **INSPECTORS, **stand_ins, HELPERS: self._mergers}
        self._copies: dict[FunctionType, Callable[..., Any]] = {}
        self._globals: dict[int, dict[str, Any]] = {}

    def adapted(self, value: Any) -> Any:
        """The copy of a function of the user's. Anything else is returned as it is."""
        value = value.function if issubclass(type(value), Wrapper) else value
        if type(value) is partial:
            return partial(
                self.adapted(value.func), *map(self.adapted, value.args), **value.keywords
            )
        if type(value) is MethodType:
            return MethodType(self.adapted(value.__func__), value.__self__)
        if not self._is_copied(value):
            return value
        if value not in self._copies:
            self._copy(value)
        return self._copies[value]

    def _is_copied(self, value: object) -> bool:
        if type(value) is not FunctionType:
            return issubclass(type(value), Wrapper)
        is_copy = value.__globals__.get("__builtins__") is self._built_ins
        return self._tracer.is_users(value.__code__) and not is_copy

    def _copy(self, function: FunctionType) -> None:
        own = function.__globals__
        if id(own) not in self._globals:
            self._globals[id(own)] = {**own, "__builtins__": self._built_ins}
        scope, cells, helpers = self._globals[id(own)], list(function.__closure__ or ()), {}
        for position, cell in enumerate(cells):
            with suppress(ValueError):  # It is empty.
                if self._is_copied(cell.cell_contents):
                    helpers[position], cells[position] = cell.cell_contents, CellType()
        code = rewritten(function.__code__) if self._merging else function.__code__

        def with_code(code: CodeType) -> FunctionType:
            made = FunctionType(code, scope, function.__name__, function.__defaults__, tuple(cells))
            made.__kwdefaults__, made.__dict__ = function.__kwdefaults__, function.__dict__
            return made

        copy: Callable[..., Any] = with_code(code)
        if LEFT in code.co_varnames:
            copy = self._mergers.returning(copy)
        if code is not function.__code__ and not cells:
            copy = _unless_plain(copy, with_code(function.__code__))
        self._copies[function] = copy  # Before its helpers, which may name it.
        for position, helper in helpers.items():
            cells[position].cell_contents = self.adapted(helper)
        for name in names_read(function.__code__):
            if name in own and (adapted := self.adapted(own[name])) is not own[name]:
                scope[name] = adapted


def _unless_plain(merging: Callable[..., Any], plain: Callable[..., Any]) -> Callable[..., Any]:
    """A call on plain numbers has no paths to merge, and its own code is quicker and shallower."""

    @wraps(plain)
    def call(*arguments: Any, **keywords: Any) -> Any:
        kinds = {*map(type, arguments), *map(type, keywords.values())}
        return (plain if kinds <= {int, bool, str} else merging)(*arguments, **keywords)

    return call
