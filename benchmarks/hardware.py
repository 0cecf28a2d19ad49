"""Success rates on the virtual machine, beside the stock Cirq pipeline, and how far they reach."""

from __future__ import annotations

import json
from collections.abc import Iterator
from functools import partial
from itertools import count, islice
from statistics import median
from typing import Any, NamedTuple

import cirq
import cirq_google
import numpy as np

import satgrover as sg
from benchmarks.common import ROOT, public_file, satgrover, table
from benchmarks.formulas import has_model, saved
from satgrover.backends.google.noise import density, trajectories
from satgrover.backends.google.noise.channels import fuse
from satgrover.backends.google.virtual import noisy_operations, virtual_processor

PROCESSOR, SHOTS, SEED = "willow_pink", 4000, 1
STOCK_SHOTS, STOCK_MOST_QUBITS = 1000, 14
CLAUSES_PER_VARIABLE, FORMULAS_PER_SIZE = 4.26, 3
MOST_SEEDS, MOST_SIMULATED_QUBITS = 2000, 17


class Case(NamedTuple):
    name: str
    formula: sg.Formula
    oracle: str
    iterations: tuple[int, ...]


class Reach(NamedTuple):
    """One iteration on a random formula. The rate is only predicted unless `simulated`."""

    rate: float
    guessing: float
    czs: int
    fixed: int
    simulated: bool

    @property
    def gain(self) -> float:
        return self.rate / self.guessing

    @property
    def fair_gain(self) -> float:
        """Against a guesser who is given the values that the compiler fixed."""
        return self.gain / 2**self.fixed

    def __str__(self) -> str:
        rates = f"{self.rate:.3f} against {self.guessing:.3f}"
        text = f"{self.gain:.1f}x ({rates}, {self.czs} CZ)"
        text += f"; {self.fixed} fixed: {self.fair_gain:.2f}x" if self.fixed else ""
        return text if self.simulated else f"predicted: {text}"


def cases() -> list[Case]:
    two = sg.Formula([[1, 2], [-1, 2], [1, -2]])
    three = sg.Formula([*two.clauses, [-2, 3]])
    dirty = sg.read_dimacs(ROOT / "tests" / "traps" / "dirty_ancillas.cnf")
    chosen = [
        Case("(1 2)(-1 2)(1 -2)", two, "textbook", (1,)),
        Case("(1 2)(-1 2)(1 -2)(-2 3)", three, "textbook", (1,)),
        Case("(1 2)(-1 2)(1 -2)(-2 3)", three, "auto", (1,)),
        Case("dirty_ancillas", dirty, "textbook", (1, 2)),
        Case("dirty_ancillas", dirty, "auto", (2, 3)),
    ]
    if file := public_file("wild/qiskit_textbook_3sat.dimacs"):
        chosen += [Case(file.stem, sg.read_dimacs(file), s, (1,)) for s in ("textbook", "auto")]
    return chosen


def sample_command(case: Case, iterations: int) -> dict[str, Any]:
    process = satgrover(
        *("sample", saved(case.formula), "--backend", "qvm", "--processor", PROCESSOR, "--json"),
        *("--oracle", case.oracle, "--iterations", iterations),
        *("--shots", SHOTS, "--seed", SEED),
    )
    return {**json.loads(process.out), "seconds": process.seconds}


def stock(formula: sg.Formula, strategy: str, iterations: int) -> str:
    """Decompose, `RouteCQC`, `CZTargetGateset`, and then the same noise model."""
    oracle = sg.compile_oracle(formula, strategy)
    logical = sg.grover_circuit(oracle, iterations, measure=False)
    flat = cirq.unroll_circuit_op(logical, deep=True, tags_to_check=None)
    pairs = cirq.Circuit(cirq.decompose(flat, keep=lambda op: len(op.qubits) <= 2))
    device = virtual_processor(PROCESSOR).device
    routed, placed, moved = cirq.RouteCQC(device.metadata.nx_graph).route_circuit(pairs)
    measured = [moved[placed[qubit]] for qubit in oracle.search_qubits]
    native = cirq.optimize_for_target_gateset(routed, gateset=cirq.CZTargetGateset())
    circuit = cirq.FrozenCircuit(*native, cirq.Moment(cirq.measure(*measured, key="x")))
    device.validate_circuit(circuit)
    fused = fuse(noisy_operations(PROCESSOR, circuit), measured)
    rng = np.random.default_rng(SEED)
    if fused.width <= 10:
        chances = density.outcome_probabilities(fused)
        outcomes = rng.choice(len(chances), SHOTS, p=chances)
    else:
        shots = STOCK_SHOTS if fused.width <= STOCK_MOST_QUBITS else STOCK_SHOTS // 5
        outcomes = trajectories.sample_outcomes(fused, shots, rng)
    hits = 0
    for outcome in outcomes:
        bits = cirq.big_endian_int_to_bits(int(outcome), bit_count=len(measured))
        model = {(c + 1) * (1 if bit else -1) for c, bit in zip(fused.columns, bits, strict=True)}
        hits += all(model.intersection(clause) for clause in formula.clauses)
    czs = sum(op.gate == cirq.CZ for op in circuit.all_operations())
    fewer = "" if len(outcomes) == SHOTS else f", {len(outcomes):,} shots"
    return f"{hits / len(outcomes):.2f} ({czs} CZ{fewer})"


