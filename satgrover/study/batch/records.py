"""Dataclasses to plain JSON and back. A message keeps the options that it names as data."""

from __future__ import annotations

from dataclasses import is_dataclass
from functools import cache
from types import NoneType
from typing import Any, get_args, get_origin, get_type_hints

from satgrover.messages import Command, Message, Option

_NAMED = {"Option": Option, "Command": Command}
_field_types = cache(get_type_hints)


def to_json(value: Any) -> Any:
    """A message that names an option becomes a list of its texts and options."""
    if isinstance(value, Message) and not all(isinstance(part, str) for part in value.parts):
        return [p if isinstance(p, str) else {type(p).__name__: p[:2]} for p in value.parts]
    if isinstance(value, list | tuple):
        return list(map(to_json, value))
    value = vars(value) if is_dataclass(value) else value
    return {k: to_json(entry) for k, entry in value.items()} if isinstance(value, dict) else value


def from_json(kind: Any, value: Any) -> Any:
    """The inverse of `to_json`, for a value of the type `kind`."""
    origin, inner = get_origin(kind), get_args(kind)
    if NoneType in inner:
        return None if value is None else from_json(inner[0], value)
    if origin in (list, tuple):
        return origin(from_json(inner[0], item) for item in value)
    if origin is dict:
        return {key: from_json(inner[1], entry) for key, entry in dict(value).items()}
    if isinstance(kind, type) and is_dataclass(kind):
        types = _field_types(kind)
        return kind(**{key: from_json(types[key], entry) for key, entry in dict(value).items()})
    return Message(*map(_part, value)) if kind is str and isinstance(value, list) else value


def _part(stored: Any) -> Any:
    if isinstance(stored, str):
        return stored
    ((kind, fields),) = dict(stored).items()
    return _NAMED[kind](*fields)
