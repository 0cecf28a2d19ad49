"""Narrow oracles, run on every input by code that the compiler and the prover have no part in."""

import random
import re
import runpy
from functools import reduce
from itertools import accumulate, chain, count
from operator import and_
from pathlib import Path

import cirq
import numpy as np
import pytest

import satgrover as sg
from benchmarks import cipher_circuits
from satgrover.gates.controlled import shallow_phase
from satgrover.gates.emit import to_circuit
from satgrover.gates.lowering import lower_clifford_t, lower_pairs
from satgrover.gates.steps import Control, toffoli_count
from satgrover.oracle import budget
from satgrover.oracle.compiler import compile_problem
from satgrover.oracle.network import designs
from satgrover.oracle.network.checkpoints import Checkpoints
from satgrover.oracle.network.circuits import marking
from satgrover.oracle.network.fitting import checkpointed
from satgrover.oracle.network.liveness import Liveness
from satgrover.oracle.network.nodes import network_of
from satgrover.oracle.network.ordering import as_given, by_chains, by_layers, by_rounds
from satgrover.oracle.network.program import Program, Update
from satgrover.oracle.network.strand import find_strand
from satgrover.oracle.network.synthesis import Synthesis
from satgrover.oracle.oracle import Oracle, on_line
from satgrover.problem.builder import Builder
from satgrover.problem.problem import Problem
from tests.helpers import FUZZ, oracle_diagonal
from tests.oracle.cases import problem_signs, random_problem, value_of

BOX = 3


def random_cipher(seed, boxes=2, rounds=8):
    """A key search with random S-boxes, a mixing layer, and a key schedule that uses one too."""
    rng, size = random.Random(seed), BOX * boxes
    built = Builder(size)

    def substituted(bits):
        level = list(bits)
        for _ in range(4):
            pairs = zip(level, level[1:] + level[:1], strict=True)
            level = [built.all_of(a, -built.parity(b, rng.choice(bits))) for a, b in pairs]
            level = list(map(built.parity, level, bits))
        return level

    key = list(range(1, size + 1))
    state = [rng.choice((bit, -bit)) for bit in rng.sample(key, size)]
    for _ in range(rounds):
        boxed = [bit for i in range(0, size, BOX) for bit in substituted(state[i : i + BOX])]
        added = substituted(key[-BOX:])
        key = [*key[-BOX:], *map(built.parity, key, added), *key[BOX:-BOX]]
        state = [built.parity(boxed[i], boxed[i - BOX - 1], key[i]) for i in range(size)]
    holds = value_of(built.gates, [rng.random() < 0.5 for _ in range(size)])
    clauses = tuple((bit if holds(bit) else -bit,) for bit in state)
    return Problem(size, tuple(built.gates), clauses, ())


def network(problem):
    return network_of(problem, lambda _, form_of: [form_of(c[0]) for c in problem.clauses])


def in_blocks(problem, find):
    blocks = find(net := network(problem))
    cuts = list(accumulate(map(len, blocks)))
    return Synthesis(net, list(chain(*blocks)), cuts).conjunction()


@pytest.mark.long
@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("seed", range(FUZZ))
def test_a_random_cipher_restores_every_qubit_at_every_width(seed, large, monkeypatch):
    if large:
        monkeypatch.setattr(designs, "_MOST_NODES_TO_TRY_ALL", 0)
    problem = cipher_circuits.in_random_order(random_cipher(seed + 100 * large, rounds=5), seed)
    default, least = compile_problem(problem, "compact"), budget.least_qubits(problem)
    expected, costs = problem_signs(problem), []
    assert -1 in expected
    assert least < default.width * 0.7
    for qubits in np.geomspace(least, 3 * default.width, 5).round().astype(int).tolist():
        oracle = compile_problem(problem, "compact", qubits)
        assert oracle.width <= qubits
        np.testing.assert_allclose(oracle_diagonal(oracle), expected, atol=1e-12)
        costs.append(toffoli_count(oracle.steps()))
    assert costs[0] > costs[1] > costs[-1] == toffoli_count(default.steps())


