"""What it costs an engine to ask CaDiCaL."""

from __future__ import annotations

from typing import Any

BYTES_PER_LITERAL = 100
# The solver holds the interpreter, so it is asked in slices between which it can be stopped.
SLICE_CONFLICTS = 1_000
_PROPAGATION_WORK, _CONFLICT_WORK = 150, 20_000


def work_done(solver: Any) -> int:
    """The counted work of all its calls so far."""
    done = solver.accum_stats()
    return int(_PROPAGATION_WORK * done["propagations"] + _CONFLICT_WORK * done["conflicts"])
