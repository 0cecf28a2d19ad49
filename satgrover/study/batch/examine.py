"""From one formula to its row, or from a stored row to one with the parts that it lacks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from satgrover.formats.loader import Loaded
from satgrover.solvers.cdcl import LOCAL_SEARCH, SolverRun
from satgrover.study import defaults
from satgrover.study.batch import loaders
from satgrover.study.batch.attempts import Attempts
from satgrover.study.batch.inputs import clauses_of, fingerprint, notes_of
from satgrover.study.batch.searches import Searches, lacks_gates
from satgrover.study.batch.versions import installed_versions
from satgrover.study.rows import PLAIN, Instance, Measured
from satgrover.study.settings import Parts, Settings, derived_seed

_LAST_CHECK_SECONDS = 30  # Local search keeps its own limit, and then checks what it found.


def examine(
    name: str, source: Loaded, settings: Settings, parts: Parts, stored: Instance | None, batch: str
) -> tuple[Instance, dict[str, str]]:
    """A formula's row, and the versions that made it. All it needs comes in its arguments."""
    examination = _Examination(source, settings, parts, batch)
    return examination.finish(stored or examination.begin(name)), installed_versions()


def is_whole(row: Instance, settings: Settings, parts: Parts) -> bool:
    """Whether a row has all the parts that are wanted, or nothing is to be added to it."""
    if not row.agree or is_passed_over(row, settings):
        return True
    if _lacking_solvers(row, settings) or not row.guided.keys() >= set(parts.guides):
        return False
    predictions = [row.predicted, *(row.guided[guide].predicted for guide in parts.guides)]
    return not any(lacks_gates(predicted, parts) for predicted in predictions)


def is_passed_over(row: Instance, settings: Settings) -> bool:
    """Whether another formula is drawn in its place. One without a verdict may be a hard one."""
    return settings.satisfiable and row.status == "UNSAT"


def as_asked(row: Instance, settings: Settings, parts: Parts) -> Instance:
    """A stored row with just the solvers and guides that are wanted now, in their order."""
    runs = {run.solver: run for run in row.measured.solvers}
    others = tuple(f"{solver} " for solver in runs if solver not in settings.solvers)
    solvers = [runs.get(solver) or SolverRun(solver) for solver in settings.solvers] if runs else []
    return replace(
        row,
        measured=replace(row.measured, solvers=solvers),
        notes=tuple(note for note in row.notes if not note.startswith(others)),
        guided={guide: row.guided[guide] for guide in parts.guides if guide in row.guided},
    )


def _lacking_solvers(row: Instance, settings: Settings) -> list[str]:
    tried = {run.solver for run in row.measured.solvers}
    return [solver for solver in settings.solvers if solver not in tried]


class _Examination:
    def __init__(self, source: Loaded, settings: Settings, parts: Parts, batch: str) -> None:
        self._source, self._settings, self._parts = source, settings, parts
        self._formula, self._attempts = clauses_of(source), Attempts(batch, notes_of(source))
        self._searches = Searches(source, settings, parts, self._attempts)

    def begin(self, name: str) -> Instance:
        """The solvers and plain Grover."""
        if self._settings.solvers == (LOCAL_SEARCH,):  # Only a refutation tells hard from none.
            self._solve(defaults.SOLVERS[0])
        measured = Measured(None, self._run_solvers(self._settings.solvers))
        row = Instance(name, self._formula.num_variables, self._formula.num_constraints)
        if self._settings.satisfiable and self._attempts.status() == "UNSAT":
            return self._judged(replace(row, measured=measured))
        variables, search, grover, predicted = self._searches.plain()
        row = replace(row, variables=variables or row.variables, search_qubits=search)
        measured = replace(measured, grover=grover)
        return self._judged(replace(row, measured=measured, predicted=predicted))

    def finish(self, row: Instance) -> Instance:
        """The solvers, the guides and the counts of gates that a row lacks."""
        if is_whole(row, self._settings, self._parts):
            return row
        if row.status != "UNKNOWN" and not self._attempts.verdicts:
            self._attempts.hear("the stored row", row.status == "SAT", proof=True)
        if lacking := _lacking_solvers(row, self._settings):
            if row.predicted and row.predicted.solutions == 0:
                self._attempts.hear("the stored count", False)
            runs = [*row.measured.solvers, *self._run_solvers(lacking)]
            row = self._judged(replace(row, measured=replace(row.measured, solvers=runs)))
            if is_whole(row, self._settings, self._parts):
                return row
        row = self._judged(replace(row, predicted=self._searches.with_gates(PLAIN, row.predicted)))
        guided = dict(row.guided)
        for guide in self._parts.guides:
            part = guided.get(guide) or self._searches.guided(guide, row)
            predicted = (
                row.predicted
                if guide == PLAIN
                else self._searches.with_gates(guide, part.predicted)
            )
            notes = tuple(dict.fromkeys((*part.notes, *self._attempts.take_notes())))
            guided[guide] = replace(part, predicted=predicted, notes=notes)
        return self._judged(replace(row, guided=guided))

    def _judged(self, row: Instance) -> Instance:
        attempts = self._attempts
        dispute = attempts.disagreement()
        notes = tuple(dict.fromkeys(filter(None, (dispute, *row.notes, *attempts.take_notes()))))
        error = " ".join(attempts.errors) or None
        return replace(row, status=attempts.status(), agree=not dispute, error=error, notes=notes)

    def _run_solvers(self, solvers: Sequence[str]) -> list[SolverRun]:
        """Local search goes last: on a formula with no model it would only use up its time."""
        settings, attempts = self._settings, self._attempts
        runs = {}
        for solver in solvers:
            if solver != LOCAL_SEARCH and not (settings.satisfiable and attempts.refuted):
                runs[solver] = self._solve(solver)
        if LOCAL_SEARCH in solvers and attempts.refuted:
            attempts.note(f"{LOCAL_SEARCH} was not run: local search cannot refute a formula.")
        elif LOCAL_SEARCH in solvers:
            runs[LOCAL_SEARCH] = self._walk()
        return [runs.get(solver) or SolverRun(solver) for solver in solvers]

    def _solve(self, solver: str) -> SolverRun | None:
        run: SolverRun | None = self._attempts.run(
            solver,
            partial(loaders.solving, solver),
            solver,
            self._formula,
            seconds=self._settings.solver_timeout,
            late=self._no_verdict(solver),
        )
        if run:
            self._attempts.hear(solver, run.status == "SAT", proof=True)
        return run

    def _walk(self) -> SolverRun | None:
        seconds, late = self._settings.solver_timeout, self._no_verdict(LOCAL_SEARCH)
        run: SolverRun | None = self._attempts.run(
            LOCAL_SEARCH,
            loaders.walking,
            self._formula,
            derived_seed(self._settings.seed, "walks", fingerprint(self._source)),
            seconds,
            seconds=seconds + _LAST_CHECK_SECONDS,
            late=late,
        )
        if run and run.status == "SAT":
            self._attempts.hear(LOCAL_SEARCH, True)
        elif run:
            self._attempts.note(late)
        return run

    def _no_verdict(self, solver: str) -> str:
        return (
            f"{solver} gave no verdict in {self._settings.solver_timeout:g} s (--solver-timeout)."
        )
