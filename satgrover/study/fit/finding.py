"""A comparison's answer in words. The first sentence says whether Grover wins."""

from __future__ import annotations

import statistics
from collections import Counter
from collections.abc import Sequence
from typing import Any, Literal

from satgrover.messages import Message, joined, option
from satgrover.study.fit.claims import crossover_claims
from satgrover.study.fit.curves import FittedCurves
from satgrover.study.fit.extrapolation import control_name, search_name
from satgrover.study.fit.growth import (
    bound_seconds,
    control_seconds,
    from_count,
    machine_seconds,
    satisfiable,
)
from satgrover.study.fit.scale import Scale
from satgrover.study.rows import (
    AUTO,
    PLAIN,
    Instance,
    failed,
    fastest_seconds,
    is_estimated,
    needs_no_computer,
    unfinished,
)
from satgrover.study.settings import BatchChoice, Settings, as_options
from satgrover.support.text.strings import counted
from satgrover.support.text.wording import duration


def write_finding(
    rows: Sequence[Instance], fitted: FittedCurves, settings: Settings, choice: BatchChoice
) -> str:
    """A paragraph that claims no more than the rows and fits show, all for the one machine."""
    races = Counter(_race(row, fitted, settings.solver_timeout) for row in satisfiable(rows))
    faster, times = _faster_of_two(rows, fitted.scale)
    crossovers, tallies = crossover_claims(fitted, faster), _tally_claims(races, fitted)
    # A crossover of the textbook search matters little where no formula needs a search.
    first, *rest = tallies + crossovers if set(races) == {"classical"} else crossovers + tallies
    sentences: list[str] = [f"On {fitted.machine.label()}, " + joined("; ", [*times, first]) + "."]
    sentences += [_capitalised(claim) + "." for claim in rest]
    sentences += [_what_was_chosen(choice, len(rows)), choice.remark, _estimates(rows)]
    missing = [search_name(g) for g in fitted.searches if g not in fitted.extrapolated]
    rivals = (*settings.solvers, *map(control_name, fitted.guides))
    if not fitted.crossovers:
        sentences.append(_no_crossover(rows, fitted, settings.solvers))
    elif missing := missing + [name for name in rivals if name not in fitted.rivals]:
        sentences.append(f"Too few figures to fit, and so not in this: {', '.join(missing)}.")
    sentences.append(_break_even(rows, fitted))
    if disputed := sum(not row.agree for row in rows):
        which = counted(disputed, "formula")
        sentences.insert(0, f"The verdicts disagree on {which}, so trust none of this.")
    for why, applies in (("lack of a result", failed), ("lack of time", unfinished)):
        if left_out := sum(map(applies, rows)):
            which = counted(left_out, "formula")
            sentences.append(f"Left out for {why}: {which} of {len(rows):,}.")
    return joined(" ", list(filter(None, sentences)))


def _faster_of_two(rows: Sequence[Instance], scale: Scale) -> tuple[str, list[str]]:
    """The textbook or the chosen search, by their times at the largest size, and a clause on it."""
    timed = (r for r in satisfiable(rows) if all(_seconds(g, r) for g in (PLAIN, AUTO)))
    if not (sized := scale.sized(timed)):
        return PLAIN, []
    size = max(size for size, _ in sized)
    largest = [row for own, row in sized if own == size]
    times = {g: statistics.median_low(_seconds(g, r) for r in largest) for g in (PLAIN, AUTO)}
    faster, slower = sorted(times, key=times.__getitem__)

    def worded(guide: str) -> str:
        bound = any(bound_seconds(guide, row) for row in largest)
        return ("at most " if bound else "") + duration(times[guide])

    clause = f"{search_name(faster)} is predicted to take {worded(faster)}"
    clause += f" and {search_name(slower)} {worded(slower)}"
    if len(rows) > 1:
        clause += f" ({'medians ' if len(largest) > 1 else ''}at {size:,} {scale.noun})"
    return faster, [clause]


def _seconds(guide: str, row: Instance) -> float:
    return machine_seconds(guide, row) or bound_seconds(guide, row) or 0.0


def _what_was_chosen(choice: BatchChoice, formulas: int) -> str:
    if not choice.chosen:
        return ""
    pilots = counted(len(choice.pilots), "pilot formula")
    scope = f", once for the whole batch, on {pilots}" if formulas > 1 else ""
    return f"For {AUTO}, the planner chose " + as_options(choice.chosen) + f"{scope}."


