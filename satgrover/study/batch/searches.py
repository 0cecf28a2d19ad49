"""Grover's part of a row, plain and with each guide: trials, a count, and the prediction."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from satgrover import limits
from satgrover.encoding.interface import Keeps
from satgrover.formats.loader import Loaded
from satgrover.problem.formula import Formula
from satgrover.study.batch.case import Case, DrawnModels, SearchSize
from satgrover.study.batch.inputs import clauses_of, fingerprint
from satgrover.study.batch.step_log import StepLog, past_limit
from satgrover.study.batch.steps import RowStep
from satgrover.study.fit.prediction import with_iteration
from satgrover.study.rows import (
    PLAIN,
    ControlRun,
    CountBasis,
    GroverRuns,
    Guided,
    GuidedRuns,
    Instance,
    Predicted,
    search_in,
)
from satgrover.study.settings import Settings, Wanted, derived_seed
from satgrover.support.extras import has_extra, install_command

_SIZE = RowStep("satgrover.study.batch.measurements:search_size")
_TRIALS = RowStep("satgrover.study.batch.measurements:run_trials")
_CONTROL = RowStep("satgrover.study.batch.measurements:run_control")
_DRAW = RowStep("satgrover.study.batch.measurements:draw_models")
_WEIGH = RowStep("satgrover.study.batch.measurements:weigh_models")
_COMPILE = RowStep("satgrover.study.batch.measurements:iteration_costs")
_GANAK = RowStep("satgrover.solvers.ganak:count_models", (Formula([[1, 2], [-1, 3]]),))
_PREDICT = RowStep("satgrover.study.fit.prediction:predict")

_COMPILING_SECONDS = 120  # The first use of the kernels, which no trial is charged for.
_OTHER_STEPS = 2  # `run_trials` also compiles, and counts, within the limit for one trial.


def lacks_gates(predicted: Predicted | None, wanted: Wanted) -> bool:
    """Whether a compilation is wanted that has not been tried."""
    if predicted is None or not wanted.gates:
        return False
    lacks_depth = predicted.qubits is not None and not predicted.shallowest
    return predicted.skipped_compiling or (wanted.depth and lacks_depth)


class Searches:
    """Runs the steps of each search on one formula."""

    def __init__(self, source: Loaded, settings: Settings, wanted: Wanted, log: StepLog) -> None:
        self._source, self._settings, self._wanted, self._log = source, settings, wanted, log

    def with_plain(self, row: Instance) -> Instance:
        """Add plain Grover's trials and prediction to a row."""
        size = self._size(PLAIN)
        grover, predicted = self._search(PLAIN, size)
        return replace(
            row,
            variables=size.variables or row.variables,
            search_qubits=size.qubits,
            measured=replace(row.measured, grover=grover),
            predicted=predicted,
            encoding=size.encoding,
        )

    def guided(self, guide: str, plain: Instance) -> Guided:
        """Run the search and the control with one guide. Plain Grover lacks only the control."""
        if guide == PLAIN:
            control = self._control(guide) if plain.predicted else None
            return replace(
                search_in(plain, PLAIN), measured=GuidedRuns(plain.measured.grover, control)
            )
        size = self._size(guide)
        control = self._control(guide) if _in_reach(size) else None
        grover, predicted = self._search(guide, size)
        return Guided(size.qubits, GuidedRuns(grover, control), predicted, encoding=size.encoding)

    def with_gates(self, guide: str, predicted: Predicted | None) -> Predicted | None:
        """Add the counts of gates that are wanted to a prediction."""
        if predicted is None or not lacks_gates(predicted, self._wanted):
            return predicted
        costs = self._log.run("Compilation", _COMPILE, self._case(guide), self._wanted.depth)
        compact, shallowest, notes = costs or (None, None, ())
        self._log.note(*notes)
        if compact and predicted.skipped_compiling:
            predicted = with_iteration(predicted, compact)
        return replace(predicted, shallowest=shallowest, skipped_compiling=False)

    def _case(self, guide: str) -> Case:
        encoding = self._wanted.guides.get(guide, self._wanted.encoding)
        return Case(self._source, self._settings, encoding)

    def _size(self, guide: str) -> SearchSize:
        case = self._case(guide)
        size = self._log.run("Preparation", _SIZE, case) or SearchSize(case.encoding.record())
        if size.qubits == 0:
            self._log.note("Nothing was left to search, so Grover has no figures.")
        elif size.qubits and not _in_reach(size):
            cause = f"Grover has no figures past {limits.SEARCH_QUBITS.most:,} search qubits; "
            self._log.note(cause + limits.TRY_REDUCE + ".")
        return size

    def _search(self, guide: str, size: SearchSize) -> tuple[GroverRuns | None, Predicted | None]:
        """Run the trials, and predict from the best count of marked strings that can be had."""
        if not _in_reach(size):
            return None, None
        grover, solutions = self._simulate(guide)
        count: tuple[int, CountBasis] | None
        if solutions is not None:
            count = solutions, "simulator"
        elif self._log.status() == "UNSAT":
            count = 0, "refutation"
        else:
            count = self._count(size.models_per_solution) if guide == PLAIN else self._weigh(guide)
        arguments = count or (None, "bound")
        return grover, self._log.run("The prediction", _PREDICT, size.qubits, *arguments)

    def _simulate(self, guide: str) -> tuple[GroverRuns | None, int | None]:
        if not (seconds := self._settings.simulator_timeout):
            return None, None
        limit = seconds * (self._settings.trials + _OTHER_STEPS) + _COMPILING_SECONDS
        late = past_limit("Past the simulator: a trial took over", seconds, "simulator_timeout")
        arguments = self._case(guide), self._seed("trials", guide)
        outcome = self._log.run("The simulation", _TRIALS, *arguments, seconds=limit, late=late)
        if outcome is None:
            return None, None
        runs, solutions = outcome
        which = "" if guide == PLAIN else f" with {guide}"
        # All trials miss a solution so rarely that it would point to a fault.
        self._log.add_verdict(f"Grover's search{which}", runs.found)
        self._log.add_verdict(f"the oracle's count{which}", solutions)
        return runs, solutions

    def _count(self, models_per_solution: int | None) -> tuple[int, CountBasis] | None:
        """Count plain Grover's marked strings by counting the formula's models."""
        if models_per_solution is None or not (seconds := self._settings.count_timeout):
            return None
        if self._models and Keeps.COUNT in self._models.base.keeps():  # Guides need them anyway.
            return self._models.total // models_per_solution, "simulator"
        if not has_extra("ganak"):
            self._log.note(f"For a count of solutions, {install_command('ganak')}.")
            return None
        late = past_limit("Ganak gave no count in", seconds, "count_timeout")
        models = self._log.run(
            "Ganak", _GANAK, clauses_of(self._source), seconds=seconds, late=late
        )
        if models is None:
            return None
        self._log.add_verdict("Ganak", models, proof=True)
        return models // models_per_solution, "ganak"

    def _weigh(self, guide: str) -> tuple[int, CountBasis] | None:
        case, models = self._case(guide), self._models
        return self._log.run("Weighing the models", _WEIGH, case, models) if models else None

    @cached_property
    def _models(self) -> DrawnModels | None:
        """One sample serves all the guides."""
        guide = next((guide for guide in self._wanted.guides if guide != PLAIN), None)
        if guide is None or not (seconds := self._settings.count_timeout):
            return None
        late = past_limit("No models could be drawn in", seconds, "count_timeout")
        arguments, limit = (self._case(guide), self._seed("models")), seconds + _COMPILING_SECONDS
        models: DrawnModels | None
        if models := self._log.run("Drawing models", _DRAW, *arguments, seconds=limit, late=late):
            self._log.add_verdict("the oracle's count", models.total)
        return models

    def _control(self, guide: str) -> ControlRun | None:
        seed = self._seed("control", guide)
        control: ControlRun | None = self._log.run("The control", _CONTROL, self._case(guide), seed)
        if control and control.found:
            self._log.add_verdict(f"the control with guide {guide}", True)
        return control

    def _seed(self, purpose: str, guide: str = PLAIN) -> int:
        labels = [] if guide == PLAIN else [guide]
        return derived_seed(self._settings.seed, purpose, fingerprint(self._source), *labels)


def _in_reach(size: SearchSize) -> bool:
    return 0 < (size.qubits or 0) <= limits.SEARCH_QUBITS.most
