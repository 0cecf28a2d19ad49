"""Let the engines take turns until one has the members, or all are hopeless.

Each turn goes to the lowest bid. An engine that can tell how much work it has left bids that. Any
engine may instead bid its work so far, times a handicap for how seldom it wins on such a shape. So
the likely winner runs, and the others get a small share in case the shape misled us. Only counted
work enters, which makes the winner, and with it every draw, the same on every run.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import closing
from time import monotonic
from typing import NamedTuple

from satgrover.counting.counter import (
    MILLISECOND,
    SECOND,
    Bid,
    Engine,
    Members,
)
from satgrover.counting.counters.allsat import by_listing
from satgrover.counting.counters.bdd import by_diagram
from satgrover.counting.counters.dpll import by_search
from satgrover.counting.counters.enumeration import by_enumeration
from satgrover.counting.counters.frontier import by_frontier
from satgrover.counting.counters.ganak import by_ganak
from satgrover.counting.cubes import Listed, no_members
from satgrover.counting.function import Function
from satgrover.errors import LimitError
from satgrover.limits import TRY_REDUCE
from satgrover.messages import command, option
from satgrover.support.extras import has_extra
from satgrover.support.runtime.deadline import seconds_allowed
from satgrover.support.runtime.memory import MemoryLimit, binding_limit
from satgrover.support.runtime.progress import report
from satgrover.support.text.wording import duration

ENGINES: dict[str, Callable[[Function, int], Engine]] = {
    "enumeration": by_enumeration,
    "listing": by_listing,
    "a decision diagram": by_diagram,
    "search": by_search,
    "the frontier": by_frontier,
}

# A time limit above this asks to keep trying until it runs out.
_USUAL_SECONDS = 60
_GANAK_SECONDS, _GANAK_MEMORY = 30, 64 << 20
# Enumeration is surer on fewer inputs, and the search is far quicker on denser clauses.
_ENUMERABLE_INPUTS, _SPARSE_CLAUSES_A_VARIABLE = 36, 8
# Charged whether or not Numba is loaded already, so that earlier calls change nothing.
_LOADING = 300 * MILLISECOND
# Engines that can tell what is left use every core and do finish, so their rivals get less.
_END_IN_SIGHT = 3
_PREDICT = command("estimate", instead_of=("solve", "sample", "count", "trace"))
_OTHER_REMEDIES = (TRY_REDUCE, "use " + _PREDICT + " for a prediction")


class _Patience(NamedTuple):
    """The most work that an engine gets.

    Attributes:
        hoping: While nothing says that it will finish.
        handicapped: The same, times its handicap.
        expecting: If it expects to finish within that.
    """

    hoping: float
    handicapped: float
    expecting: float


_BRIEF = _Patience(SECOND // 2, 2 * SECOND, 2 * SECOND)
# Nothing follows Ganak, so what would be done within a minute is done before it.
_BEFORE_GANAK = _Patience(8 * SECOND, 48 * SECOND, 100 * SECOND)
_USUAL = _Patience(8 * SECOND, 128 * SECOND, 600 * SECOND)
_ENDLESS = _Patience(math.inf, math.inf, math.inf)


def find_members(function: Function, memory: int) -> Members:
    """The strings on which a function is 1.

    Raises:
        MemoryLimitError: An engine ran out of `memory` bytes, and no other finished.
        LimitError: The work is hopeless.
    """
    if (cube := _as_cube(function)) is not None:
        return cube
    limit = binding_limit(memory)
    keep_trying = _USUAL_SECONDS < seconds_allowed() < math.inf
    has_ganak = limit.size >= _GANAK_MEMORY and _suits_ganak(function)
    patience = _BEFORE_GANAK if has_ganak else _USUAL
    if keep_trying:
        patience = _USUAL._replace(expecting=max(patience.expecting, seconds_allowed() * SECOND))
    with closing(_Contest(function, limit.size)) as contest:
        members = contest.run(patience)
        if members is None and has_ganak:
            seconds = None if keep_trying else _GANAK_SECONDS
            try:
                members = by_ganak(function, limit.size, seconds, _attempt)
            except MemoryError:
                contest.cramped = True
        if members is None and keep_trying:
            members = contest.run(_ENDLESS)
    if members is None:
        raise _refusal(function.width, limit, contest)
    return members


def _suits_ganak(function: Function) -> bool:
    """Whether it is a sparse web of shallow gates, on which Ganak's simplifications pay."""
    if len(function.netlist.inputs) <= _ENUMERABLE_INPUTS or function.depth_handicap > 1:
        return False
    return (
        has_extra("ganak")
        and function.has_gates
        and len(function.cnf.clauses) <= _SPARSE_CLAUSES_A_VARIABLE * function.cnf.variables
    )


