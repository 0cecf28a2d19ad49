"""What a search takes: its size, and the cost of one iteration."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from satgrover.errors import LimitError
from satgrover.formats.loader import Loaded
from satgrover.run.notes import REVEALED
from satgrover.run.planning.designs import iteration_cost
from satgrover.run.task import Task, make_task
from satgrover.study.rows import Iteration
from satgrover.study.settings import Settings

_NO_TOFFOLIS = "The circuit has no Toffolis, so its predicted time of 0 is not compared."


def task_for(source: Loaded, settings: Settings, guide: str) -> Task:
    """Kept from one step to the next, since reducing and guiding may take seconds."""
    # Formulas with different projections are equal, but are searched differently.
    return _kept_task(source, getattr(source, "projection", None), settings, guide)


@lru_cache(maxsize=1)
def _kept_task(source: Loaded, _projection: object, settings: Settings, guide: str) -> Task:
    return make_task(source, settings.options(guide))


def search_size(source: Loaded, settings: Settings, guide: str) -> tuple[int, int, int]:
    """The user's variables, the search qubits, and the models that each solution stands for."""
    task = task_for(source, settings, guide)
    return task.variables, task.problem.num_search, task.problem.models_per_solution


def iteration_costs(
    source: Loaded, settings: Settings, guide: str, depth: bool
) -> tuple[Iteration, Iteration | None, list[str]]:
    """With the oracle that `estimate` takes; with the shallowest if `depth` matters; and notes."""
    task, options = task_for(source, settings, guide), settings.options(guide)
    cost, facts = iteration_cost(task, replace(options, oracle="auto"))
    compact = shallowest = Iteration(str(facts["oracle"]), *cost)
    if depth:
        with suppress(LimitError):
            cost, _ = iteration_cost(task, replace(options, oracle="shallow"))
            if cost.toffoli_depth < compact.toffoli_depth:
                shallowest = Iteration("shallow", *cost)
    notes = [REVEALED] if facts["revealed"] else []
    if not compact.toffolis:
        notes.append(_NO_TOFFOLIS)
    return compact, shallowest if depth else None, notes
