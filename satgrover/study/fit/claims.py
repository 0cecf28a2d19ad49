"""The crossovers in words, each as a clause."""

from __future__ import annotations

from satgrover.study.fit.curves import FittedCurves
from satgrover.study.fit.extrapolation import search_name
from satgrover.study.fit.growth import Fit
from satgrover.study.fit.race import MachineCrossover
from satgrover.support.text.wording import duration, figure


def crossover_claims(fitted: FittedCurves, faster: str) -> list[str]:
    """Word each crossover. Grover's best case comes first, or in a tie the `faster` search."""
    crossovers = sorted(fitted.crossovers.items(), key=lambda c: (_rank(c[1]), c[0] != faster))
    if len(crossovers) > 1 and all(found.outcome == "never" for _, found in crossovers):
        return [_all_lose(fitted)]
    claims = [_claim(guide, found, fitted) for guide, found in crossovers]
    if claims:
        claims[0] += f": {_growth(*crossovers[0], fitted)}"
    return claims


def _rank(crossover: MachineCrossover) -> tuple[int, float]:
    return ("above", "undecided", "below", "never").index(crossover.outcome), crossover.size or 0


def _all_lose(fitted: FittedCurves) -> str:
    rivals = dict.fromkeys(crossover.solver for crossover in fitted.crossovers.values())
    return (
        f"none of the {len(fitted.crossovers)} fitted searches overtakes the best classical "
        f"method: the queries of each grow faster than the time of {' or '.join(rivals)}"
    )


def _claim(guide: str, crossover: MachineCrossover, fitted: FittedCurves) -> str:
    search, noun = search_name(guide), fitted.scale.noun
    rival, size, low = crossover.solver, crossover.size, crossover.low
    if crossover.outcome == "never":
        return f"{search} never overtakes {rival} on the fitted trend"
    if crossover.outcome == "undecided":
        more = "" if low is None else f", and the data allow a win from {low:,.0f} {noun}"
        if crossover.bound:
            more = ", since only an upper bound on its time could be fitted"
        return f"it is undecided whether {search} overtakes {rival}{more}"
    assert size is not None
    side = "from" if crossover.outcome == "above" else "only below"
    reach = "within the fitted sizes"
    if size <= fitted.extrapolated[guide].curve.trend.fit.smallest:
        reach = "that is the least size fitted, and the lead may begin sooner"
    if size > crossover.largest_fitted:
        reach = (
            f"an extrapolation to {figure(crossover.extrapolation)} times the largest size fitted"
        )
    if crossover.bound:
        reach += "; sooner if formulas have more than one solution"
    return (
        f"{search} is predicted to beat {rival}, its best rival, {side} about {size:,.0f} {noun} "
        f"(95% interval {low:,.0f} to {crossover.high:,.0f}; {reach}), where it takes "
        f"{figure(crossover.physical_qubits)} physical qubits and {duration(crossover.seconds)}"
    )


def _growth(guide: str, crossover: MachineCrossover, fitted: FittedCurves) -> str:
    ours = fitted.extrapolated[guide].curve.trend.fit
    theirs = fitted.rivals[crossover.solver].trend.fit
    cost = "measured time" if theirs.unit == "seconds" else "expected guesses"
    return (
        f"its predicted queries grow {'at most ' if ours.bound else ''}as {_law(ours)}, and the "
        f"{cost} of {crossover.solver} as {_law(theirs)}"
    )


def _law(fit: Fit) -> str:
    return (
        f"2^({fit.slope:.3f} n) (95% interval {fit.low:.3f} to {fit.high:.3f}, fitted on "
        f"n = {fit.smallest:,} to {fit.largest:,})"
    )
