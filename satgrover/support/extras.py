"""Optional dependencies."""

from __future__ import annotations

from importlib.util import find_spec

from satgrover.errors import MissingExtraError

_MODULES = {"qsim": "qsimcirq", "dask": "distributed", "ganak": "pyganak"}


def has_extra(extra: str) -> bool:
    """Whether an extra is installed, without importing it."""
    return find_spec(_MODULES[extra]) is not None


def install_command(extra: str) -> str:
    """What to type to get an extra."""
    return f'run `pip install ".[{extra}]"` in your satgrover checkout'


def require_extra(extra: str, purpose: str) -> None:
    """Refuse to go on without an extra, naming the command that installs it."""
    if not has_extra(extra):
        raise MissingExtraError(purpose + f" needs {_MODULES[extra]}; {install_command(extra)}")
