"""Choose a plan by a few descents on random coins.

They ignore conflicts, and nothing is kept of them but how many guesses they took and where.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import median_low

from satgrover import limits
from satgrover.encoding.ppz.descent import Descent
from satgrover.encoding.ppz.logic import TOO_MANY_GATES, Lanes, any_of
from satgrover.encoding.ppz.lookahead import worth_looking_ahead
from satgrover.encoding.ppz.orders import Order, closing_order, given_order
from satgrover.encoding.ppz.plans import FixedPace, Plan, Propagation, Sweep
from satgrover.encoding.ppz.rules import Rules
from satgrover.errors import LimitError

_DESCENTS = 21  # For each of at most three plans.
_EVERY = (1 << _DESCENTS) - 1
_MOST_ANDS = limits.ORACLE_GATES.most // 6  # Each takes a gate both ways, and X gates around it.
# A pass visits even the variables that are in no clause, and that cost no gate.
_VISITS = limits.PROPAGATION_VISITS
# One order may have far more coins than the other. It is not tried if it is far past the limits.
_LONGEST_TRIAL = 4 * max(limits.ORACLE_GATES.most, _VISITS.most)

# These were set on random 3-SAT of 100 variables, for the least queries times gates.
_FORCED_BY_A_FURTHER_PASS = 0.5
_OPEN_SHARE_AFTER_CHOICES = 0.1
_PASSES_AFTER_CHOICES = 4
# The way to a model meets no conflict, and so is longer than a random descent.
_DETOUR = 1.1
_FURTHER_DETOUR_IN_FIXED_ORDER = 1.3


def plan_sweep(rules: Rules) -> Plan:
    """The sweep that takes the fewest guesses."""
    orders = closing_order(rules), given_order(rules)
    plans = [Sweep(order, worth_looking_ahead(rules.clauses, order)) for order in orders]
    return min(plans, key=lambda plan: _Trial(rules, plan).mean_guesses)


def plan_propagation(rules: Rules) -> Plan:
    """Of two fixed orders and choices in the oracle, what promises least queries times gates."""
    orders = closing_order(rules), given_order(rules)
    # In order, each coin has a pass of about an AND a literal, of which constants save most.
    literals, variables = sum(map(len, rules.clauses)), len(orders[0].variables)
    least_coins = min(len(order.guessed) for order in orders)
    TOO_MANY_GATES.check(least_coins * literals, "the guide")
    _VISITS.check(least_coins * variables, "the guide")
    most_coins = _LONGEST_TRIAL // max(literals, variables, 1)
    ranked = [_in_fixed_order(rules, o) for o in orders if len(o.guessed) <= most_coins]
    # Choices go by the clauses that have become short, so most must be longer to begin with.
    if rules.clauses and (width := median_low(map(len, rules.clauses))) > 2:
        preferred = set(rules.preferred)
        if candidates := tuple(v for v in orders[0].guessed[width + 1 :] if v in preferred):
            with suppress(LimitError):
                ranked.append(_with_choices(rules, orders[0], candidates))
    return min(ranked, key=lambda entry: entry[0])[1]


def _in_fixed_order(rules: Rules, order: Order) -> tuple[float, Plan]:
    pace = _PassesWhileForcing(order)
    trial = _Trial(rules, plan := Propagation(order, 0, (), pace))
    return trial.log_cost(_FURTHER_DETOUR_IN_FIXED_ORDER), replace(
        plan, pace=FixedPace(0, pace.passes_after)
    )


def _with_choices(rules: Rules, order: Order, candidates: tuple[int, ...]) -> tuple[float, Plan]:
    opening = order.variables.index(candidates[0])
    step = math.ceil(len(candidates) / (_PASSES_AFTER_CHOICES + 1))
    passes = dict.fromkeys((order.variables[opening - 1], *candidates[step::step]), 1)
    pace = _ChoicesWhileOpen(candidates, FixedPace(0, passes))
    trial = _Trial(rules, plan := Propagation(order, opening, candidates, pace))
    # Running out of choices costs far more than spare ones do, so allow one for every guess.
    wanted = round(_DETOUR * (trial.mean_guesses - order.guessed.index(candidates[0])))
    affordable = pace.made * min(2, _MOST_ANDS / (trial.lanes.ands + 1))
    choices = max(pace.made, min(wanted, int(affordable)))
    return trial.log_cost(1), replace(plan, pace=FixedPace(choices, passes))


def _share(wires: Iterable[int]) -> float:
    """How many of the wires hold, on average over the descents."""
    return sum((wire & _EVERY).bit_count() for wire in wires) / _DESCENTS


class _Trial(Descent):
    """Descents in which a variable's first value stands.

    After a conflict, wires that hold both values would force all others. On the way to a model
    there is none, so descents that carry on regardless resemble it more.
    """

    def __init__(self, rules: Rules, plan: Plan) -> None:
        rng, self.lanes = random.Random(0), Lanes()
        coins = {variable: rng.getrandbits(_DESCENTS) for variable in plan.order.guessed}
        super().__init__(self.lanes, rules.clauses, coins)
        plan.follow(self)
        self.mean_guesses = sum(map(_share, self.guesses.values()))

    def log_cost(self, detour: float) -> float:
        """The logarithm of queries times gates, but for what all plans share."""
        return self.mean_guesses * detour / 2 + math.log2(self.lanes.ands + 1)

    def learn(self, variable: int, true: Sequence[int], false: Sequence[int]) -> None:
        known = self.known
        known[variable] = any_of(self.logic, (known[variable], *true)) & ~known[-variable]
        known[-variable] = any_of(self.logic, (known[-variable], *false)) & ~known[variable]


class _PassesWhileForcing:
    """From the first pass that forces a coin's variable on, one after each, and more if they pay.

    Attributes:
        passes_after: For each variable, the passes after it that are worth keeping.
    """

    def __init__(self, order: Order) -> None:
        self._guessed, self._open = order.guessed, 0.0
        self.passes_after: dict[int, int] = {}

    def chooses(self, descent: Descent, made: int) -> bool:
        return False

    def propagates(self, descent: Descent, variable: int, done: int) -> bool:
        if variable not in descent.guesses:
            return False
        before, self._open = self._open, _share(map(descent.unknown, self._guessed))
        if not done:
            return True
        pays = before - self._open > _FORCED_BY_A_FURTHER_PASS
        if pays or (done == 1 and (self.passes_after or self._open < before)):
            self.passes_after[variable] = done
        return pays


class _ChoicesWhileOpen:
    """Choices until few candidates are open, and passes as at a fixed pace.

    Attributes:
        made: How many choices that took.
    """

    def __init__(self, candidates: Sequence[int], passes: FixedPace) -> None:
        self._candidates, self._passes = candidates, passes
        self.made = 0

    def chooses(self, descent: Descent, made: int) -> bool:
        assert isinstance(descent, _Trial)
        if descent.lanes.ands > _MOST_ANDS:
            raise LimitError("the choices take too many gates")
        self.made = made
        still_open = _share(map(descent.unknown, self._candidates))
        return still_open > _OPEN_SHARE_AFTER_CHOICES * len(self._candidates)

    def propagates(self, descent: Descent, variable: int, done: int) -> bool:
        return self._passes.propagates(descent, variable, done)