def keyed_program(rng, size, rounds):
    """Each round updates the key in place through scratch, and takes wires for a new state."""
    key = state = list(range(1, size + 1))
    updates, unused = [], count(size + 1)
    for _ in range(rounds):
        (a, b, c, d), scratch = rng.sample(key, 4), next(unused)
        product = Update((scratch,), (a,), (b,), (True, False), 1)
        updates += [
            product,
            Update((c,), (scratch,), (d,), (False, False)),
            product._replace(taken=-1),
        ]
        old, state = state, [next(unused) for _ in range(size)]
        for i, wire in enumerate(state):
            updates.append(Update((wire,), (old[i - 1],), (old[i - 2],), (False, True), 1))
            updates.append(Update((wire,), tuple({old[i], rng.choice(key)})))
    return Program(size, updates, [Control(state[0]), Control(state[1]), Control(key[0], False)])


@pytest.mark.parametrize("seed", range(3 * FUZZ))
def test_checkpoints_that_rerun_a_key_schedule_are_narrower_and_keep_the_function(seed):
    program = keyed_program(random.Random(seed), 6, 16)

    def signs(program):
        return oracle_diagonal(Oracle(*on_line(marking(program, None, 1), 6)))

    points = Checkpoints(program, find_strand(program))
    assert points.strand.wires >= set(range(1, 7))
    assert len(set(signs(program))) == 2
    for qubits in (90, 55, 40):
        found = checkpointed([points], qubits)
        assert found.width() <= qubits
        np.testing.assert_allclose(signs(found), signs(program), atol=1e-12)
    assert checkpointed([Checkpoints(program)], 40, to_beat=found) is None


@pytest.mark.slow
def test_aes_on_900_qubits_marks_its_key_and_no_other_of_a_thousand():
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "aes_key.py"))
    oracle = sg.compile_oracle(example["opens"], max_qubits=900)
    assert oracle.width <= 900
    rng, everywhere, marked = random.Random(0), 2**1000 - 1, 0
    places = [int(re.search(r"(\d+)\]?$", name)[1]) for name in oracle.problem.bit_names]
    start = [rng.getrandbits(999) << 1 | example["SECRET"] >> place & 1 for place in places]
    start += [0] * len(oracle.ancillas)
    values = list(start)
    for kind, wires, _ in oracle.steps():
        active = reduce(and_, (values[w] for w in wires[: len(wires) - (kind == "x")]), everywhere)
        if kind == "x":
            values[wires[-1]] ^= active
        else:
            marked ^= active
    assert (values, marked) == (start, 1)


@pytest.mark.parametrize("seed", range(4 * FUZZ))
def test_measured_erasure_keeps_the_phase_under_a_budget(seed):
    rng, measured = random.Random(seed), 0
    while measured < 25:
        problem = random_problem(rng)
        size, qubits = problem.num_search, budget.least_qubits(problem) + rng.randint(0, 3)
        if qubits > 11:
            continue
        steps = compile_problem(problem, "compact", qubits).steps()
        lowered = lower_clifford_t(steps, range(size, qubits), erase_by_measuring=True)
        measured += sum(step.kind == "erase" for step in lowered)
        line = cirq.LineQubit.range(qubits)
        circuit = cirq.Circuit(cirq.H.on_each(line[:size]), to_circuit(lowered, line))
        state = cirq.Simulator(seed=seed).simulate(circuit, qubit_order=line).final_state_vector
        register = state.reshape(2**size, -1)[:, 0] * 2 ** (size / 2)
        np.testing.assert_allclose(register, problem_signs(problem), atol=1e-3)


