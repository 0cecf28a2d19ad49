"""T gates, T-depth and magic states, against counts on the Cirq circuit that `compile` emits."""

import cirq
import networkx as nx
import pytest

import satgrover as sg

FORMULA = sg.random_ksat(7, 24, seed=3)
CIRCUIT = sg.parse_expression("((a & b) ^ c) & ((c & d) ^ (a | e)) & ~(b & e)")


def is_t(operation):
    return operation.gate in (cirq.T, cirq.T**-1)


def longest_path(circuit):
    """By a general graph library, with an edge for each qubit and measured bit that gates share."""
    graph, latest = nx.DiGraph(), {}
    for number, operation in enumerate(circuit.all_operations()):
        for wire in (*operation.qubits, *cirq.measurement_keys_touched(operation)):
            graph.add_edge(latest.get(wire, "start"), number, weight=int(is_t(operation)))
            latest[wire] = number
    return nx.dag_longest_path_length(graph)


@pytest.mark.parametrize("erase", ["unitary", "measure"])
@pytest.mark.parametrize(
    ("source", "asked"),
    [(FORMULA, {}), (FORMULA, {"max_qubits": 14}), (FORMULA, {"guide": "sweep"}), (CIRCUIT, {})],
)
def test_the_figures_are_those_of_the_emitted_circuit(source, asked, erase):
    lowering = {"gateset": "clifford-t", "erase": erase}
    call = sg.compile_report(source, **asked, **lowering)
    assert call.t_depth == longest_path(call.circuit)
    whole = sg.compile_report(source, **asked, **lowering, iterations=1)
    operations = list(whole.circuit.all_operations())
    erasures = sum(map(cirq.is_measurement, operations)) - 1
    assert bool(erasures) == (erase == "measure")
    result = sg.estimate(source, **asked, auto=False, erase=erase)
    assert result.t_count_per_query == sum(map(is_t, operations))
    assert result.t_depth_per_query == whole.t_depth == longest_path(whole.circuit)
    assert result.toffolis_per_query == whole.toffolis - erasures
    assert result.logical_qubits == len(whole.circuit.all_qubits())
    gates = sum(not isinstance(operation.gate, cirq.ResetChannel) for operation in operations)
    assert result.gates_per_query == gates - whole.search_qubits - 1


def test_there_is_no_t_depth_before_lowering():
    assert sg.compile_report(FORMULA).t_depth is None


def test_measuring_is_the_default_and_about_halves_the_time():
    asked = {"auto": False, "toffoli_time": 1e-3}
    measured, unitary = (
        sg.estimate(FORMULA, **asked),
        sg.estimate(FORMULA, **asked, erase="unitary"),
    )
    assert measured.seconds == pytest.approx(measured.toffolis * 1e-3)
    assert 0.5 <= measured.seconds / unitary.seconds < 0.6
    assert any("erased by a measurement" in sentence for sentence in measured.assumptions)
    assert any("costs a Toffoli too" in sentence for sentence in unitary.assumptions)


@pytest.mark.long
@pytest.mark.parametrize("erase", ["unitary", "measure"])
def test_compare_counts_as_estimate_does(erase):
    asked = {"auto": False, "erase": erase}
    row = sg.compare(FORMULA, **asked, trials=1, solvers="glucose", seed=1).instances[0].predicted
    design = sg.estimate(FORMULA, **asked)
    for key in ("toffolis_per_query", "t_count_per_query", "t_depth_per_query", "seconds"):
        assert getattr(row, key) == pytest.approx(getattr(design, key))
