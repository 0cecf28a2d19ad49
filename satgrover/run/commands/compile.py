"""`compile`: an oracle's costs, proof and export."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

from satgrover import limits
from satgrover.drawing.circuits import fits, lowered_picture, oracle_picture, search_picture
from satgrover.drawing.figure import Picture, save_picture
from satgrover.encoding.interface import Keeps
from satgrover.errors import ArgumentError, LimitError, TimeLimitError
from satgrover.formats.loader import Source
from satgrover.gates.line import as_circuit
from satgrover.grover.circuit import GroverCircuits
from satgrover.grover.flattening import Flat, flattened
from satgrover.messages import option
from satgrover.oracle.export import PICTURES, export, export_format
from satgrover.oracle.oracle import Oracle, diagram_of
from satgrover.resources.clifford_t import t_depth
from satgrover.resources.logical import count_gates
from satgrover.run.notes import OracleSummary
from satgrover.run.options import Options
from satgrover.run.oracle_choice import choose_oracle
from satgrover.run.planning.planner import Planner
from satgrover.run.proof import UNFINISHED, prove_task
from satgrover.run.ready_oracle import at_toffoli_level
from satgrover.run.results.choice import Choice
from satgrover.run.results.compile import CompileResult
from satgrover.run.task import Task, make_task, read_task
from satgrover.support.arguments import one_of, optional_whole_number
from satgrover.support.files import PathLike
from satgrover.support.runtime.deadline import time_limit
from satgrover.support.runtime.progress import report

_ONLY_DRAWN = "The search is drawn whole, but is too long to unroll: the costs are of one call."


def compile_formula(
    source: Source,
    options: Options,
    gateset: str | None,
    erase: str,
    iterations: int | None,
    prove: bool,
    output: PathLike | None,
) -> CompileResult:
    """Compile, then lower, count, export and prove as `compile_report` describes."""
    measuring = one_of(erase, "erase", ("unitary", "measure")) == "measure"
    default = "clifford-t" if measuring else "toffoli"
    gateset = one_of(gateset or default, "gateset", ("toffoli", "clifford-t"))
    if measuring and gateset == "toffoli":
        cause = option("erase", "measure") + " is part of lowering; use "
        raise ArgumentError(cause + option("gateset", "clifford-t"))
    counted = iterations = optional_whole_number(iterations, "iterations")
    drawn = output is not None and export_format(output) in PICTURES
    with time_limit(options.timeout):
        options, changes = at_toffoli_level(options)
        task, choice = encoded_task(source, options, circuit=iterations is not None)
        oracle = choose_oracle(task, options)
        notes = (*choice.notes(), *OracleSummary.of(oracle).notes())
        try:
            flat = flattened(oracle, iterations, gateset == "clifford-t", measuring)
        except LimitError:
            if not (drawn and iterations):
                raise
            flat = flattened(oracle, None, gateset == "clifford-t", measuring)
            counted, notes = None, (*notes, _ONLY_DRAWN)
        counts = count_gates(flat.gates)
        if not oracle.search_qubits:
            notes = (*choice.notes(), "Nothing is left to search.")
        notes = (*notes, *changes, *task.problem.notes)
        names = task.bit_names if oracle.problem else None
        # Not `replace`, which would read the circuit, and so have its operations made.
        result = partial(
            CompileResult,
            oracle=oracle.strategy,
            gateset=gateset,
            erase=erase,
            iterations=counted,
            search_qubits=len(oracle.search_qubits),
            names=names,
            qubits=flat.width,
            toffolis=counts.three_qubit if flat.toffolis is None else flat.toffolis,
            two_qubit_gates=counts.two_qubit,
            t_count=counts.t_gates if gateset == "clifford-t" else None,
            t_depth=t_depth(flat.gates) if gateset == "clifford-t" else None,
            measurements=counts.measurements,
            depth=counts.depth,
            revealed=oracle.revealed,
            circuit=flat.gates,
            fixed_by_compiler=oracle.fixed_by_compiler,
            guide=task.encoding.guide,
            encoding=task.record,
            **choice._asdict(),
        )
        if output is not None and drawn:
            report("drawing the circuit")
            save_picture(_picture(oracle, names, flat, gateset, iterations), output)
        elif output is not None:
            report("writing the circuit")
            qubits = (oracle if counted is None else GroverCircuits(oracle)).qubits
            export(as_circuit(flat.gates), qubits[: flat.width], output)
        if not prove:
            return result(proved=None, counterexample=None, notes=notes)
        proof = UNFINISHED
        with suppress(TimeLimitError):  # The costs are in hand, whichever limit ends the proof.
            proof = prove_task(oracle, task, options.timeout or limits.PROOF_SECONDS)
    notes = (*notes, proof.reason)
    return result(proved=proof.proved, counterexample=proof.counterexample, notes=notes)


def encoded_task(source: Source, options: Options, circuit: bool = False) -> tuple[Task, Choice]:
    """The task under the encoding that was asked for, or else the planner's."""
    if not options.chooses():
        return make_task(source, options), Choice()
    planner = Planner(read_task(source, options), options, Keeps.SATISFIABILITY)
    if circuit:
        planner.drop_empty()
    winner = planner.best_compiled()
    chosen = replace(options, encoding=winner.task.encoding).keywords()
    return winner.task, Choice(chosen, planner.seconds_without(winner))


def _picture(
    oracle: Oracle, names: list[str] | None, flat: Flat, gateset: str, iterations: int | None
) -> Picture:
    diagram = diagram_of(oracle)
    if names:
        diagram = diagram._replace(register=dict(zip(oracle.search_qubits, names, strict=True)))
    if gateset != "toffoli":
        if iterations is None and fits(as_circuit(flat.gates), oracle.qubits):
            return lowered_picture(diagram._replace(circuit=as_circuit(flat.gates)))
        diagram = diagram._replace(title=f"{diagram.title}, before lowering")
    if iterations is None:
        return oracle_picture(diagram)
    return search_picture(diagram, GroverCircuits(oracle).diffuser, iterations)
