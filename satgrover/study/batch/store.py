"""Finished rows on disk, so that a batch can resume.

The file is JSON Lines: a header with the format's version, then one record a row. It is only ever
added to, and a line that a crash cut short is passed over.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from satgrover.errors import FileError, warn
from satgrover.study.rows import Instance, instance_from
from satgrover.study.settings import Settings
from satgrover.support.files import write_whole, writing
from satgrover.support.runtime.deadline import check_deadline
from satgrover.support.text.strings import long_integers

FILE_NAME = "rows.jsonl"
FORMAT = "satgrover-compare"
VERSION = 1


class Record(NamedTuple):
    """A row, with the formula, the settings and the software that gave it.

    Attributes:
        guiding: `inputs.guiding_mark`. Release 1.0.0, which had no guides, recorded none.
        reading: Those of the row's notes that are about its file, which may be mended or moved.
    """

    fingerprint: str
    settings: Settings
    versions: dict[str, str]
    row: Instance
    guiding: str
    reading: tuple[str, ...] = ()


class Store:
    """The rows in a folder, which is made if it is missing."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
            if not self.path.exists():
                write_whole(self.path, json.dumps({"format": FORMAT, "version": VERSION}) + "\n")
        try:
            self._records = list(self._read())
        except OSError as error:
            cause = error.strerror or error
            raise FileError(f"cannot read {self.path}: {cause}; choose another folder") from error

    def latest_seed(self) -> int | None:
        """The seed of the last run, which a rerun without one takes over."""
        return self._records[-1].settings.seed if self._records else None

    def continued(self, settings: Settings) -> Settings:
        """The settings to go on with: a batch that release 1.0.0 began keeps its reduction."""
        stored = {record.settings for record in self._records}
        released = replace(settings, reduction=0)
        if not all(map(settings.differences, stored)) or all(map(released.differences, stored)):
            return settings
        warn(
            f"{self.path} was begun with the reduction of release 1.0.0 and goes on with it; "
            "choose another folder for today's, which may search fewer variables"
        )
        return released

    def reusable(self, settings: Settings) -> dict[str, Record]:
        """By fingerprint, the sound row that has these settings, and most of their solvers."""
        matching = [record for record in self._records if not settings.differences(record.settings)]
        if self._records and not matching:
            changed = ", ".join(settings.differences(self._records[-1].settings))
            warn(f"{self.path} holds rows with other settings ({changed}); they are kept, not used")
        found: dict[str, list[Record]] = {}
        for record in matching:
            check_deadline()
            if record.row.error is None:
                earlier = found.get(record.fingerprint, [])
                found[record.fingerprint] = [record, *(e for e in earlier if not _grew(e, record))]
        return {key: max(each, key=partial(_fitness, settings)) for key, each in found.items()}

    def add(self, record: Record) -> None:
        """Append a row. It is on disk when this returns."""
        fields = record._asdict() | {"settings": asdict(record.settings), "row": asdict(record.row)}
        with long_integers():
            line = json.dumps(fields, allow_nan=False).encode() + b"\n"
        with writing(self.path), self.path.open("a+b") as file:
            file.seek(-1, os.SEEK_END)
            file.write(line if file.read(1) == b"\n" else b"\n" + line)
            file.flush()
            os.fsync(file.fileno())

    def _read(self) -> Iterator[Record]:
        with self.path.open("rb") as file, long_integers():
            self._check_header(file.readline())
            for line in file:
                check_deadline()
                with suppress(ValueError, TypeError, KeyError, RecursionError):
                    yield _record_from(json.loads(line))

    def _check_header(self, line: bytes) -> None:
        header = None
        with suppress(ValueError, RecursionError):
            header = json.loads(line)
        if not isinstance(header, dict) or header.get("format") != FORMAT:
            raise FileError(f"{self.path} is not a batch of ours; move it or choose another folder")
        if header.get("version") != VERSION:
            raise FileError(
                f"{self.path} has format version {header.get('version')}, and this release reads "
                f"version {VERSION}; upgrade satgrover or choose another folder"
            )


def _grew(earlier: Record, later: Record) -> bool:
    """Whether the later row is the earlier one with more in it: it has the very same times."""
    return all(run in later.row.measured.solvers for run in earlier.row.measured.solvers)


def _fitness(settings: Settings, record: Record) -> tuple[int, int]:
    has = {run.solver for run in record.row.measured.solvers}
    return len(has.intersection(settings.solvers)), -len(has)


def _record_from(fields: dict[str, Any]) -> Record:
    return Record(
        str(fields["fingerprint"]),
        Settings(**fields["settings"]),
        dict(fields["versions"]),
        instance_from(fields["row"]),
        str(fields.get("guiding", "")),
        tuple(fields.get("reading", ())),
    )