def rate_rows() -> Iterator[list[object]]:
    for case in cases():
        runs = [sample_command(case, iterations) for iterations in case.iterations]
        best = max(runs, key=lambda run: run["success_rate"])
        rate, seconds = best["success_rate"], best["seconds"]
        yield [
            case.name,
            f"`{case.oracle}`",
            f"{best['fixed_by_compiler']} of {best['search_qubits']}",
            best["iterations"],
            f"{best['guessing_rate']:.3f}",
            f"{best['ideal_success']:.2f}",
            stock(case.formula, best["oracle"], best["iterations"]),
            f"**{rate:.2f}** ({best['two_qubit_gates']} CZ)",
            f"{best['predicted_success']:.2f}",
            f"{seconds:.1f}",
        ]


def satisfiable_formulas(variables: int, all_open: bool) -> Iterator[sg.Formula]:
    for seed in range(1, MOST_SEEDS + 1):
        formula = sg.random_ksat(variables, round(CLAUSES_PER_VARIABLE * variables), seed=seed)
        if all_open and sg.compile_oracle(formula).fixed_by_compiler:
            continue
        if has_model(formula):
            yield formula


def one_iteration(formula: sg.Formula) -> Reach | None:
    sample = partial(sg.sample, formula, 1, SHOTS, backend="qvm", processor=PROCESSOR, seed=SEED)
    try:
        plan = sample(dry_run=True)
    except sg.LimitError:
        return None
    (run,) = plan.device.runs
    simulated = run.qubits <= MOST_SIMULATED_QUBITS
    rate = sample().success_rate if simulated else run.predicted_success
    return Reach(rate, run.guessing_rate, run.two_qubit_gates, plan.fixed_by_compiler, simulated)


def most_gain_twofold(row: list[Reach | None]) -> bool:
    return median(cell.gain if cell and cell.simulated else 0.0 for cell in row) >= 2


def reach(all_open: bool) -> dict[int, list[Reach | None]]:
    """The results by size, up to the first at which most formulas show no twofold gain."""
    results = {}
    for variables in count(4):
        formulas = islice(satisfiable_formulas(variables, all_open), FORMULAS_PER_SIZE)
        results[variables] = [one_iteration(formula) for formula in formulas]
        assert len(results[variables]) == FORMULAS_PER_SIZE, "raise MOST_SEEDS"
        if not most_gain_twofold(results[variables]):
            break
    return results


def reach_table(results: dict[int, list[Reach | None]]) -> str:
    header = ["Variables", "Clauses", *(f"Formula {i + 1}" for i in range(FORMULAS_PER_SIZE))]
    rows = [
        [size, round(CLAUSES_PER_VARIABLE * size), *(cell or "refused" for cell in row)]
        for size, row in results.items()
    ]
    return table(header, rows)


def largest(results: dict[int, list[Reach | None]]) -> int | str:
    return max((size for size, row in results.items() if most_gain_twofold(row)), default="no")


def run() -> str:
    header = ["Formula", "Oracle", "Fixed", "Iterations", "Guessing", "Ideal", "Stock Cirq"]
    rates = table([*header, "satgrover", "Predicted", "Seconds"], rate_rows())
    usual, all_open = reach(all_open=False), reach(all_open=True)
    return f"""
Every rate here is simulated, with the noise model of {PROCESSOR} from cirq-google
{cirq_google.__version__}; none is from hardware. A row is `satgrover sample --backend qvm --shots
{SHOTS} --seed {SEED}`, timed as a whole process; that many shots give a standard error of
at most 0.008.
Guessing, ideal and predicted rates use a classical count. "Stock Cirq" takes the same oracle
through `cirq.decompose`, `RouteCQC` and `CZTargetGateset` to the same noise model.
For dirty_ancillas the better of two iteration counts is shown.
"Fixed" counts the variables whose value the compiler settled by rewriting. Where it fixed any, the
`textbook` row is the fairer picture of a search.

{rates}

The next two tables take random 3-SAT at {CLAUSES_PER_VARIABLE} clauses a variable, with
`--oracle auto` and one iteration. A cell is the success rate over the guessing rate. "Refused" is a
circuit past a limit or of hopeless fidelity. One on more than {MOST_SIMULATED_QUBITS} qubits takes
too long to simulate: its cell is marked as predicted, and does not count as a gain. A
prediction can be low, so one near 2x leaves its size open.

**Every variable searched.** The first {FORMULAS_PER_SIZE} satisfiable formulas of each size, from
seed 1 on, in which the compiler fixes no variable:

{reach_table(all_open)}

The largest size at which most of them beat guessing twofold is **{largest(all_open)} variables**.

**With the compiler's help.** The first {FORMULAS_PER_SIZE} satisfiable formulas, whatever it fixes.
Each fixed variable would double a guesser's rate too, so the last figure in such a cell is the gain
over a guesser who is given those values:

{reach_table(usual)}

These beat blind guessing twofold up to {largest(usual)} variables, but a last figure below 1 means
that the circuit does worse than guessing the variables that are left.
"""
