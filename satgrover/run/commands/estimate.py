"""`estimate`: count the marked strings, compile, and price the search."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace

from satgrover import limits
from satgrover.encoding.certificates import base_of
from satgrover.encoding.interface import Keeps
from satgrover.encoding.registry import NO_GUIDE, guides
from satgrover.errors import LimitError, TimeLimitError
from satgrover.formats.loader import Source
from satgrover.messages import option
from satgrover.oracle.strategies.registry import STRATEGIES
from satgrover.resources.machine import Machine
from satgrover.run.options import Options
from satgrover.run.planning.designs import Basis, Design, Pricing
from satgrover.run.planning.shares import draw_solutions, marked_coins
from satgrover.run.rates import count_marked
from satgrover.run.results.base import Result
from satgrover.run.task import Task, read_task
from satgrover.support.arguments import limit_or_off, one_of
from satgrover.support.jit.kernels import loading_off_the_clock
from satgrover.support.runtime.deadline import move_on_after, time_limit
from satgrover.support.runtime.progress import report

_SEARCH_ASSUMPTIONS = (
    "Nothing was run: every figure is predicted. Queries are the exact expectation of the search "
    "loop, which is not told the number of solutions.",
    "Qubits, Toffolis and their depth are counted on one iteration of the emitted circuit, oracle "
    "and diffuser. Iterations do not overlap, and erasing an AND costs a Toffoli too.",
)
_BOUND = "the figures are the bound for a single marked string, the worst case if there is any"
_NO_SOLUTION = "No string is marked. The figures are the cost of giving up, which proves nothing."
_NO_TOFFOLIS = "The circuit has no Toffolis, and the model charges no time for other gates."
# Each smaller budget keeps this share of the ancillas.
_TIGHTER_SHARES = (1 / 2, 1 / 4, 1 / 16, 1 / 64)


@dataclass(frozen=True)
class Estimate(Design, Result):
    """What a search would need: the attributes of `Design`, and those below.

    Attributes:
        machine: The machine that was assumed.
        assumptions: All that the figures rest on, as sentences.
        notes: What a reader should know about this result.
        trade_off: This design and others, narrowest first. Empty without `trade_off` or
            `max_qubits`.
    """

    machine: Machine
    assumptions: tuple[str, ...] = field(repr=False)
    notes: tuple[str, ...]
    trade_off: list[Design] = field(repr=False)


def estimate_search(
    source: Source, options: Options, machine: Machine, count_timeout: float, trade_off: bool
) -> Estimate:
    """Do as `estimate` describes."""
    one_of(options.oracle, "oracle", ("auto", *STRATEGIES))
    course = _Course(options, machine, limit_or_off(count_timeout, "count_timeout"))
    chosen, others = None, []
    try:
        with time_limit(options.timeout):
            loaded = read_task(source, options)
            pricing = course.pricing(loaded, options.encoding.guide)
            chosen = pricing.fastest(options.max_qubits)
            for design in course.alternatives(loaded, chosen, trade_off):
                others.append(design)
    except TimeLimitError:
        if chosen is None:
            raise
        course.notes.append("The time limit cut the trade-off short.")
    notes = [*pricing.notes, *course.notes]
    if chosen.solutions == 0:
        notes.append(_NO_SOLUTION)
    if not chosen.toffolis_per_query:
        notes.append(_NO_TOFFOLIS)
    return Estimate(
        **vars(chosen),
        machine=machine,
        assumptions=(*_SEARCH_ASSUMPTIONS, *machine.assumptions()),
        notes=tuple(dict.fromkeys(notes)),
        trade_off=_distinct([chosen, *others]) if trade_off or options.max_qubits else [],
    )


def unbeaten(designs: Sequence[Design]) -> list[Design]:
    """Those that no other matches with fewer physical qubits or less time, smallest first."""
    kept: list[Design] = []
    for design in sorted(designs, key=lambda d: (d.physical_qubits, d.seconds)):
        if not kept or design.seconds < kept[-1].seconds:
            kept.append(design)
    return kept


class _Course:
    def __init__(self, options: Options, machine: Machine, count_seconds: float) -> None:
        self._options, self._machine, self._count_seconds = options, machine, count_seconds
        self._pricings: dict[str, Pricing] = {}
        self.notes: list[str] = []

    def pricing(self, source: Task, guide: str) -> Pricing:
        if guide not in self._pricings:
            options = self._options
            counted = options.schedule.solutions and guide == options.encoding.guide
            needs = Keeps.COUNT if counted else Keeps.SATISFIABILITY
            task = source.encoded(options.encoding.with_guide(guide), needs)
            self.notes += task.problem.notes
            limits.SEARCH_QUBITS.check(task.problem.num_search, "the search")
            self._pricings[guide] = Pricing(
                task, options, self._machine, *self._count(task, options)
            )
        return self._pricings[guide]

    def alternatives(self, source: Task, chosen: Design, everything: bool) -> Iterator[Design]:
        """Every guide, strategy and some budgets; or else only what the budget gave up."""
        if not everything:
            if chosen.max_qubits:
                with suppress(LimitError):
                    yield self.pricing(source, chosen.guide).fastest(None)
            return
        asked = str(self._options.oracle)
        for guide in guides():
            for strategy in STRATEGIES if asked == "auto" else [asked]:
                try:
                    yield from self._budgets(self.pricing(source, guide), strategy)
                except LimitError as refusal:
                    self.notes.append(f"Guide {guide} is left out: {refusal.args[0]}.")
                    break

    def _budgets(self, pricing: Pricing, strategy: str) -> Iterator[Design]:
        yield (widest := pricing.design(strategy, None))
        ancillas = widest.logical_qubits - widest.search_qubits
        budgets = {widest.search_qubits + int(ancillas * share) for share in _TIGHTER_SHARES}
        budgets.add(self._options.max_qubits or widest.logical_qubits)
        with suppress(LimitError):  # Nor would the tighter ones fit.
            for budget in sorted(budgets, reverse=True):
                if widest.search_qubits < budget < widest.logical_qubits:
                    yield pricing.design(strategy, budget)

    def _count(self, task: Task, options: Options) -> tuple[int | None, Basis]:
        if (stated := options.schedule.solutions) and not task.problem.many_to_one:
            # Removed variables that no clause uses multiply the models.
            return max(stated // task.problem.models_per_solution, 1), "stated"
        if not task.problem.num_search:
            return None, "bound"  # Pricing refuses it, with the reason.
        why: str = "Nothing was counted (" + option("count_timeout", 0) + ")"
        if self._count_seconds:
            report("counting the marked strings")
            try:
                # The first use of the kernels counts only against --timeout.
                with (
                    loading_off_the_clock() if options.timeout is None else nullcontext(),
                    move_on_after(self._count_seconds, "count_timeout"),
                ):
                    return self._marked(task), "simulator"
                why = (
                    f"No count came in {self._count_seconds:g} s (" + option("count_timeout") + ")"
                )
            except LimitError as refusal:
                why = f"There is no count, since {refusal.args[0]}"
        guide = task.encoding.guide
        where = "" if guide == NO_GUIDE else f" with guide {guide}"
        self.notes.append(why + f", so{where} {_BOUND}.")
        return None, "bound"

    def _marked(self, task: Task) -> int:
        """A guide's oracle is far harder to count than the plain one, so few models are summed."""
        problem, memory, seconds = task.problem, self._options.memory, self._count_seconds
        if problem.many_to_one and base_of(problem).num_search:
            base = replace(task, problem=base_of(problem))
            with suppress(LimitError), move_on_after(seconds / 2):
                count, drawn = draw_solutions(base, 0, memory)
                if len(drawn) == count:
                    return marked_coins(problem, count, drawn)
        return count_marked(problem, memory)


def _distinct(designs: Sequence[Design]) -> list[Design]:
    """One of each circuit: a budget may change nothing, and strategies may agree."""
    by_cost: dict[object, Design] = {}
    for d in designs:
        cost = (d.guide, d.logical_qubits, d.toffolis_per_query, d.toffoli_depth_per_query)
        by_cost.setdefault(cost, d)
    return sorted(by_cost.values(), key=lambda design: design.logical_qubits)
