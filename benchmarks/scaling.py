"""Time and memory of reading, compiling and proving, as the input grows tenfold."""

from __future__ import annotations

import tempfile
from pathlib import Path

import satgrover as sg
from benchmarks.common import Process, public_file, python, satgrover, table, verdict

READ = "import sys, satgrover; satgrover.read_dimacs(sys.argv[1])"


def row(work: str, process: Process, limit: float | None = None, target: str = "") -> list[str]:
    assert process.code in (0, 10), work
    outcome = verdict(process.seconds <= limit) if limit else ""
    return [work, f"{process.seconds:.2f}", f"{process.peak_mib:.0f}", target, outcome]


def run() -> str:
    with tempfile.TemporaryDirectory() as folder:

        def saved(formula: sg.Formula) -> Path:
            path = Path(folder) / f"{formula.num_variables}.cnf"
            sg.write_dimacs(formula, path)
            return path

        small, large = (saved(sg.random_ksat(m * 100 // 426, m, seed=1)) for m in (10_000, 100_000))
        first = satgrover("compile", small)
        proved = satgrover("compile", public_file("satlib/uf250-02.cnf"), "--prove", "--json")
        assert '"proved": true' in proved.out
        rows = [
            row("`import cirq`, the baseline", python("-c", "import cirq")),
            row("`read_dimacs`, 10,000 clauses (no Cirq)", python("-c", READ, small)),
            row("`read_dimacs`, 100,000 clauses (no Cirq)", python("-c", READ, large)),
            row("`compile`, 10,000 clauses", first, 10, "10 s"),
            row(
                "`compile`, 100,000 clauses",
                satgrover("compile", large),
                15 * first.seconds,
                "15x the above",
            ),
            row("`compile --prove`, uf250-02", proved, 20, "20 s"),
        ]
        for width in (1000, 10_000):
            wide = saved(sg.Formula([range(1, width + 1)]))
            rows.append(
                row(
                    f"`compile --prove`, one clause of {width:,} literals",
                    satgrover("compile", wide, "--prove"),
                )
            )
            rows.append(
                row(
                    f"`sample`, one clause of {width:,} literals",
                    satgrover("sample", wide, "--shots", 10),
                )
            )
    return (
        "Whole processes, one run each, with default options. The formulas of 10,000 and 100,000 "
        "clauses are random 3-SAT at 4.26 clauses a variable. No peak reads below the memory of "
        "the benchmark's own process, about 50 MiB.\n\n"
        + table(["Work", "Seconds", "Peak MiB", "Target", ""], rows)
    )
