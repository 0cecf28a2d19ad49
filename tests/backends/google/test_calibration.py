"""Calibrations as processors report them: other names, missing metrics and holes."""

import math
import statistics

import cirq
import cirq_google as cg
import pytest

import satgrover as sg
from satgrover.backends.google import calibration as names
from satgrover.backends.google.processor import Processor
from satgrover.backends.google.virtual import virtual_processor
from satgrover.cli.main import run
from tests.backends.google.fake_engine import NO_T1, PLACE, as_documented, patch_of_willow

pytestmark = pytest.mark.filterwarnings("ignore::satgrover.errors.SatGroverWarning")

A, B, C = LINE = cirq.GridQubit.rect(1, 3, top=5, left=4)
SPEC, WILLOW = patch_of_willow([5], range(4, 7))
UNUSABLE = [[math.nan], [math.inf], [-0.01], [1.5], ["n/a"], [], None]


def each(*values):
    return {(qubit,): [value] for qubit, value in zip(LINE, values, strict=True)}


def documented():
    return {
        "cz_inferred_gate_error_pauli": {(A, B): [0.003], (C, B): [0.005]},
        "sq_rb_pauli_error": each(0.0002, 0.0003, 0.0005),
        "zero_error": each(0.0, 0.002, 0.004),
        "one_error": each(0.01, 0.02, 0.03),
    }


def processor(metrics, spec=SPEC):
    return Processor("chip", cg.GridDevice.from_proto(spec), cg.Calibration(metrics=metrics))


def test_the_documented_names_are_read_and_their_uncertainties_are_not():
    metrics = documented()
    uncertain = {f"{name}_ERR": {key: [0.5] for key in metrics[name]} for name in metrics}
    chip = processor(metrics | uncertain)
    assert chip.cz_error == {(0, 1): 0.003, (1, 0): 0.003, (1, 2): 0.005, (2, 1): 0.005}
    assert chip.gate_error == [0.0002, 0.0003, 0.0005]
    assert chip.readout_error == pytest.approx([0.005, 0.011, 0.017])
    assert chip.assumptions == (NO_T1,)


def test_a_cycle_is_a_cz_and_two_one_qubit_gates():
    metrics = documented() | {names.CZ_CYCLE: {(A, B): [0.0025], (B, C): [0.0007]}}
    assert processor(metrics).cz_error[0, 1] == 0.003
    del metrics[names.CZ_GATE]
    errors = processor(metrics).cz_error
    assert (errors[0, 1], errors[1, 2]) == pytest.approx((0.002, 0.0007))


def test_the_virtual_machine_is_predicted_by_what_its_noise_model_applies():
    willow = virtual_processor("willow_pink")
    applied = cg.engine.load_device_noise_properties("willow_pink").gate_pauli_errors
    for (a, b), error in willow.cz_error.items():
        pair = willow.qubits[a], willow.qubits[b]
        assert error == applied[cirq.OpIdentifier(cirq.CZPowGate, *pair)]
    assert willow.assumptions == ()


def test_missing_metrics_get_willows_typical_values_and_say_so():
    with pytest.warns(sg.SatGroverWarning) as caught:
        chip = processor({names.CZ_GATE: documented()[names.CZ_GATE]})
    (sentence,) = chip.assumptions
    assert [str(warning.message) for warning in caught] == [sentence]
    assert all(word in sentence for word in ("gate error", "error of 0", "error of 1", "T1"))
    for figure in ("gate_error", "readout_error", "idle_error"):
        median = statistics.median(getattr(virtual_processor("willow_pink"), figure))
        assert getattr(chip, figure) == pytest.approx([median] * 3, rel=0.05)


@pytest.mark.parametrize("value", [*UNUSABLE, [0.0]])
def test_a_qubit_without_a_figure_is_as_bad_as_the_worst(value):
    metrics = documented()
    metrics["sq_rb_pauli_error"] |= {(A,): value, ("readout line",): [0.9], (): [0.9]}
    if value is None:
        del metrics["sq_rb_pauli_error"][A,]
    chip = processor(metrics)
    assert chip.gate_error == [0.0005, 0.0003, 0.0005]
    assert "gate error for q(5, 4)" in chip.assumptions[1]


def test_the_worst_lifetime_is_the_shortest():
    chip = processor(documented() | {names.LIFETIME.names[0]: each(math.nan, 10.0, 20.0)})
    assert chip.idle_error == pytest.approx([1 / 20_000, 1 / 20_000, 1 / 40_000])


def test_a_metric_that_is_nan_throughout_is_missing():
    chip = processor(documented() | {"one_error": each(*[math.nan] * 3)})
    assert chip.readout_error[0] == 0.011 / 2
    assert "readout error of 1" in chip.assumptions[0]


@pytest.mark.parametrize("value", [*UNUSABLE[:-1], [0.0]])
def test_a_coupler_without_a_figure_is_not_used(value):
    metrics = documented()
    metrics[names.CZ_GATE] |= {(A, B): value, (A, C): [0.001], (B, C): [0.001]}
    chip = processor(metrics)
    assert (chip.qubits, chip.cz_error[0, 1]) == ([B, C], 0.005)


def test_missing_gate_times_are_assumed_aloud():
    spec = type(SPEC)()
    spec.CopyFrom(SPEC)
    for gate in spec.valid_gates:
        gate.gate_duration_picos = 0
    chip = processor(dict(WILLOW), spec)
    assert (chip.gate_nanos, chip.cz_nanos) == (25, 42)
    assert "CZ time in nanoseconds (42)" in chip.assumptions[0]


def test_unknown_names_are_listed(cli, fake):
    fake.calibration = cg.Calibration(metrics={f"new_{k}": v for k, v in documented().items()})
    outcome = cli("sample", "--expr", "a & b", *PLACE)
    assert outcome.code == 1
    assert all(f"new_{name}" in outcome.err for name in documented())


@pytest.mark.parametrize("holes", [False, True])
def test_solve_runs_on_a_documented_calibration(fake, capsys, holes):
    assert set(documented()) == {name.removesuffix("_ERR") for name in fake.calibration}
    if holes:
        metrics = {name: dict(values) for name, values in fake.calibration.items()}
        for values in metrics.values():
            values[min(values)] = [math.nan]
        fake.calibration = cg.Calibration(metrics=metrics)
    assert run(["solve", "--expr", "(a | b) & (a | ~b) & (~a | ~b)", *PLACE, "--seed", "1"]) == 10
    out, err = capsys.readouterr()
    assert "v 1 -2 0" in out and fake.executed
    assert err.startswith(f"warning: {NO_T1}\n")
    assert err.count("\n") == (4 if holes else 1)


def test_both_sets_of_names_predict_alike(fake, small_device):
    def fidelity(calibration):
        fake.calibration = calibration
        place = {"backend": "engine", "project": "lab", "processor": "chip", "dry_run": True}
        return sg.sample(sg.Marked(["101"]), iterations=1, **place).device.runs[0].fidelity

    older = small_device[1]
    assert fidelity(as_documented(older)) == pytest.approx(fidelity(older), rel=0.03)