def _estimates(rows: Sequence[Instance]) -> str:
    if not (estimated := sum(map(is_estimated, satisfiable(rows)))):
        return ""
    return f"On {counted(estimated, 'formula')}, a prediction rests on an estimate, not a count."


def _capitalised(clause: str) -> str:
    first, *rest = Message(clause).parts
    return Message(str(first)[0].upper() + str(first)[1:], *rest)


def _race(
    row: Instance, fitted: FittedCurves, solver_timeout: float
) -> Literal["won", "lost", "open", "classical"] | None:
    """How Grover fares on one formula. It is "open" if an upper bound shows no win."""
    if needs_no_computer(row):
        return "classical"
    # A time of 0 means no Toffolis, and then their count is no measure of the work.
    counted = list(filter(None, (machine_seconds(guide, row) for guide in fitted.searches)))
    bounds = list(filter(None, (bound_seconds(guide, row) for guide in fitted.searches)))
    solver, controls = fastest_seconds(row), [control_seconds(g, row) for g in fitted.guides]
    known = [time for time in (solver, *controls) if time is not None]
    # Solvers that gave no verdict take at least their limit.
    to_beat = min(known if solver is not None else [*known, solver_timeout])
    # Without a count a control has no time either, and may be the faster.
    if any(time < to_beat for time in (counted if None in controls else counted + bounds)):
        return "won"
    if bounds:
        return "open"
    return "lost" if counted and known and min(counted) >= min(known) else None


def _tally_claims(races: Counter[Any], fitted: FittedCurves) -> list[str]:
    ours = "the fastest search's" if len(fitted.searches) > 1 else "Grover's"
    theirs = "classical method's" if fitted.guides else "solver's measured time"
    claims, won, undecided = [], races["won"], races["open"]
    if decided := won + races["lost"]:
        claims.append(
            f"{ours} predicted time is below the fastest {theirs} on {won:,} of "
            f"{counted(decided, 'satisfiable formula')} compared"
        )
    if classical := races["classical"]:
        claims.append(
            f"no quantum computer is needed for {counted(classical, 'satisfiable formula')}, where "
            "the classical work of an encoding alone gives a model, which is no win for Grover"
        )
    if undecided:
        claims.append(
            f"there is no verdict on {counted(undecided, 'satisfiable formula')} without a count "
            "of solutions, where Grover's time is only an upper bound; a higher "
            + option("count_timeout")
            + " may give one"
        )
    return claims or ["no satisfiable formula has a time for both sides, so there is no winner"]


def _no_crossover(rows: Sequence[Instance], fitted: FittedCurves, solvers: Sequence[str]) -> str:
    scale = fitted.scale
    sentence = (
        f"There is no crossover estimate: that takes three satisfiable formulas, of two sizes "
        f"from {scale.fit_from} {scale.noun} up, with times for both sides."
    )
    if skipped := sum(r.predicted.skipped_compiling for r in satisfiable(rows) if r.predicted):
        which = counted(skipped, "satisfiable formula")
        sentence += (
            " Here " + option("skip_compiling") + f" left {which} without a count of Toffolis."
        )
    wider = FittedCurves(rows, solvers, fitted.guides, fitted.machine, Scale(scale.fit_by, 0))
    if not (wider.extrapolated and wider.rivals):
        return sentence
    curves = [*wider.rivals.values(), *(search.curve for search in wider.extrapolated.values())]
    least = min(curve.trend.fit.smallest for curve in curves)
    return sentence + " These formulas would give one with " + option("fit_from", least) + "."


def _break_even(rows: Sequence[Instance], fitted: FittedCurves) -> str:
    scale = fitted.scale
    by_size: dict[int, list[float]] = {}
    for size, row in scale.sized(satisfiable(rows)):
        if time := from_count("break_even_toffoli_time", PLAIN, row):
            by_size.setdefault(size, []).append(time)
    if not by_size:
        return ""
    size = max(by_size)
    times = by_size[size]
    spread = f" (the median of {len(times):,} formulas)" if len(times) > 1 else ""
    step = "a layer of Toffolis" if fitted.machine.model == "reaction" else "a Toffoli"
    return (
        f"For plain Grover to break even at {size:,} {scale.noun}, {step} would have to take "
        f"{duration(statistics.median(times))}{spread}."
    )
