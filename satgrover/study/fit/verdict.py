"""A comparison's answer in two or three sentences. It claims no more than the data show."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from satgrover import limits
from satgrover.messages import joined, option
from satgrover.study.fit.claims import (
    best_first,
    crossover_claim,
    reach_of,
    rival_in_words,
    sentence,
    tally_claims,
)
from satgrover.study.fit.curves import FittedCurves
from satgrover.study.fit.extrapolation import search_name
from satgrover.study.fit.growth import FitSample, compared, kind_compared, physical_qubits
from satgrover.study.fit.overhead import sizes_that_would_do
from satgrover.study.fit.prediction import is_too_large
from satgrover.study.fit.scale import Scale
from satgrover.study.fit.standing import Standing, tally
from satgrover.study.rows import AUTO, Instance, predictions
from satgrover.study.settings import BatchChoice, Settings, as_options
from satgrover.support.magnitudes import real
from satgrover.support.text.strings import counted
from satgrover.support.text.wording import duration, figure

_NO_PROOF = (
    "Without a solution, Grover's time is that of giving up once a miss is less likely than "
    f"{limits.DEFAULT_ERROR:g}, which is no proof, while a solver's is that of a refutation."
)


class Verdict:
    """The best search against the best rival, the crossover or why there is none, and its reach."""

    def __init__(
        self,
        rows: Sequence[Instance],
        fitted: FittedCurves,
        settings: Settings,
        choice: BatchChoice,
    ) -> None:
        self._rows, self._fitted, self._settings, self._choice = rows, fitted, settings, choice
        self._standing, self._kind = Standing(rows, fitted), kind_compared(rows)

    def text(self) -> str:
        """A warning about the rows takes the first place, and one about giving up the last."""
        first, second, *rest = self._with_crossover() or self._without_crossover()
        machine, cores = self._fitted.machine.label(), self._fitted.scale.cores
        against = f", against {cores:,} perfectly shared cores" if cores > 1 else ""
        sentences = [f"On {machine}{against}, " + first + ".", sentence(second)]
        sentences += [_NO_PROOF] if self._kind == "unsatisfiable" else map(sentence, rest)
        if disputed := sum(not row.agree for row in self._rows):
            which = counted(disputed, "formula")
            sentences.insert(0, f"The verdicts disagree on {which}, so trust none of this.")
        return joined(" ", sentences)

    def _with_crossover(self) -> list[str]:
        fitted, standing = self._fitted, self._standing
        # A loss is the verdict only if it is that of every search that could be fitted.
        if not fitted.crossovers or len(fitted.crossovers) < len(fitted.extrapolated):
            return []
        if set(tally(self._rows, fitted, self._settings.solver_timeout)) == {"classical"}:
            return []  # A crossover matters little where no formula needs a search.
        guide, found = best_first(fitted, standing.best_search)[0]
        name = self._name(guide)
        if (others := len(fitted.crossovers)) > 1:
            name += f", the best of {others} searches,"
        reach = reach_of(guide, found, fitted)
        if missing := fitted.unfitted():
            reach += f"; {', '.join(missing)} had too few figures to fit"
        if lost := sum(row.error is not None for row in self._rows):
            reach += f"; {lost:,} of {len(self._rows):,} formulas had no result"
        return [crossover_claim(name, guide, found, fitted), reach, self._at_largest(guide)]

    def _without_crossover(self) -> list[str]:
        races = tally(self._rows, self._fitted, self._settings.solver_timeout)
        claims = tally_claims(races, self._fitted, self._kind)
        if not self._standing.searches or set(races) == {"classical"}:
            return [self._no_search() or claims[0], self._why_no_crossover()]
        overall = joined("; ", claims) if len(compared(self._rows)) > 1 else None
        return [self._at_largest(), self._why_no_crossover(), *filter(None, [overall])]

    def _name(self, guide: str) -> str:
        chosen = self._choice.chosen if guide == AUTO else None
        return search_name(guide) + (" (" + as_options(chosen) + ")" if chosen else "")

    def _at_largest(self, named: str | None = None) -> str:
        """The guide that is `named` has been spelt out already."""
        standing, scale = self._standing, self._fitted.scale
        if (guide := standing.best_search) is None:
            return "no search has a time on the formulas themselves"
        name = search_name(guide) if guide == named else self._name(guide)
        ours, bound = standing.searches[guide], "at most " * standing.is_bound(guide)
        qubits = figure(standing.median(partial(physical_qubits, guide)))
        clause = name + f" is predicted to take {bound}{duration(ours)} on {qubits} physical qubits"
        if len(self._rows) > 1:
            medians = f" (medians of {len(standing.rows):,} formulas)" * (len(standing.rows) > 1)
            clause = f"at {standing.size:,} {scale.noun}{medians} " + clause
        limit = self._settings.solver_timeout
        if (rival := standing.best_rival) is None:
            return clause + f", while no solver gave a verdict in {duration(limit)}"
        ratio = Decimal(ours) / Decimal(theirs := standing.rivals[rival])
        rival = rival_in_words(rival, self._fitted)
        clause += f", against {duration(theirs)} for {rival}, the best rival"
        if ratio < 1:
            return clause + f": {'at least ' * bool(bound)}{figure(real(1 / ratio))} times faster"
        if bound:
            return clause + ", which gives no verdict without a count of solutions"
        return clause + f": {figure(real(ratio))} times slower"

    def _no_search(self) -> str | None:
        every = [predicted for row in compared(self._rows) for predicted in predictions(row)]
        if any(predicted.classical for predicted in every):
            return None
        if any(is_too_large(predicted, self._fitted.machine) for predicted in every):
            remedy = "raise " + option("max_physical_qubits") + " or lower " + option("max_qubits")
            return "no search fits, so there is no winner; " + remedy
        return self._skipped() + ", so there is no winner" if self._skipped() else None

    def _skipped(self) -> str:
        rows = compared(self._rows)
        if not (skipped := sum(row.predicted.skipped_compiling for row in rows if row.predicted)):
            return ""
        which = counted(skipped, f"{self._kind} formula")
        return option("skip_compiling") + f" left {which} without a count of Toffolis"

    def _why_no_crossover(self) -> str:
        fitted, scale, rows = self._fitted, self._fitted.scale, self._rows
        if fitted.too_easy:
            return self._too_easy()
        start = "there is no crossover estimate: "
        if self._standing.searches and self._skipped():
            return start + self._skipped()
        if fitted.crossovers:
            return "so no crossover is given"
        clause = start + (
            f"that takes three {self._kind} formulas, of two sizes from {scale.fit_from} "
            f"{scale.noun} up, with times for both sides"
        )
        from_any = Scale(scale.fit_by, 0, scale.cores)
        wider = FittedCurves(rows, fitted.solver_names, fitted.guides, fitted.machine, from_any)
        if not wider.crossovers:
            return clause
        curves = [*wider.rivals.values(), *(each.curve for each in wider.extrapolated.values())]
        least = min(curve.trend.fit.smallest for curve in curves)
        return clause + "; these would give one with " + option("fit_from", least)

    def _too_easy(self) -> str:
        scale, easy = self._fitted.scale, self._fitted.too_easy
        sized = FitSample(self._rows, scale, 0).compared
        least, most = max(sizes_that_would_do(solver, sized) for solver in easy)
        if least < scale.fit_from:
            least, most = scale.fit_from, scale.fit_from * 3 // 2
        subject = "the formula is" if len(self._rows) == 1 else "the formulas are"
        return (
            f"there is no exponent or crossover, since {subject} too easy: the times of "
            f"{', '.join(easy)} are mostly overhead, so try a family of about {least:,} to "
            f"{most:,} {scale.noun}, or a harder one"
        )