def test_every_and_that_leaves_its_wire_clean_is_erased_by_measuring():
    problem = random_cipher(1, boxes=4)
    program = in_blocks(problem, by_rounds)
    steps = marking(program, None, 1)
    lowered = lower_pairs(steps, range(problem.num_search, 1000), erase_by_measuring=True)
    on_clean_wires = sum(bool(update.right and update.taken) for update in program.updates)
    assert any(update.taken < 0 for update in program.updates)
    assert sum(step.kind == "erase" for step in lowered) >= on_clean_wires


@pytest.mark.parametrize("seed", range(5 * FUZZ))
def test_no_narrower_oracle_has_as_few_toffolis_as_the_default(seed):
    problem = random_cipher(seed, rounds=3)
    default = compile_problem(problem, "compact")
    narrower = compile_problem(problem, "compact", default.width - 1)
    assert toffoli_count(narrower.steps()) > toffoli_count(default.steps())


def test_a_refusal_names_a_budget_within_a_tenth_of_the_least(monkeypatch):
    monkeypatch.setattr(budget, "_MOST_GATES_FOR_AN_EXACT_LEAST", 0)
    problem = random_cipher(7, boxes=4, rounds=5)
    with pytest.raises(sg.LimitError, match="a budget that works") as refusal:
        compile_problem(problem, "compact", 14)
    named = int(re.search(r"max_qubits=(\d+)", str(refusal.value))[1])
    assert compile_problem(problem, "compact", named).width <= named
    with pytest.raises(sg.LimitError):
        compile_problem(problem, "compact", int(named / 1.1))


def test_the_order_of_the_gates_hardly_changes_the_width_of_blocks():
    problem = random_cipher(3, boxes=16)
    shuffled = cipher_circuits.in_random_order(problem)
    tidy, mixed = (in_blocks(p, by_rounds).width() for p in (problem, shuffled))
    assert mixed <= 1.1 * tidy
    assert mixed < in_blocks(shuffled, by_layers).width() / 2


def test_an_adder_overwrites_its_operand_and_erases_its_carries():
    search = cipher_circuits.key_search(cipher_circuits.speck, 64, 5, [0x6574_694C])
    problem = cipher_circuits.in_random_order(sg.compile_oracle(search, "textbook").problem)
    assert in_blocks(problem, by_chains).width() <= 64 + 32 + 16


def test_the_ciphers_of_the_benchmark_give_their_designers_test_vectors():
    assert cipher_circuits.speck(0x1918_1110_0908_0100, 0x6574_694C) == 0xA868_42F2
    assert cipher_circuits.present(0, 0) == 0x5579_C138_7B22_8445


@pytest.mark.parametrize("seed", range(3 * FUZZ))
def test_live_ranks_are_those_of_plain_elimination(seed):
    net = network(random_cipher(seed, rounds=2))
    order = as_given(net)
    vectors = {}
    for node in range(1, net.size):
        vectors[node] = 0 if node in net.sums else 1 << node
        for term in net.sums.get(node, ()):
            vectors[node] ^= vectors[term]
    for place, rank in enumerate(Liveness(net, order).ranks):
        unknown = sum(1 << node for node in order[place:])
        read = [*map(abs, net.outputs), *chain(*map(net.reads, order[place:]))]
        basis = []
        for vector in (vectors[node] & ~unknown for node in read):
            for row in basis:
                vector = min(vector, vector ^ row)
            basis += [vector] * bool(vector)
        assert rank == len(basis)


@pytest.mark.parametrize("clean", [1, 2, 5])
@pytest.mark.parametrize("size", [4, 5, 7, 10, 13])
def test_a_shallow_phase_marks_one_string(size, clean):
    controls = [Control(wire, wire % 3 > 0) for wire in range(size)]
    steps = shallow_phase(controls, range(size, size + clean))
    marked = int("".join(str(int(control.value)) for control in controls), 2)
    signs = oracle_diagonal(Oracle(*on_line(steps, size)))
    assert np.flatnonzero(np.isclose(signs, -1)).tolist() == [marked]
    assert toffoli_count(steps) == 2 * (size - 3) + 1
