from collections import defaultdict
from itertools import product
from xml.etree import ElementTree

import cirq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.image import imread

import satgrover as sg
from satgrover.drawing.gate_by_gate import in_columns
from satgrover.drawing.labels import ancilla_roles
from satgrover.drawing.parts import split, wired
from tests.helpers import INSTANCES, formulas

PARTS = ["clauses", "AND", "kickback", "uncomputation"]


def words(picture):
    return [text.get_text() for text in picture.axes[0].texts]


def svg_words(path):
    return [element.text for element in ElementTree.parse(path).findall(".//{*}text")]


def by_wire(gates):
    order = defaultdict(list)
    for gate in gates:
        for wire in gate.wires:
            order[wire].append(gate.operation)
    return order


def parts_of(oracle):
    return split(wired(oracle.circuit, oracle.qubits), len(oracle.search_qubits))


@settings(max_examples=60)
@given(
    formulas(max_variables=6, max_clauses=14),
    st.sampled_from([("textbook", None), ("compact", None), ("compact", 9), ("shallow", None)]),
)
def test_the_parts_in_their_columns_are_the_same_circuit(formula, choice):
    oracle = sg.compile_oracle(formula, choice[0], max_qubits=choice[1])
    parts = parts_of(oracle)
    drawn = [gate for part in parts for column in in_columns(part) for gate in column]
    assert by_wire(drawn) == by_wire(wired(oracle.circuit, oracle.qubits))
    assert parts.undoing[::-1] == parts.conditions + parts.conjunction


@pytest.mark.parametrize("clauses", [3, 10, 40])
def test_the_textbook_parts_have_the_textbook_toffolis(clauses):
    parts = parts_of(sg.compile_oracle(sg.random_ksat(8, clauses, seed=1), "textbook"))
    toffolis = [sum(len(gate.wires) == 3 for gate in part) for part in parts]
    assert toffolis == [2 * clauses, clauses - 2, 1, 3 * clauses - 2]
    assert len(parts.middle) == 5


def test_no_line_crosses_another_gate_and_a_correction_follows_its_measurement():
    a, b, c, d = qubits = cirq.LineQubit.range(4)
    circuit = cirq.Circuit(cirq.CZ(a, c), cirq.measure(b, key="m"))
    circuit.append(cirq.X(d).with_classical_controls("m"))
    columns = in_columns(wired(circuit, qubits))
    assert [[gate.wires for gate in column] for column in columns] == [[(0, 2)], [(1,)], [(3,)]]


def test_the_command_draws_the_parts_and_names_the_wires(cli, tmp_path):
    path, expression = tmp_path / "c.svg", "(tea | milk) & (!tea | milk) & (tea | !milk)"
    outcome = cli("compile", "--expr", expression, "--oracle", "textbook", "-o", path)
    assert f"wrote {path}" in outcome.out
    assert {"clauses", *PARTS[1:], "tea", "milk"} <= set(svg_words(path))
    first = path.read_bytes()
    cli("compile", "--expr", expression, "--oracle", "textbook", "-o", path)
    assert path.read_bytes() == first
    assert cli("compile", "--marked", "101", "-o", tmp_path / "c.PNG", "--json").json["qubits"] == 3
    assert imread(tmp_path / "c.PNG").std() > 0.05


def test_the_command_draws_the_names_from_a_files_comments(cli, tmp_path):
    (file := tmp_path / "named.cnf").write_text("c 1 rain\nc 2 coat\np cnf 2 2\n-1 2 0\n1 2 0\n")
    cli("compile", file, "--oracle", "textbook", "-o", tmp_path / "c.svg")
    assert {"rain", "coat"} <= set(svg_words(tmp_path / "c.svg"))


def test_a_clause_names_its_ancilla():
    shown = words(sg.plot(sg.compile_oracle([[1, 2, 3], [-1, 2], [-3]], "textbook")))
    named = {text.split("  ")[0] for text in shown if "  a" in text}
    assert {"x1 \u2228 x2 \u2228 x3", "\xacx1 \u2228 x2", "\xacx3", "AND", "kickback"} <= named


@pytest.mark.parametrize("strategy", ["textbook", "compact", "shallow"])
@pytest.mark.parametrize("seed", range(8))
def test_an_ancilla_holds_what_its_label_says(strategy, seed):
    oracle = sg.compile_oracle(sg.random_ksat(6, 12, 2 + seed % 3, seed=seed), strategy)
    parts = split(wired(oracle.circuit, oracle.qubits), 6)
    roles = ancilla_roles(parts, [f"x[{i}]" for i in range(6)])
    spelling = str.maketrans({"\xac": "not ", "\u2228": "or", "\u2227": "and"})
    said = {w: role.translate(spelling) for w, role in roles.items() if "x[" in role}
    assert strategy != "textbook" or len(said) >= len(oracle.problem.clauses)
    for x in product((0, 1), repeat=6):
        bits = [*x, *[0] * len(oracle.ancillas)]
        for _, (*controls, target) in parts.conditions:
            bits[target] ^= all(bits[wire] for wire in controls)
        assert all(bits[wire] == eval(role, {"x": x}) for wire, role in said.items())


