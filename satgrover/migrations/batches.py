"""Batches of format version 1, which releases 1.0.0 and 1.1.0 wrote.

Their records name no passes, and spell options as flags. Those of 1.0.0 also lack later settings,
and do not say which reduction they used. A resumed file holds old and new records side by side.
"""

from __future__ import annotations

import re
from typing import Any

from satgrover.encoding.encoding import Encoding, Record
from satgrover.encoding.interface import Stage
from satgrover.migrations.first_reduction import FirstReduction

OLD_VERSIONS = (1,)

_LATER_SETTINGS = {"recode": False, "reduction": 0, "satisfiable": False}
_FLAG = re.compile(r"(?<!\S)--(reduce|memory|max-qubits)\b|(?<=\()--(\w+-timeout)\b")


def upgraded(record: dict[str, Any]) -> dict[str, Any]:
    """A stored record of any version, as today's format has it.

    An old record does not tell a circuit from a formula, so a reduction is listed for either.
    """
    if "encoding" in record["settings"]:
        return record
    settings, row = _LATER_SETTINGS | record["settings"], record["row"]
    asked = _reduction(settings, codes=True, one_way=True)
    plain = _reduction(settings, codes=True, one_way=False)
    base = _reduction(settings, codes=False, one_way=False)
    guided = {
        guide: _part(part, plain if guide == "none" else [*base, {"name": guide, "version": 1}])
        for guide, part in dict(row.get("guided", {})).items()
    }
    return (
        {"guiding": ""}
        | record
        | {
            "settings": settings
            | {"encoding": asked, "reduction": asked[0]["version"] if asked else 0},
            "row": _part(row, [] if row["search_qubits"] is None else plain) | {"guided": guided},
            "reading": list(map(_message, record.get("reading", ()))),
        }
    )


def first_encoding(asked: Encoding) -> Encoding | None:
    """What `asked` stood for in release 1.0.0, if that was something else."""
    if asked.options() != {"reduce": True}:
        return None
    return asked.replacing(Stage.REDUCTION, FirstReduction())


def reads_projection(encoding: Record) -> bool:
    """Whether a file's projection is part of its fingerprint. Release 1.0.0 did not read it."""
    return encoding not in ([], [FirstReduction().record()])


def _reduction(settings: dict[str, Any], codes: bool, one_way: bool) -> Record:
    recode, version = bool(settings["recode"]), settings["reduction"]
    if not (recode or settings["reduce"]):
        return []
    if not version:
        return [FirstReduction().record()]
    chosen = {"codes": recode and codes, "one_way": recode and one_way}
    return [{"name": "recode" if recode else "reduce", "version": version, **chosen}]


def _part(part: dict[str, Any], encoding: Record) -> dict[str, Any]:
    """Upgrade a row, or its results with one guide."""
    if predicted := part["predicted"]:  # Release 1.1.0 stored this key, always as null.
        predicted = {k: v for k, v in dict(predicted).items() if k != "toffoli_time_holds"}
    notes = list(map(_message, part["notes"]))
    return part | {"encoding": encoding, "predicted": predicted, "notes": notes}


def _message(text: str) -> str | list[Any]:
    """Turn a note's flags into options, which each front end spells in its own way."""
    parts: list[Any] = []
    end = 0
    for flag in _FLAG.finditer(text):
        name = (flag[1] or flag[2]).replace("-", "_")
        parts += [text[end : flag.start()], {"Option": [name, name == "reduce" or None]}]
        end = flag.end()
    return [*parts, text[end:]] if parts else text
