"""The one call to Ganak (Soos and Meel). Only ending its process stops it, so call it isolated.

It trusts hashes of components, so a count is right with very high probability.
"""

from __future__ import annotations

from contextlib import nullcontext

from satgrover.support.runtime.address_space import growth_capped
from satgrover.support.text.strings import long_integers


def ganak_count(variables: int, clauses: list[list[int]], memory: int | None = None) -> int:
    """The models of clauses over variables 1..`variables`, counted in at most `memory` bytes."""
    import pyganak

    if not all(clauses):
        return 0
    if not clauses:
        return 1 << variables
    try:
        # The count comes as text, of any length.
        with long_integers(), nullcontext() if memory is None else growth_capped(memory):
            counter = pyganak.Counter()
            counter.new_vars(variables)
            counter.add_clauses(clauses)
            return int(counter.count())
    except RuntimeError as error:
        if "bad_alloc" in str(error):
            raise MemoryError from None
        raise
