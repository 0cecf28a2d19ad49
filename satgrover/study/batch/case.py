"""One formula under one encoding, which is what each of Grover's measurements is given."""

from __future__ import annotations

from typing import NamedTuple

from satgrover.encoding.encoding import Encoding, Record
from satgrover.formats.loader import Loaded
from satgrover.problem.problem import Bits
from satgrover.study.rows import CountBasis
from satgrover.study.settings import Settings


class Case(NamedTuple):
    """The encoding is the one that was asked for. The child process resolves and applies it."""

    source: Loaded
    settings: Settings
    encoding: Encoding
    oracle: str = "auto"


class SearchSize(NamedTuple):
    """What encoding a formula gave. The figures are None if that failed.

    Attributes:
        encoding: The record of the resolved encoding.
        variables: The number of the user's variables.
        qubits: The number of search qubits.
        models_per_solution: None also if the encoding does not keep the count of models.
    """

    encoding: Record
    variables: int | None = None
    qubits: int | None = None
    models_per_solution: int | None = None


class Count(NamedTuple):
    """A number of marked strings, what it rests on, and the interval of an estimate."""

    strings: int
    basis: CountBasis
    low: int | None = None
    high: int | None = None


class DrawnModels(NamedTuple):
    """A uniform sample of the models that the passes before a guide leave.

    Attributes:
        base: Those passes.
        total: The number of such models.
        drawn: Some of them, as the search bits of `base`.
    """

    base: Encoding
    total: int
    drawn: list[Bits]
