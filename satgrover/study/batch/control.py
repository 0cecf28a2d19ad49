"""The classical control: a guide on random coins, with no amplification."""

from __future__ import annotations

from satgrover.errors import BackendError
from satgrover.formats.loader import Loaded
from satgrover.solvers.guessing import guess
from satgrover.study.batch.resources import task_for
from satgrover.study.rows import Control
from satgrover.study.settings import Settings

_ENOUGH_MODELS = 400  # The share that lead to a model is then known to about 10%.
_MOST_WORK = 200_000_000  # About a fifth of a second.


def run_control(source: Loaded, settings: Settings, guide: str, seed: int) -> Control:
    """Where it finds no model in time, it still gives the pace. PySAT checks the first."""
    task = task_for(source, settings, guide)
    tried, found, first, seconds = guess(task.problem, seed, _ENOUGH_MODELS, _MOST_WORK)
    if first is not None and not task.check(first):
        raise BackendError("the guide led to a model that PySAT rejects; please report this")
    return Control(tried, found, tried / found if found else None, seconds / tried)
