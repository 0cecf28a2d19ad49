"""How a processor's figures are printed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from satgrover.support.text.strings import counted, printable, short_count

if TYPE_CHECKING:
    from satgrover.run.commands.sample import SampleResult
    from satgrover.run.results.device import DeviceReport, DeviceRun


def processor_lines(device: DeviceReport) -> Iterator[str]:
    """Where the circuits run, and where that is recorded."""
    if device.snapshot is None:
        yield f"virtual processor {device.processor}, with noise from its calibration"
    else:
        yield printable(
            f"processor {device.processor}, configuration {device.device_config}, "
            f"snapshot {device.snapshot}"
        )
    if device.journal:
        yield printable(f"journal {device.journal}")


def circuit_line(run: DeviceRun) -> str:
    """A routed circuit's size."""
    if run.fidelity is None:
        return "the journal does not give this circuit's size"
    return (
        f"{counted(run.two_qubit_gates, 'CZ gate')} on {counted(run.qubits, 'physical qubit')}, "
        f"{run.microseconds:.2f} microseconds, predicted fidelity {run.fidelity:.2g}"
    )


def theory_lines(run: DeviceRun | SampleResult) -> list[str]:
    """The rates that come from a classical count, as far as they are known."""
    rates = (
        ("predicted", run.predicted_success, ".4f"),
        ("ideal", run.ideal_success, ".4f"),
        ("guessing", run.guessing_rate, ".4g"),
    )
    known = [f"{name} {rate:{form}}" for name, rate, form in rates if rate is not None]
    return [f"from a classical count: {', '.join(known)}"] if known else []


def round_lines(device: DeviceReport) -> Iterator[str]:
    """Each round's circuit, with the measured rate beside what luck alone would give."""
    for index, run in enumerate(device.runs, 1):
        shots = counted(run.shots, "shot")
        yield f"round {index}: t = {short_count(run.iterations)}, {shots}; {circuit_line(run)}"
        rates = [] if run.success_rate is None else [f"measured success {run.success_rate:.4f}"]
        rates += theory_lines(run)
        if rates:
            yield "  " + "; ".join(rates)
    if device.dry_run:
        yield f"would send at most {dry_run_total(device)}"


def dry_run_total(device: DeviceReport) -> str:
    """The jobs and shots of a dry run."""
    shots = sum(run.shots for run in device.runs)
    return f"{counted(len(device.runs), 'job')} with {counted(shots, 'shot')}"
