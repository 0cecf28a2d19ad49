"""The versions that a result depends on."""

from __future__ import annotations

import platform
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version

from satgrover import __version__

_PACKAGES = ("cirq-core", "python-sat", "oxidd", "numpy", "pyganak")


@cache
def installed_versions() -> dict[str, str]:
    """What this process runs on."""
    versions = {"satgrover": __version__, "python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            versions[package] = version(package)
    return versions | {"platform": f"{platform.system()} {platform.machine()}"}


def merged_versions(each: Iterable[Mapping[str, str]]) -> dict[str, str]:
    """One entry a name. It lists several versions if workers or earlier runs differed."""
    seen: dict[str, set[str]] = {}
    for versions in each:
        for name, value in versions.items():
            seen.setdefault(name, set()).add(value)
    return {name: ", ".join(sorted(values)) for name, values in seen.items()}
