"""A comparison's answer in words. The first sentence says whether Grover wins."""

from __future__ import annotations

import statistics
from collections.abc import Sequence

from satgrover.study.fit.claims import crossover_claims
from satgrover.study.fit.growth import satisfiable
from satgrover.study.fit.outlook import Outlook
from satgrover.study.fit.projection import search_name
from satgrover.study.fit.scale import Scale
from satgrover.study.fit.tally import Tally, tally
from satgrover.study.rows import Instance, failed, unfinished
from satgrover.study.settings import Settings
from satgrover.support.text.strings import counted
from satgrover.support.text.wording import duration


def write_finding(rows: Sequence[Instance], outlook: Outlook, settings: Settings) -> str:
    """A paragraph that claims no more than the rows and fits show, all for the one machine."""
    races = tally(rows, outlook, settings.solver_timeout)
    first, *rest = *crossover_claims(outlook), *_tally_claims(races, outlook)
    sentences = [f"On {outlook.machine.label()}, {first}."]
    sentences += [f"{claim[0].upper()}{claim[1:]}." for claim in rest]
    missing = [search_name(g) for g in outlook.searches if g not in outlook.projections]
    if not outlook.crossovers:
        sentences.append(_no_crossover(rows, outlook, settings.solvers))
    elif missing := [*missing, *outlook.unfitted]:
        sentences.append(f"Too few figures to fit, and so not in this: {', '.join(missing)}.")
    sentences.append(_break_even(rows, outlook))
    if disputed := sum(not row.agree for row in rows):
        which = counted(disputed, "formula")
        sentences.insert(0, f"The verdicts disagree on {which}, so trust none of this.")
    for why, applies in (("lack of a result", failed), ("lack of time", unfinished)):
        if left_out := sum(map(applies, rows)):
            which = counted(left_out, "formula")
            sentences.append(f"Left out for {why}: {which} of {len(rows):,}.")
    return " ".join(filter(None, sentences))


def _tally_claims(races: Tally, outlook: Outlook) -> list[str]:
    ours = "the fastest search's" if len(outlook.searches) > 1 else "Grover's"
    theirs = "classical method's" if outlook.guides else "solver's measured time"
    claims = []
    if decided := races.won + races.lost:
        claims.append(
            f"{ours} predicted time is below the fastest {theirs} on {races.won:,} of "
            f"{counted(decided, 'satisfiable formula')} compared"
        )
    if races.open:
        claims.append(
            f"there is no verdict on {counted(races.open, 'satisfiable formula')} without a count "
            "of solutions, where Grover's time is only an upper bound; a higher --count-timeout "
            "may give one"
        )
    return claims or ["no satisfiable formula has a time for both sides, so there is no winner"]


def _no_crossover(rows: Sequence[Instance], outlook: Outlook, solvers: Sequence[str]) -> str:
    scale = outlook.scale
    sentence = (
        f"There is no crossover estimate: that takes three satisfiable formulas, of two sizes "
        f"from {scale.fit_from} {scale.noun} up, with times for both sides."
    )
    if skipped := sum(r.predicted.skipped_compiling for r in satisfiable(rows) if r.predicted):
        which = counted(skipped, "satisfiable formula")
        sentence += f" Here --skip-compiling left {which} without a count of Toffolis."
    wider = Outlook(rows, solvers, outlook.guides, outlook.machine, Scale(scale.fit_by, 0))
    rivals = [*wider.solvers.values(), *wider.controls.values()]
    if not (wider.projections and rivals):
        return sentence
    curves = [*rivals, *(search.curve for search in wider.projections.values())]
    least = min(curve.trend.fit.smallest for curve in curves)
    return f"{sentence} These formulas would give one with --fit-from {least}."


def _break_even(rows: Sequence[Instance], outlook: Outlook) -> str:
    scale = outlook.scale
    by_size: dict[int, list[float]] = {}
    for row in satisfiable(rows):
        if row.predicted and row.predicted.solutions and row.predicted.break_even_toffoli_time:
            times = by_size.setdefault(scale.size(row) or 0, [])
            times.append(row.predicted.break_even_toffoli_time)
    if not by_size:
        return ""
    size = max(by_size)
    times = by_size[size]
    spread = f" (the median of {len(times):,} formulas)" if len(times) > 1 else ""
    step = "a layer of Toffolis" if outlook.machine.model == "reaction" else "a Toffoli"
    return (
        f"For plain Grover to break even at {size:,} {scale.noun}, {step} would have to take "
        f"{duration(statistics.median(times))}{spread}."
    )
