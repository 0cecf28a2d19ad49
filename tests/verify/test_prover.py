import random

import cirq
import numpy as np
import pytest

import satgrover as sg
from tests.helpers import INSTANCES, oracle_diagonal
from tests.oracle.cases import mixed_formula, signs

FORMULA = mixed_formula(random.Random(3), 6, 7, widths=(2, 3, 3, 4))


def mutations(oracle):
    """Each gate in turn dropped, moved to another qubit, or followed by a stray one."""
    operations, rng = list(oracle.circuit.all_operations()), random.Random(0)
    for index, op in enumerate(operations):
        if op.gate == cirq.H:
            continue
        # The last textbook ancilla is the |-> qubit, which the reference cannot take as a control.
        others = [q for q in oracle.qubits[:-1] if q not in op.qubits]
        moved = op.with_qubits(rng.choice(others), *op.qubits[1:])
        stray = rng.choice([cirq.Z, cirq.S, cirq.X])(rng.choice(others))
        for replacement in ([], [moved], [op, stray]):
            changed = operations[:index] + replacement + operations[index + 1 :]
            yield sg.Oracle(cirq.Circuit(changed), oracle.search_qubits)


def is_right(oracle):
    try:
        return np.allclose(oracle_diagonal(oracle), signs(FORMULA))
    except AssertionError:
        return False


@pytest.mark.parametrize(
    ("strategy", "budget"), [("textbook", None), ("compact", None), ("compact", 10)]
)
def test_the_prover_catches_exactly_the_mutations_that_change_the_function(strategy, budget):
    mutants = list(mutations(sg.compile_oracle(FORMULA, strategy, max_qubits=budget)))
    verdicts = [sg.prove_oracle(mutant, FORMULA) for mutant in mutants]
    assert [verdict.proved for verdict in verdicts] == [is_right(mutant) for mutant in mutants]
    assert sum(not verdict for verdict in verdicts) > 50
    assert all(len(verdict.counterexample) == 6 for verdict in verdicts if not verdict)


def test_a_users_own_oracle():
    a, b, c = (cirq.NamedQubit(name) for name in "abc")
    circuit = cirq.Circuit(
        cirq.H(c), cirq.X(c).controlled_by(a, b, control_values=[1, 0]), cirq.H(c)
    )
    oracle = sg.Oracle(circuit, [a, b, c])
    assert sg.prove_oracle(oracle, [[1], [-2], [3]]).proved is True
    wrong = sg.prove_oracle(oracle, sg.Formula([[1], [-2]], 3))
    assert (wrong.proved, wrong.counterexample) == (False, "100")
    assert "misses a model" in wrong.reason


@pytest.mark.parametrize("factor", [-1, 1j])
def test_a_wrong_global_phase_is_wrong(factor):
    oracle = sg.compile_oracle(FORMULA)
    shifted = oracle.circuit + cirq.global_phase_operation(factor)
    assert sg.prove_oracle(sg.Oracle(shifted, oracle.search_qubits), FORMULA).proved is False


def test_a_dirty_ancilla_is_named_with_its_input():
    x, y, spare = cirq.LineQubit.range(3)
    oracle = sg.Oracle(cirq.Circuit(cirq.TOFFOLI(x, y, spare), cirq.Z(spare)), [x, y])
    proof = sg.prove_oracle(oracle, [[1], [2]])
    assert (proof.proved, proof.counterexample) == (False, "11")
    assert "q(2)" in proof.reason


def test_a_time_out_proves_nothing():
    formula = sg.read_dimacs(INSTANCES / "random_20.cnf")
    proof = sg.prove_oracle(sg.compile_oracle(formula, "textbook"), formula, timeout=1e-9)
    assert proof.proved is None
    assert not proof


def test_a_reduced_oracle_does_not_pass_for_a_formula_with_more_models():
    oracle = sg.compile_oracle([[1], [2, 3]], reduce=True)
    assert sg.prove_oracle(oracle, [[1], [2, 3]]).proved is True
    assert "lost" in sg.prove_oracle(oracle, [[2, 3]]).reason


def test_what_cannot_be_proved_is_an_error():
    lowered = sg.compile_report(FORMULA, gateset="clifford-t").circuit
    with pytest.raises(sg.UnsupportedCircuitError, match="Toffoli-level"):
        sg.prove_oracle(sg.Oracle(lowered, cirq.LineQubit.range(6)), FORMULA)
    with pytest.raises(sg.ArgumentError, match="one to one"):
        sg.prove_oracle(sg.compile_oracle(FORMULA), [[1, 2]])


def test_expressions_and_marked_strings_are_proved():
    expression = sg.parse_expression("(a ^ b) & (c -> !a) | d & !b")
    for strategy in ("textbook", "compact", "shallow"):
        assert sg.prove_oracle(sg.compile_oracle(expression, strategy), expression)
    oracle = sg.marked_oracle(["01010", "11100"])
    assert sg.prove_oracle(oracle, sg.Marked(["11100", "01010"]))
    assert sg.prove_oracle(oracle, sg.Marked(["11100"])).counterexample == "01010"


def test_an_oracle_is_held_against_the_function_and_not_its_own_auxiliary_gates():
    parse = sg.parse_expression
    for written, rewritten in [("(a|b)|c", "a|(b|c)"), ("a^b", "a<->!b")]:
        assert sg.prove_oracle(sg.compile_oracle(parse(written)), parse(rewritten))
    oracle = sg.compile_oracle(sg.Marked(["01", "10"]), "compact")
    assert sg.prove_oracle(oracle, sg.Marked(["10", "01"]))
    with pytest.raises(sg.ArgumentError, match="one to one"):
        sg.prove_oracle(sg.compile_oracle([[1], [2], [3]], reduce=True), parse("a & b"))
    with pytest.raises(sg.ArgumentError, match="same order"):
        sg.prove_oracle(sg.compile_oracle(parse("a & !b")), parse("b & !a"))


@pytest.mark.parametrize("exponents", [[1 / 3] * 3, [0.1, 0.9], [0.25] * 4])
def test_fractional_phases_that_add_up_to_a_sign(exponents):
    qubits = cirq.LineQubit.range(2)
    oracle = sg.Oracle(cirq.Circuit(cirq.CZ(*qubits) ** e for e in exponents), qubits)
    assert sg.prove_oracle(oracle, [[1], [2]]).proved is True
