"""The course of `compile`: an oracle's costs, proof and export."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from typing import Any

import cirq

from satgrover import limits
from satgrover.drawing.circuits import fits, lowered_picture, oracle_picture, search_picture
from satgrover.drawing.figure import Picture, save_picture
from satgrover.errors import ArgumentError, LimitError, TimeLimitError
from satgrover.formats.loader import Source
from satgrover.gates.emit import to_circuit
from satgrover.gates.lowering import lower_clifford_t
from satgrover.gates.read import StepReader
from satgrover.gates.steps import Step, toffoli_count
from satgrover.grover.circuit import GroverCircuits
from satgrover.oracle.export import PICTURES, export, export_format
from satgrover.oracle.oracle import Oracle, diagram_of
from satgrover.resources.logical import count_gates
from satgrover.run.notes import compiler_notes, oracle_facts
from satgrover.run.options import Options
from satgrover.run.oracle_choice import choose_oracle
from satgrover.run.proof import UNFINISHED, prove_task
from satgrover.run.results.base import Result, warnings_in_notes
from satgrover.run.runner import Runner
from satgrover.run.task import make_task
from satgrover.support.arguments import one_of, optional_whole_number
from satgrover.support.files import PathLike
from satgrover.support.runtime.progress import report

_ONLY_DRAWN = "The search is drawn whole, but is too long to unroll: the costs are of one call."


@dataclass(frozen=True)
class CompileResult(Result):
    """The outcome of `compile_report`. Costs cover one oracle call, or the whole Grover circuit.

    Attributes:
        oracle: The strategy.
        gateset: "toffoli" or "clifford-t".
        erase: "unitary" or "measure".
        iterations: Grover iterations in the circuit; None for the oracle alone.
        search_qubits: The size of the register.
        names: The variables that it stands for, with an expression or `reduce`.
        qubits: All qubits.
        toffolis: Three-qubit gates before lowering.
        two_qubit_gates: In `circuit`.
        t_count: T gates in `circuit`; None until it is lowered.
        measurements: Measurements in `circuit`.
        depth: The length of `circuit`, packed as `cirq.Circuit(ops)` does.
        proved: Whether the Toffoli-level oracle is right; None if not asked or out of time.
        counterexample: Search bits on which it is wrong.
        revealed: Whether compilation collapsed the formula to its answer.
        notes: What a reader should know about this result, as sentences.
        circuit: What `output` gets. It is no JSON key.
        fixed_by_compiler: The number of search variables whose value rewriting settled.
        guide: What the oracle works out before it takes a guess.
    """

    oracle: str
    gateset: str
    erase: str
    iterations: int | None
    search_qubits: int
    names: list[str] | None
    qubits: int
    toffolis: int
    two_qubit_gates: int
    t_count: int | None
    measurements: int
    depth: int
    proved: bool | None
    counterexample: str | None
    revealed: bool
    notes: tuple[str, ...]
    circuit: cirq.FrozenCircuit = field(repr=False, compare=False)
    fixed_by_compiler: int = 0
    guide: str = "none"

    def to_dict(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in fields(self) if f.name != "circuit"}


@warnings_in_notes
def compile_formula(
    source: Source,
    options: Options,
    gateset: str | None,
    erase: str,
    prove: bool,
    output: PathLike | None,
) -> CompileResult:
    """Compile, then lower, count, export and prove as `compile_report` describes."""
    measuring = one_of(erase, "erase", ("unitary", "measure")) == "measure"
    default = "clifford-t" if measuring else "toffoli"
    gateset = one_of(gateset or default, "gateset", ("toffoli", "clifford-t"))
    if measuring and gateset == "toffoli":
        raise ArgumentError("--erase measure is part of lowering; use --gateset clifford-t")
    iterations = optional_whole_number(options.iterations, "iterations")
    drawn = output is not None and export_format(output) in PICTURES
    with Runner(options).working():
        task = make_task(source, options, every_model=False)
        compiled = choose_oracle(task, options)
        try:
            result, qubits = _emit(compiled, gateset, erase, iterations)
        except LimitError:
            if not (drawn and iterations):
                raise
            result, qubits = _emit(compiled, gateset, erase, None)
            result = replace(result, notes=(*result.notes, _ONLY_DRAWN))
        if not compiled.search_qubits:
            result = replace(result, notes=("Nothing is left to search.",))
        result = replace(result, notes=(*result.notes, *task.problem.notes))
        if output is not None and drawn:
            report("drawing the circuit")
            save_picture(_picture(compiled, result, iterations), output)
        elif output is not None:
            report("writing the circuit")
            export(result.circuit, qubits, output)
        if not prove:
            return result
        proof = UNFINISHED
        with suppress(TimeLimitError):  # The costs are in hand, whichever limit ends the proof.
            proof = prove_task(compiled, task, options.timeout or limits.PROOF_SECONDS)
    notes = (*result.notes, proof.reason)
    return replace(result, proved=proof.proved, counterexample=proof.counterexample, notes=notes)


def _picture(oracle: Oracle, result: CompileResult, iterations: int | None) -> Picture:
    diagram = diagram_of(oracle)
    if result.gateset != "toffoli":
        if iterations is None and fits(result.circuit, oracle.qubits):
            return lowered_picture(diagram._replace(circuit=result.circuit))
        diagram = diagram._replace(title=f"{diagram.title}, before lowering")
    if iterations is None:
        return oracle_picture(diagram)
    return search_picture(diagram, GroverCircuits(oracle).diffuser, iterations)


def _emit(
    oracle: Oracle, gateset: str, erase: str, iterations: int | None
) -> tuple[CompileResult, tuple[cirq.Qid, ...]]:
    """Build the circuit that was asked for, and count it."""
    search, lowered = len(oracle.search_qubits), gateset == "clifford-t"
    grover = None if iterations is None else GroverCircuits(oracle)
    qubits = grover.qubits if grover else oracle.qubits
    circuit, toffolis = oracle.circuit, None
    if grover or lowered:
        report("lowering the circuit" if lowered else "unrolling the circuit")
        reader, clean = StepReader(qubits), range(search, len(qubits))
        steps: list[Step] = []
        toffolis = 0
        for part in (oracle.circuit, grover.diffuser) if grover else (oracle.circuit,):
            read = reader.read_circuit(part)
            toffolis += toffoli_count(read)
            steps += lower_clifford_t(read, clean, erase == "measure") if lowered else read
        if grover and iterations is not None:
            _UNROLLED.check(len(steps) * iterations, "the Grover circuit")
            opening = [step for op in grover.superposition for step in reader.read(op)]
            whole = to_circuit(opening + steps * iterations, qubits).unfreeze()
            whole.append(grover.measurement.operations)
            circuit, toffolis = whole.freeze(), toffolis * iterations
        else:
            circuit = to_circuit(steps, qubits)
    counts = count_gates(circuit)
    result = CompileResult(
        **oracle_facts(oracle),
        gateset=gateset,
        erase=erase,
        iterations=iterations,
        names=oracle.problem.listed_names if oracle.problem else None,
        qubits=search if iterations == 0 else len(qubits),
        toffolis=counts.three_qubit if toffolis is None else toffolis,
        two_qubit_gates=counts.two_qubit,
        t_count=counts.t_gates if lowered else None,
        measurements=counts.measurements,
        depth=len(circuit),
        proved=None,
        counterexample=None,
        notes=compiler_notes(oracle_facts(oracle)),
        circuit=circuit,
        guide=oracle.problem.guide_name if oracle.problem else "none",
    )
    return result, qubits[: result.qubits]


_UNROLLED = limits.UNROLLED_GATES.advising("use fewer iterations", "`satgrover compare` for totals")
