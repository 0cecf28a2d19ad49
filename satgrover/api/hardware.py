"""The options for processors, and the session that a choice of backend calls for."""

from __future__ import annotations

import re
import reprlib
from dataclasses import dataclass, fields

import cirq

from satgrover.api.session import Session
from satgrover.api.setup import BACKENDS, make_backend
from satgrover.errors import ArgumentError
from satgrover.support.arguments import chosen_seed, one_of, optional_whole_number
from satgrover.support.files import PathLike

DEVICES = ("qvm", "engine")
_ALSO_VIRTUAL = ("processor", "dry_run", "force")


@dataclass(frozen=True)
class DeviceOptions:
    """The arguments of `solve` and `sample` that only "qvm" and "engine" take."""

    processor: str | None
    project: str | None
    device_config: str | None
    max_jobs: int | None
    journal: PathLike | None
    resume: PathLike | None
    dry_run: bool
    force: bool

    def check(self, backend: str) -> None:
        """Refuse an option that would have no effect, or cannot be meant."""
        for field in fields(self):
            value = getattr(self, field.name)
            takers = DEVICES if field.name in _ALSO_VIRTUAL else ("engine",)
            if value is not None and value is not False and backend not in takers:
                raise ArgumentError(f"{flag(field.name)} needs --backend {' or '.join(takers)}")
        for name in ("processor", "project", "device_config"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, str) and re.match(r"[^/\s]+\Z", value)):
                raise ArgumentError(
                    f"{flag(name)} must be an id without slashes or spaces, "
                    f"not {reprlib.repr(value)}"
                )
        optional_whole_number(self.max_jobs, "max_jobs", 1)
        if self.resume is not None and (self.journal is not None or self.dry_run):
            raise ArgumentError("--resume goes on with its journal; drop --journal and --dry-run")
        if backend == "engine" and self.resume is None and not (self.project and self.processor):
            raise ArgumentError(
                "--backend engine needs --project and --processor; without access to Quantum "
                "Engine, use --backend qvm"
            )


def flag(name: str) -> str:
    """An argument as the command line spells it."""
    return "--" + name.replace("_", "-")


def open_session(
    backend: str,
    sampler: cirq.Sampler | None,
    seed: int | None,
    memory: int | str,
    options: DeviceOptions,
) -> Session:
    """Check the choice of backend and begin to use it. Nothing is sent anywhere yet."""
    options.check(one_of(backend, "backend", BACKENDS + DEVICES))
    if backend not in DEVICES:
        seed = chosen_seed(seed)
        return Session(make_backend(backend, sampler, seed, memory), seed, memory)
    if sampler is not None:
        raise ArgumentError("sampler takes the place of backend; give only one of them")
    # Only these backends wait for cirq_google to be imported.
    from satgrover.api.hardware_engine import EngineSession
    from satgrover.api.hardware_session import VirtualSession

    return (VirtualSession if backend == "qvm" else EngineSession)(options, seed, memory)
