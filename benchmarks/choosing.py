"""`solve --auto` on many kinds of formula, and every fixed encoding wherever it is slow."""

from __future__ import annotations

import json
from pathlib import Path

from benchmarks import encodings
from benchmarks.common import public_file, satgrover, spread, table
from benchmarks.formulas import satisfiable, saved
from satgrover.encoding.encoding import Encoding
from satgrover.encoding.interface import Stage

AUTO_SECONDS, FIXED_SECONDS, SHOWN_SECONDS = 120, 60, 20
FOLDERS = {
    "made": "simon32_64.cnf",
    "real": "timetable5.cnf",
    "circuits": "add4.cnf",
    "satlib": "hole6.cnf",
}


def _files() -> dict[str, Path]:
    files = {
        "3-SAT, 100 variables": saved(satisfiable(100, 1)[0]),
        "Rota": saved(encodings.encoded(encodings.rota(5, 6), "totalizer")),
        "Feistel cipher": saved(encodings.feistel(20, 6)),
    }
    for folder, one in FOLDERS.items():
        if path := public_file(f"{folder}/{one}"):
            suffixes = (".cnf", ".cnfp", ".dimacs")
            files |= {
                file.stem: file for file in sorted(path.parent.iterdir()) if file.suffix in suffixes
            }
    return files


def _answer(path: Path, seconds: int, *flags: str) -> tuple[float, dict | None]:
    process = satgrover("solve", path, *flags, "--timeout", seconds, "--seed", 1, "--json")
    return process.seconds, json.loads(process.out) if process.code in (10, 20) else None


def _any_fixed(path: Path) -> str:
    for encoding in Encoding().alternatives(Stage):
        names = ",".join(step.name for step in encoding.passes)
        if _answer(path, FIXED_SECONDS, "--no-auto", "--encoding", names)[1]:
            return names or "none"
    return "no fixed encoding"


def run() -> str:
    files, rows, times = _files(), [], []
    for name, path in files.items():
        seconds, result = _answer(path, AUTO_SECONDS, "--auto")
        if result is None:
            rows.append([name, "no answer", f"{seconds:.0f}", _any_fixed(path)])
            continue
        times.append(seconds)
        if seconds > SHOWN_SECONDS:
            chosen = ", ".join(step["name"] for step in result["encoding"]) or "none"
            rows.append([name, chosen, f"{seconds:.0f}", ""])
    return f"""
`solve --auto --timeout {AUTO_SECONDS}`, as a whole process on the exact sampler,
answered {len(times)} of {len(files)} formulas, in {spread(times, 1)} s. The table has those that
took over {SHOWN_SECONDS} s. Where it gave no answer, each fixed encoding
was tried for {FIXED_SECONDS} s.

{table(("Formula", "Chosen", "Seconds", "Answered by"), rows)}
"""