def test_a_small_search_shows_every_gate_of_every_iteration():
    oracle = sg.marked_oracle(["101"])
    circuit = sg.grover_circuit(oracle, 2)
    for picture in (sg.plot(oracle, iterations=2), sg.plot(circuit)):
        shown = words(picture)
        assert {"iteration 1", "iteration 2", "measure"} <= set(shown)
        assert 3 + 2 * 6 <= shown.count("H") <= 3 + 2 * 6 + 1  # One may be a heading.
    assert words(sg.plot(sg.diffuser(oracle))).count("H") == 6
    assert "q(2, 3)" in words(sg.plot(cirq.Circuit(cirq.X(cirq.GridQubit(2, 3)))))
    assert "A circuit on 0 qubits" in words(sg.plot(cirq.Circuit()))


def test_a_large_bare_circuit_is_in_blocks():
    oracle = sg.compile_oracle(INSTANCES / "random_50.cnf", "textbook")
    assert {"x50", "1,000 iterations"} <= set(words(sg.plot(sg.grover_circuit(oracle, 1000))))


def test_the_terminal_names_the_wires_and_says_when_the_formula_was_rewritten(cli):
    plain = cli("compile", "--expr", "(rain | sun) & (sun | ~hat)", "--oracle", "textbook").out
    wires = [line.split(":")[0] for line in plain.splitlines() if "\u2500" in line]
    assert wires[:4] == ["rain", "sun", "hat", "a1"] and "simplified" not in plain
    for name in ("tiny", "party"):
        assert "--oracle textbook" in cli("compile", INSTANCES / f"{name}.cnf").out


def test_a_long_oracle_is_folded_and_a_huge_one_is_in_blocks():
    folded = words(sg.plot(sg.compile_oracle(INSTANCES / "random_10.cnf")))
    assert folded.count("x1") > 1 and any(text.startswith("2 of ") for text in folded)
    huge = sg.plot(sg.compile_oracle(sg.random_ksat(300, 1000, seed=1), "textbook"))
    assert {*PARTS, "2,000 Toffolis", "998 Toffolis", "x300"} <= set(words(huge))
    assert max(huge.get_size_inches()) < 12


def test_a_guided_oracle_shows_its_guide_and_coins():
    shown = words(sg.plot(sg.compile_oracle(INSTANCES / "random_20.cnf", guide="sweep")))
    assert "guide sweep" in shown[0]
    assert {"guide and clauses", "coin(x1)", "1 gate", *PARTS[2:]} <= set(shown)


def test_the_whole_search_is_drawn_at_any_length(cli, tmp_path):
    cli("compile", INSTANCES / "party.cnf", "--iterations", 3, "-o", tmp_path / "s.svg")
    expected = {"H", "oracle", "diffuser", "iteration 3", "measure"}
    assert expected <= set(svg_words(tmp_path / "s.svg"))
    long = sg.compile_report(INSTANCES / "party.cnf", iterations=10**6, output=tmp_path / "l.svg")
    assert "1,000,000 iterations" in svg_words(tmp_path / "l.svg")
    assert long.iterations is None and "costs are of one call" in long.notes[-1]
    oracle = sg.marked_oracle(["10110"])
    assert "1.000e+30 iterations" in words(sg.plot(oracle, iterations=10**30))
    assert "oracle" not in words(sg.plot(oracle, iterations=0))
    with pytest.raises(sg.ArgumentError, match="needs an Oracle"):
        sg.plot(sg.trace(oracle), iterations=1)


def test_a_lowered_oracle_shows_the_gates_that_were_counted(tmp_path):
    path = tmp_path / "t.svg"
    result = sg.compile_report(INSTANCES / "tiny.cnf", "textbook", erase="measure", output=path)
    shown = svg_words(path)
    assert shown.count("T") + shown.count("T\u2020") == result.t_count
    assert sum(text.startswith("Z if e") for text in shown) == result.measurements
    sg.compile_report(INSTANCES / "random_50.cnf", "textbook", gateset="clifford-t", output=path)
    assert any("before lowering" in text for text in svg_words(path))


@pytest.mark.parametrize("clauses", [[], [[]], [[1], [-1]]])
def test_an_oracle_of_few_or_no_gates_can_be_drawn(clauses, tmp_path):
    sg.compile_report(clauses, output=tmp_path / "c.svg")
    assert "compact oracle" in svg_words(tmp_path / "c.svg")[0]


def test_any_gate_and_any_name_can_be_drawn():
    a, b = cirq.NamedQubit("$\\oops$\n"), cirq.GridQubit(2, 3)
    nested = cirq.CircuitOperation(cirq.FrozenCircuit(cirq.CZ(a, b)))
    circuit = cirq.Circuit(cirq.CZ(a, b) ** 0.5, nested, cirq.global_phase_operation(-1))
    picture = sg.plot(sg.Oracle(circuit, [a, b]))
    assert {"$\\oops$\\n", "q(2, 3)", "Z^0.5", "subcircuit"} <= set(words(picture))
    assert picture._repr_png_().startswith(b"\x89PNG")


def test_the_terminal_says_how_to_get_what_it_leaves_out(cli):
    assert "--output circuit.svg" in cli("compile", INSTANCES / "random_10.cnf").out
    assert "--output" not in cli("compile", INSTANCES / "tiny.cnf").out
    explained = cli("explain", "--marked", "10110").out
    assert "--output steps.png" in explained and "<- first peak" in explained