def _attempt(function: Function, memory: int) -> Members | None:
    with closing(_Contest(function, memory)) as contest:
        return contest.run(_BRIEF)


class _Contest:
    """The engines on one function.

    Attributes:
        bids: Of those that are still in.
        cramped: Whether one has run out of memory.
    """

    def __init__(self, function: Function, memory: int) -> None:
        self._engines = {name: begin(function, memory) for name, begin in ENGINES.items()}
        self.bids = dict.fromkeys(self._engines, Bid(0, 0, left=0))
        self.cramped = False
        self._began = monotonic()

    def run(self, patience: _Patience) -> Members | None:
        """Give turns until an engine finishes, or none deserves another."""
        while self.bids:
            prices = {name: _price(bid, patience) for name, bid in self.bids.items()}
            name = min(prices, key=prices.__getitem__)
            if prices[name] == math.inf:
                break
            _report(name, self.bids, monotonic() - self._began)
            try:
                self.bids[name] = next(self._engines[name])
                continue
            except StopIteration as end:
                members: Members | None = end.value
                if members is not None:
                    return members
            except MemoryError:
                self.cramped = True
            del self.bids[name]
        return None

    def close(self) -> None:
        for engine in self._engines.values():
            engine.close()


def _as_cube(function: Function) -> Members | None:
    """The members of a function that is visibly a constant, or an AND of signed inputs."""
    literals = set(function.netlist.conditions)
    if 0 in literals or any(literal ^ 1 in literals for literal in literals):
        return no_members()
    if any(literal >> 1 > function.width for literal in literals):
        return None
    return Listed(function.width, [i >> 1 for i in literals], [[~i & 1 for i in literals]])


def _price(bid: Bid, patience: _Patience) -> float:
    prices, work = [math.inf], bid.spent + bid.ask
    if bid.spent + bid.left <= patience.expecting:
        prices.append(bid.left / _END_IN_SIGHT)
    if bid.handicap < math.inf and work <= min(
        patience.hoping, patience.handicapped / bid.handicap
    ):
        prices.append(bid.handicap * work)
    return min(prices) + (_LOADING if bid.loads else 0)


def _report(name: str, bids: dict[str, Bid], seconds: float) -> None:
    """The clock only turns work into a time to show."""
    activity, bid = f"counting the marked strings by {name}", bids[name]
    if bid.left == math.inf or seconds < 1 or not bid.spent:
        report(activity)
        return
    left = math.ceil(bid.left * seconds / sum(other.spent for other in bids.values()))
    report(f"{activity}, about {duration(left)} left", bid.spent / (bid.spent + bid.left))


def _refusal(width: int, limit: MemoryLimit, contest: _Contest) -> LimitError:
    subject = f"exact simulation of this oracle on {width} search qubits"
    left = min((bid.left for bid in contest.bids.values()), default=math.inf)
    if contest.cramped:
        return limit.refusal(f"{subject} is", *_OTHER_REMEDIES)
    guess = f"of the order of {duration(left / SECOND)}" if left < math.inf else "too long"
    return LimitError(
        f"{subject} looks hopeless: it would take {guess}",
        "give a " + option("timeout") + f" of over {_USUAL_SECONDS} s to keep trying",
        *_OTHER_REMEDIES,
    )
