"""The compact oracle of a problem whose clauses read gates."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial

from satgrover.gates.controlled import controlled_phase, phase_ancillas
from satgrover.gates.steps import Step, cancel_pairs, toffoli_count, within
from satgrover.logic.graph import Form
from satgrover.logic.sharing import SharingGraph
from satgrover.oracle.clauses.evaluation import MARKED_WIRES, within_budget
from satgrover.oracle.clauses.factoring import block_form, blocks
from satgrover.oracle.clauses.placement import few_factors
from satgrover.oracle.clauses.tree import TooTightError
from satgrover.oracle.network.nodes import Network
from satgrover.oracle.network.pebbling import Pebbling
from satgrover.oracle.network.piecewise import Pieces
from satgrover.oracle.network.scheduling import (
    NodeOrder,
    by_cones,
    by_rounds,
    clean_wires_taken,
    in_place,
    on_demand,
)
from satgrover.oracle.network.staging import StagedGates
from satgrover.problem.problem import Problem

# Past this many gates, the first way that fits a budget is taken.
_MOST_GATES_TO_COMPARE = 5_000
# Other orders are then tried only if this share of the nodes work in place, as in a cipher.
_LEAST_SHARE_TO_REORDER = 0.25


class CircuitOracles:
    """Builds a problem's oracle for any budget, and keeps what the budgets share."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._units = [clause[0] for clause in problem.clauses if len(clause) == 1]
        self._network = cache(self._build_network)
        self._schedules = cache(self._build_schedules)
        self._stage = cache(partial(StagedGates, problem, parities=True))
        self._pieces = cache(partial(Pieces, problem))

    def steps(self, qubits: int | None, exponent: float) -> list[Step]:
        """The steps with the fewest Toffolis that we find within `qubits`."""
        apart = len(self._units) > MARKED_WIRES
        network = self._network(apart)
        narrowest = min(self._schedules(apart), key=clean_wires_taken)
        width = network.num_inputs + clean_wires_taken(narrowest) + int(apart)
        if qubits is None or width <= qubits:
            return _marking(network, narrowest, None, exponent)
        found = []
        for attempt in self._attempts(qubits, exponent):
            with suppress(TooTightError):
                found.append(attempt())
                if len(self._problem.gates) > _MOST_GATES_TO_COMPARE:
                    break
        if not found:
            raise TooTightError
        return min(found, key=toffoli_count)

    def _attempts(self, qubits: int, exponent: float) -> Iterator[Callable[[], list[Step]]]:
        for apart in (True, False) if len(self._units) > MARKED_WIRES else (False,):
            for schedule in self._schedules(apart):
                yield partial(_marking, self._network(apart), schedule, qubits, exponent)
        yield partial(self._stage().oracle, qubits, exponent, within_budget)
        if len(self._problem.gates) <= _MOST_GATES_TO_COMPARE:
            yield partial(self._pieces().oracle, qubits, exponent)

    def _build_network(self, units_apart: bool) -> Network:
        """With `units_apart`, the phase gate reads each unit clause, which saves their ancillas."""

        def wanted(graph: SharingGraph, form_of: Callable[[int], Form]) -> list[Form]:
            joined = [c for c in self._problem.clauses if len(c) != 1 or not units_apart]
            factors = [block_form(graph, form_of, block) for block in blocks(joined)]
            if units_apart:
                return [*map(form_of, self._units), graph.all_of(factors)]
            return few_factors(graph, factors, MARKED_WIRES)

        return Network(self._problem, wanted)

    def _build_schedules(self, units_apart: bool) -> list[NodeOrder]:
        network = self._network(units_apart)
        # An overwritten node is gone, so what read it can no longer be erased.
        plain = dict.fromkeys(by_cones(network))
        schedules = [in_place(network, plain)]
        overwriting = 1 - clean_wires_taken(schedules[0]) / max(len(plain), 1)
        if len(plain) <= _MOST_GATES_TO_COMPARE or overwriting > _LEAST_SHARE_TO_REORDER:
            schedules += [in_place(network, order(network)) for order in (by_rounds, on_demand)]
        return [*schedules, plain]


def _marking(
    network: Network, schedule: NodeOrder, qubits: int | None, exponent: float
) -> list[Step]:
    """Compute the outputs, put the phase where all are 1, and uncompute."""
    pebbling = Pebbling(network, schedule, qubits, phase_ancillas(len(network.outputs)))
    if (controls := pebbling.conditions()) is None:
        return []
    if len(pebbling.clean) < phase_ancillas(len(controls)):
        raise TooTightError
    return within(
        cancel_pairs(pebbling.steps), controlled_phase(controls, pebbling.clean, exponent)
    )
