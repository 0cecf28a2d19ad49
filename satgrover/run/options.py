"""The options that commands share, checked once."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from satgrover import limits
from satgrover.backends.google.limits import DEFAULT_MAX_JOBS
from satgrover.backends.registry import BACKENDS
from satgrover.encoding.ppz import GUIDES
from satgrover.errors import ArgumentError
from satgrover.grover.schedules import Schedule
from satgrover.run.results.solve import Round
from satgrover.support.arguments import memory_size, one_of, optional_whole_number
from satgrover.support.files import PathLike

if TYPE_CHECKING:
    import cirq

    from satgrover.oracle.oracle import Oracle
    from satgrover.problem.problem import Problem

_FOR_PROCESSORS = ("processor", "dry_run", "force")
_FOR_JOBS = ("project", "device_config", "max_jobs", "journal", "resume")
_LEAST = {"seed": 0, "max_qubits": 1, "solutions": 1, "shots": 1, "max_queries": 0, "max_jobs": 1}


@dataclass(frozen=True)
class Options:
    """The arguments of `solve` of the same names. Other functions take some of them.

    Attributes:
        released_reduction: Reduce as release 1.0.0 did, to carry on with what it stored.
        absent: The options that the calling function does not take.
    """

    strict: bool = False
    lenient: bool = False
    outputs: str | None = None
    reduce: bool = False
    recode: bool = False
    guide: str = "none"
    projected: bool | None = False
    oracle: str | Oracle = "auto"
    max_qubits: int | None = None
    preparation: cirq.AbstractCircuit | None = None
    least_success: float | None = None
    schedule: str = "auto"
    solutions: int | None = None
    iterations: int | None = None
    growth: float = limits.DEFAULT_GROWTH
    error: float = limits.DEFAULT_ERROR
    shots: int | None = None
    max_queries: int | None = None
    seed: int | None = None
    backend: str = "exact"
    sampler: cirq.Sampler | None = None
    gateset: cirq.CompilationTargetGateset | None = None
    timeout: float | None = None
    memory: int = limits.DEFAULT_MEMORY
    processor: str | None = None
    project: str | None = None
    device_config: str | None = None
    max_jobs: int | None = None
    journal: PathLike | None = None
    resume: PathLike | None = None
    dry_run: bool = False
    force: bool = False
    on_round: Callable[[Round], object] | None = None
    released_reduction: bool = False
    absent: tuple[str, ...] = ()

    @classmethod
    def among(cls, arguments: Mapping[str, Any], backends: Collection[str] = BACKENDS) -> Options:
        """The options among a function's arguments, which may name any of `backends`."""
        names = [field.name for field in fields(cls)]
        one_of(arguments.get("backend", cls.backend), "backend", backends)
        given = {name: arguments[name] for name in names if name in arguments}
        return cls(**given, absent=tuple(name for name in names if name not in given))

    def __post_init__(self) -> None:
        for name, least in _LEAST.items():
            vars(self)[name] = optional_whole_number(getattr(self, name), name, least)
        vars(self)["memory"] = memory_size(self.memory)
        if self.gateset is not None and self.sampler is None:
            raise ArgumentError("gateset= needs sampler=; the backends choose their own gates")
        self._settle_guide()
        if self.preparation is not None:
            self._check_preparation()
        self._check_device_options()

    @property
    def most_jobs(self) -> int | None:
        """The limit on jobs, where there are jobs."""
        return (self.max_jobs or DEFAULT_MAX_JOBS) if BACKENDS[self.backend].remote else None

    @property
    def guided_problem(self) -> Problem | None:
        """What a ready-made oracle was compiled from, if that has a guide."""
        problem: Problem | None = getattr(self.oracle, "problem", None)
        return problem if problem and problem.guide else None

    def plan(self) -> Schedule:
        """The schedule of iteration counts."""
        return Schedule(
            self.schedule,
            self.solutions,
            self.iterations,
            self.growth,
            self.error,
            self.least_success,
        )

    def no_remedies(self) -> list[str]:
        """What a refusal should not suggest: it is in use already, or not on offer."""
        useless = [f"--backend {self.backend}", *map(flag, self.absent)]
        in_use = {
            "--reduce": self.reduce or self.recode,
            "--recode": self.recode,
            f"--guide {self.guide}": True,
            "--oracle auto": self.oracle == "auto",
            "with --max-qubits": self.max_qubits,
            "--force": self.force,
            "satgrover compare` for a": "backend" in self.absent or "recode" in self.absent,
        }
        return useless + [words for words, used in in_use.items() if used]

    def _check_preparation(self) -> None:
        """Refuse what rests on the uniform start, or hides what the register stands for."""
        if self.solutions is not None or self.schedule in ("known", "exact"):
            raise ArgumentError(
                "after a preparation the number of solutions does not give the chance of one, "
                "which the known and exact schedules need; give least_success or iterations"
            )
        if (self.reduce or self.recode or self.guide != "none") and isinstance(self.oracle, str):
            raise ArgumentError(
                "with reduce, recode or guide the search qubits are not the formula's variables; "
                "compile the oracle first, build the preparation on its search_qubits, and pass "
                "it as oracle=, with the same reduce or recode"
            )

    def _settle_guide(self) -> None:
        """A ready-made oracle brings its own."""
        one_of(self.guide, "guide", GUIDES)
        if self.guide == "none" and (ready := self.guided_problem):
            if "guide" in self.absent:
                raise ArgumentError("a guided oracle marks coins, not models; compile a plain one")
            vars(self)["guide"] = ready.guide_name
        counted = self.solutions is not None or self.schedule in ("known", "exact")
        if self.guide != "none" and counted:
            raise ArgumentError(
                "--solutions stands for the number of marked strings, and with a guide many of "
                "those lead to one model; drop --guide, or --solutions and what rests on it"
            )

    def _check_device_options(self) -> None:
        """Refuse an option that would have no effect, or cannot be meant."""
        processors = [name for name, entry in BACKENDS.items() if entry.processor]
        remote = [name for name, entry in BACKENDS.items() if entry.remote]
        for names, takers in ((_FOR_PROCESSORS, processors), (_FOR_JOBS, remote)):
            for name in names:
                if getattr(self, name) not in (None, False) and self.backend not in takers:
                    raise ArgumentError(f"{flag(name)} needs --backend {' or '.join(takers)}")
        for name in ("processor", "project", "device_config"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, str) and re.match(r"[^/\s]+\Z", value)):
                raise ArgumentError(
                    f"{flag(name)} must be an id without slashes or spaces, "
                    f"not {reprlib.repr(value)}"
                )
        if self.resume is not None and (self.journal is not None or self.dry_run):
            raise ArgumentError("--resume goes on with its journal; drop --journal and --dry-run")


def flag(name: str) -> str:
    """An argument as the command line spells it."""
    return "--" + name.replace("_", "-")
