"""Run a portfolio of model counters in time slices, until one finishes or all are hopeless.

The scheduler gives each slice to the counter with the lowest cost. A counter that can estimate its
remaining work has that as its cost. Otherwise the cost is its work so far, times a penalty for how
seldom it wins on such a function. So the likely winner runs most, and the others get a small share
in case the guess is wrong. Work is counted and never timed, which makes the winner, and with it
every sample, the same on every run.

Work is hopeless when no counter expects to finish in about ten minutes of one core, and each has
had a few seconds in case it is wrong. On a function that suits Ganak, the others give way to it at
100 s instead. It has no measure of its work, so it gets 30 s by the clock, and only a refusal can
follow. A time limit of over 60 s asks to keep trying until it runs out: with any counter that
expects to finish in that time, then with Ganak if the function suits it, and otherwise with the
others.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from time import monotonic
from typing import NamedTuple

from satgrover.counting.counter import MILLISECOND, SECOND, CounterRun, ModelSet, SliceRequest
from satgrover.counting.counters.allsat import by_allsat
from satgrover.counting.counters.bdd import by_bdd
from satgrover.counting.counters.decision_tree import by_decision_tree
from satgrover.counting.counters.dpll import by_dpll
from satgrover.counting.counters.enumeration import by_enumeration
from satgrover.counting.counters.ganak import GanakModels
from satgrover.counting.cubes import CubeList, no_models
from satgrover.counting.function import Function
from satgrover.errors import LimitError
from satgrover.limits import TRY_REDUCE
from satgrover.messages import command, option
from satgrover.support.extras import has_extra
from satgrover.support.runtime.deadline import seconds_allowed
from satgrover.support.runtime.isolation import CallTimeoutError
from satgrover.support.runtime.memory import MemoryLimit, binding_limit
from satgrover.support.runtime.progress import report
from satgrover.support.text.wording import duration

COUNTERS: dict[str, Callable[[Function, int], CounterRun]] = {
    "enumeration": by_enumeration,
    "AllSAT": by_allsat,
    "a BDD": by_bdd,
    "DPLL": by_dpll,
    "a decision tree": by_decision_tree,
}

# A time limit above this asks to keep trying until it runs out.
USUAL_SECONDS = 60
_GANAK_SECONDS, _GANAK_MEMORY = 30, 64 << 20
# Enumeration is surer on fewer inputs, and DPLL is far quicker on denser clauses.
_ENUMERABLE_INPUTS, _SPARSE_CLAUSES_A_VARIABLE = 36, 8
# Charged whether or not Numba is loaded already, so that earlier calls change nothing.
_LOADING = 300 * MILLISECOND
# Counters that can estimate their work use every core and do finish, so they are favoured.
_END_IN_SIGHT = 3
_PREDICT = command("estimate", instead_of=("solve", "sample", "count", "trace"))
_OTHER_REMEDIES = (TRY_REDUCE, "use " + _PREDICT + " for a prediction")


class WorkLimits(NamedTuple):
    """The most work that the scheduler gives one counter.

    Attributes:
        unestimated: The limit while the counter has no estimate of its remaining work.
        penalised: The limit on that same work times the counter's penalty.
        estimated: The limit if the counter expects to finish within it.
    """

    unestimated: float
    penalised: float
    estimated: float


BRIEF = WorkLimits(SECOND // 2, 2 * SECOND, 2 * SECOND)
# Nothing follows Ganak, so what would be done within a minute is done before it.
BEFORE_GANAK = WorkLimits(8 * SECOND, 48 * SECOND, 100 * SECOND)
USUAL = WorkLimits(8 * SECOND, 128 * SECOND, 600 * SECOND)
ENDLESS = WorkLimits(math.inf, math.inf, math.inf)


class WorkSpentError(LimitError):
    """The budget of `work_limited` is spent. `left` is the least work that a counter foresees."""

    def __init__(self, left: float) -> None:
        super().__init__("exact simulation of this oracle takes too long", *_OTHER_REMEDIES)
        self.left = left


_most_work: ContextVar[float] = ContextVar("most_work", default=math.inf)


@contextmanager
def work_limited(work: float) -> Iterator[None]:
    """Inside the block, a count is refused once the counters together would pass so much work.

    The slices are the usual ones up to there, so a count that finishes has the usual winner.
    """
    token = _most_work.set(work)
    try:
        yield
    finally:
        _most_work.reset(token)


def asked_to_keep_trying() -> bool:
    """Whether a time limit is in force that is long enough to lift the limits on work."""
    return USUAL_SECONDS < seconds_allowed() < math.inf


def find_models(function: Function, memory: int) -> ModelSet:
    """Count the inputs on which a function is 1, and return a set that can sample them.

    Raises:
        MemoryLimitError: A counter ran out of `memory` bytes, and no other finished.
        LimitError: No counter is expected to finish in a reasonable time.
    """
    if (cube := _as_cube(function)) is not None:
        return cube
    limit = binding_limit(memory)
    keep_trying = asked_to_keep_trying()
    has_ganak = limit.size >= _GANAK_MEMORY and _suits_ganak(function)
    limits = BEFORE_GANAK if has_ganak else USUAL
    if keep_trying:
        limits = USUAL._replace(estimated=max(limits.estimated, seconds_allowed() * SECOND))
    with closing(_Scheduler(function, limit.size)) as scheduler:
        models = scheduler.run(limits)
        if models is None and _most_work.get() < math.inf:
            raise WorkSpentError(math.inf)  # What follows does not go by counted work.
        if models is None and has_ganak:
            report("counting the marked strings by Ganak")
            seconds = None if keep_trying else _GANAK_SECONDS
            try:
                with suppress(CallTimeoutError):
                    models = GanakModels(function, limit.size, seconds, _attempt)
            except MemoryError:
                scheduler.out_of_memory = True
        if models is None and keep_trying:
            models = scheduler.run(ENDLESS)
    if models is None:
        raise _refusal(function.width, limit, scheduler)
    return models


def _suits_ganak(function: Function) -> bool:
    """Whether the circuit is sparse and shallow, so that Ganak's preprocessing pays."""
    if len(function.netlist.inputs) <= _ENUMERABLE_INPUTS or function.depth_penalty > 1:
        return False
    return (
        has_extra("ganak")
        and function.has_gates
        and len(function.cnf.clauses) <= _SPARSE_CLAUSES_A_VARIABLE * function.cnf.variables
    )


