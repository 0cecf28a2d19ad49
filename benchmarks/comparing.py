"""`compare` on a large batch and on a large formula."""

from __future__ import annotations

import json
import statistics
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psutil

from benchmarks.common import satgrover, spread, table
from benchmarks.formulas import satisfiable, saved

BATCH = "--random-ksat 3 --sizes 20 --ratio 4.55 --trials 10 --seed 1 --no-auto"
FORMULAS, SUBSET, PAIRS = 400, 60, 5


def run() -> str:
    rows = [*_batch(), _two_workers(), _past_the_simulator()]
    return f"""
The batch is `satgrover compare {BATCH} --per-size {FORMULAS} --jobs 2 --output DIR`: random
formulas of 20 variables and 91 clauses. Times are those of the whole command. Memory is the
resident size of all its processes together, as the median over the second and over the last tenth
of the time that the workers run. One worker is set against two on the first {SUBSET} formulas,
without a report, in {PAIRS} pairs of runs: the median, and the range.

{table(("Measure", "Result"), rows)}
"""


def _batch() -> list[tuple[str, ...]]:
    with tempfile.TemporaryDirectory() as folder, _memory_samples() as samples:
        seconds, result = _compare(*BATCH.split(), "--per-size", FORMULAS, "-j", 2, "-o", folder)
    searched = sum(row["measured"]["grover"] is not None for row in result["instances"])
    # The workers are gone while the report is drawn, which would hide what they had grown by.
    usual = statistics.mode(map(len, samples))
    mib = [sum(sizes) for sizes in samples if len(sizes) >= usual]
    tenth, fit = len(mib) // 10, result["query_slope"]
    early, late = statistics.median(mib[tenth : 2 * tenth]), statistics.median(mib[-tenth:])
    return [
        (
            f"{searched:,} formulas, 10 trials each, two workers",
            f"{seconds:.0f} s",
        ),
        (
            "Memory, early and late",
            f"{early:.0f} and {late:.0f} MiB",
        ),
        (
            f"Slope of log queries against log(N/s) (theory: 0.5), {fit['formulas']} formulas",
            f"{fit['slope']:.3f} ({fit['low']:.3f} to {fit['high']:.3f})",
        ),
    ]


def _two_workers() -> tuple[str, ...]:
    def seconds(workers: int) -> float:
        return _compare(*BATCH.split(), "--per-size", SUBSET, "-j", workers)[0]

    gains = [seconds(1) / seconds(2) for _ in range(PAIRS)]
    return "Two workers against one, times as fast", spread(gains)


def _past_the_simulator() -> tuple[str, ...]:
    seconds, result = _compare(saved(satisfiable(250, 1)[0]), "--seed", 1, "--no-auto")
    (row,) = result["instances"]
    predicted = row["predicted"]
    prediction = f"{predicted['seconds']:.1e} s predicted ({predicted['basis']})"
    return (
        "One satisfiable formula of 250 variables and 1,065 clauses",
        f"{row['status']}, and {prediction}, in {seconds:.0f} s",
    )


def _compare(*arguments: object) -> tuple[float, dict[str, Any]]:
    process = satgrover("compare", *arguments, "--json")
    if process.code:
        raise SystemExit(f"satgrover compare exited with {process.code} on {arguments}")
    return process.seconds, json.loads(process.out)


@contextmanager
def _memory_samples() -> Iterator[list[list[float]]]:
    """The MiB that each process started in the block holds, twice a second."""
    samples: list[list[float]] = []
    done, earlier = threading.Event(), set(psutil.Process().children(recursive=True))

    def watch() -> None:
        while not done.wait(0.5):
            with suppress(psutil.Error):
                ours = set(psutil.Process().children(recursive=True)) - earlier
                samples.append([child.memory_info().rss / 2**20 for child in ours])

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield samples
    finally:
        done.set()
        watcher.join()
