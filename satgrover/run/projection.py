"""Whether a count or a list of models is over a formula's projection."""

from __future__ import annotations

from satgrover.errors import warn
from satgrover.messages import option
from satgrover.problem.formula import Formula


def is_projected(formula: Formula, asked: bool | None) -> bool:
    """What the caller asked for, or else the file: by its `c t` line, or by having a projection."""
    if asked is not None:
        return asked
    if formula.count_type in ("mc", "wmc", "pmc", "pwmc"):
        return formula.count_type.startswith("p")
    return formula.projection is not None or formula.projection_error is not None


def projection_to_apply(formula: Formula, asked: bool | None) -> tuple[int, ...] | None:
    """The variables that tell models apart; None for all of them."""
    if not is_projected(formula, asked):
        shown = formula.projection
        if asked is None and shown is not None and len(shown) < formula.num_variables:
            warn(
                f"the 'c t {formula.count_type}' line asks for all variables, so the file's "
                "projection is not applied; add " + option("projected", True) + " to apply it"
            )
        return None
    if formula.projection_error:
        raise formula.projection_error
    if formula.projection is None:
        warn("the formula has no 'c ind' or 'c p show' projection, so all variables count")
    return formula.projection
