"""Run CaDiCaL so that it can be stopped, and measure its work."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from satgrover.counting.thread_pool import Flag, ThreadPool

BYTES_PER_LITERAL = 100
# The solver holds the GIL, so each call gets few conflicts, and it can be stopped between calls.
_CONFLICTS_A_CALL = 1_000
_PROPAGATION_WORK, _CONFLICT_WORK = 150, 20_000


def work_done(solver: Any) -> int:
    """Return the counted work of all the solver's calls so far."""
    done = solver.accum_stats()
    return int(_PROPAGATION_WORK * done["propagations"] + _CONFLICT_WORK * done["conflicts"])


def solve_briefly(solver: Any, *assumptions: int) -> bool | None:
    """Return whether the clauses are satisfiable, or None if a few conflicts do not settle it."""
    solver.conf_budget(_CONFLICTS_A_CALL)
    verdict: bool | None = solver.solve_limited(assumptions)
    return verdict


def advance(calls: Iterator[int], work: int, most_work: float) -> int | None:
    """Run a generator of solver calls from `work` until `most_work`. It yields its total work.

    Returns the work reached, or None if the generator has finished. It runs in another thread,
    because in the main one PySAT would take Ctrl-C for itself.
    """

    def run(stop: Flag, work: int | None) -> int | None:
        while work is not None and work < most_work and not stop[0]:
            work = next(calls, None)
        return work

    return ThreadPool(lambda stop: stop, most=1).starmap(run, [(work,)])[0]
