"""Load the heavy libraries, which takes a second or two that count towards `--timeout`."""

from __future__ import annotations

from importlib import import_module
from pkgutil import resolve_name

from satgrover.backends.registry import BACKENDS
from satgrover.support.runtime.threads import awaited


def preload(module: str, backend: str = "exact") -> None:
    """Import a module and a backend's, without waiting past a time limit."""
    location = f"satgrover.backends.{BACKENDS[backend].location}"
    awaited(lambda: (import_module(module), resolve_name(location)))
