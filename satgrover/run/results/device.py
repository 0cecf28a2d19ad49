"""What results say about a run on a processor or its virtual machine."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class DeviceRun:
    """One circuit on a processor. The last three rates are None if the count is out of reach.

    For a job from a version 1 journal that today's compiler would not make, the figures are None,
    and the iterations may be.

    Attributes:
        iterations: Grover iterations in the circuit.
        shots: How often it was run, or would be.
        qubits: The physical qubits that it touches.
        two_qubit_gates: Its CZ gates, after routing.
        microseconds: Its length before the measurement.
        fidelity: The chance that a shot meets no error, predicted from the calibration.
        job: The id of its Engine job.
        success_rate: The share of the shots that PySAT accepted. None in a dry run.
        predicted_success: `ideal_success` and `guessing_rate`, mixed by the fidelity.
        ideal_success: The share without noise, from a classical count.
        guessing_rate: The share for a uniform guess, from the same count.
    """

    iterations: int | None
    shots: int
    qubits: int | None
    two_qubit_gates: int | None
    microseconds: float | None
    fidelity: float | None
    job: str | None
    success_rate: float | None
    predicted_success: float | None
    ideal_success: float | None
    guessing_rate: float | None


@dataclass(frozen=True)
class DeviceReport:
    """The processor and what ran on it.

    Attributes:
        processor: Its id.
        device_config: On the Engine, the configuration's name.
        snapshot: On the Engine, the snapshot that gave the device and calibration and ran the jobs.
        journal: On the Engine, the path of the journal. None in a dry run.
        dry_run: Whether `runs` lists what would be run, and nothing was.
        max_iterations: The cap that noise and the device's length limit put on a round.
        runs: One entry for each round.
    """

    processor: str
    device_config: str | None
    snapshot: str | None
    journal: str | None
    dry_run: bool
    max_iterations: int | None
    runs: list[DeviceRun]