def _attempt(function: Function, memory: int) -> ModelSet | None:
    with closing(_Scheduler(function, memory)) as scheduler:
        return scheduler.run(BRIEF)


class _Scheduler:
    """Shares time among the counters for one function.

    Attributes:
        requests: The latest request of each counter that is still running.
        out_of_memory: Whether a counter has run out of memory.
    """

    def __init__(self, function: Function, memory: int) -> None:
        self._counters = {name: begin(function, memory) for name, begin in COUNTERS.items()}
        self.requests = dict.fromkeys(self._counters, SliceRequest(0, 0, left=0))
        self.out_of_memory = False
        self._began = monotonic()

    def run(self, limits: WorkLimits) -> ModelSet | None:
        """Run slices until a counter finishes, or all have reached their limits."""
        while self.requests:
            costs = {name: _cost(request, limits) for name, request in self.requests.items()}
            name = min(costs, key=costs.__getitem__)
            if costs[name] == math.inf:
                break
            self._check_budget(self.requests[name])
            _report(name, self.requests, monotonic() - self._began)
            try:
                self.requests[name] = next(self._counters[name])
                continue
            except StopIteration as end:
                models: ModelSet | None = end.value
                if models is not None:
                    return models
            except MemoryError:
                self.out_of_memory = True
            del self.requests[name]
        return None

    def _check_budget(self, request: SliceRequest) -> None:
        """A counter with its end in sight may overdraw, since giving up would waste its work."""
        work = sum(other.spent for other in self.requests.values()) + request.size
        if min(work, (work + request.left) / _END_IN_SIGHT) > _most_work.get():
            raise WorkSpentError(min(other.left for other in self.requests.values()))

    def close(self) -> None:
        for counter in self._counters.values():
            counter.close()


def _as_cube(function: Function) -> ModelSet | None:
    """The models of a function that is visibly a constant, or an AND of signed inputs."""
    literals = set(function.netlist.conditions)
    if 0 in literals or any(literal ^ 1 in literals for literal in literals):
        return no_models()
    if any(literal >> 1 > function.width for literal in literals):
        return None
    return CubeList(function.width, [i >> 1 for i in literals], [[~i & 1 for i in literals]])


def _cost(request: SliceRequest, limits: WorkLimits) -> float:
    costs, work = [math.inf], request.spent + request.size
    if request.spent + request.left <= limits.estimated:
        costs.append(request.left / _END_IN_SIGHT)
    most = min(limits.unestimated, limits.penalised / request.penalty)
    if request.penalty < math.inf and work <= most:
        costs.append(request.penalty * work)
    return min(costs) + (_LOADING if request.loads else 0)


def _report(name: str, requests: dict[str, SliceRequest], seconds: float) -> None:
    """Report progress. The clock is read only to turn the remaining work into a time."""
    activity, request = f"counting the marked strings by {name}", requests[name]
    if request.left == math.inf or seconds < 1 or not request.spent:
        report(activity)
        return
    left = math.ceil(request.left * seconds / sum(other.spent for other in requests.values()))
    report(
        f"{activity}, about {duration(left)} left", request.spent / (request.spent + request.left)
    )


def _refusal(width: int, limit: MemoryLimit, scheduler: _Scheduler) -> LimitError:
    subject = f"exact simulation of this oracle on {width} search qubits"
    left = min((request.left for request in scheduler.requests.values()), default=math.inf)
    if scheduler.out_of_memory:
        return limit.refusal(f"{subject} is", *_OTHER_REMEDIES)
    guess = f"of the order of {duration(left / SECOND)}" if left < math.inf else "too long"
    return LimitError(
        f"{subject} looks hopeless: it would take {guess}",
        "give a " + option("timeout") + f" of over {USUAL_SECONDS} s to keep trying",
        *_OTHER_REMEDIES,
    )
