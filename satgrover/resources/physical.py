"""From logical counts to a machine's size and run time, at any size."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from satgrover.resources.code import layout_tiles, least_distance, log_tile_failure, tile_qubits
from satgrover.resources.factory import design_factory
from satgrover.resources.machine import Machine
from satgrover.support.magnitudes import product, real

_STEPS_PER_TOFFOLI = 3
_T_STATES_PER_TOFFOLI = 4
# The paper keeps the last third for synthesised rotations, which our circuits do not have.
_BUDGET_SHARES = 3


class LogicalCost(NamedTuple):
    """A circuit's width, its Toffolis, and the most of them that lie on one path through it."""

    qubits: int
    toffolis: int
    toffoli_depth: int


@dataclass(frozen=True)
class PhysicalCost:
    """What a fault-tolerant computer would need. Qubits and factories are those of all machines.

    Attributes:
        code_distance: That of the tiles which hold the logical qubits.
        data_qubits: The physical qubits in those tiles and in the paths between them.
        factories: Factories of T states.
        distillation_levels: Rounds of distillation in each.
        factory_qubits: Their physical qubits.
        physical_qubits: All physical qubits.
        seconds: The run time. A whole number where it is past the range of a float.
    """

    code_distance: int
    data_qubits: int
    factories: int
    distillation_levels: int
    factory_qubits: int
    physical_qubits: int
    seconds: float


def circuit_cost(circuit: LogicalCost, machine: Machine, repeats: float = 1) -> PhysicalCost:
    """Each machine runs `repeats` of the circuit in a row, all within one error budget."""
    tiles, log_share = layout_tiles(circuit.qubits), _log_share(machine)

    def cycles(distance: int) -> Decimal:
        return _cycles(circuit, machine, distance) * Decimal(repeats)

    def enough(distance: int) -> bool:
        tile_steps = tiles * max(cycles(distance) / distance, Decimal(1))
        return _log(tile_steps) + log_tile_failure(machine.physical_error, distance) <= log_share

    distance = least_distance(enough)
    levels = factories = factory_qubits = 0
    if t_states := _T_STATES_PER_TOFFOLI * circuit.toffolis * Decimal(repeats):
        factory = design_factory(machine.physical_error, log_share - _log(t_states))
        keeping_pace = math.ceil(t_states * Decimal(factory.cycles) / cycles(distance))
        levels, factories = factory.levels, min(keeping_pace, math.ceil(t_states))
        factory_qubits = factories * factory.qubits
    data_qubits, copies = tiles * tile_qubits(distance), machine.machines
    return PhysicalCost(
        distance,
        data_qubits * copies,
        factories * copies,
        levels,
        factory_qubits * copies,
        (data_qubits + factory_qubits) * copies,
        _seconds(circuit, repeats, machine, distance),
    )


def search_cost(
    iteration: LogicalCost, queries: float, round_queries: int, machine: Machine
) -> PhysicalCost:
    """A search of `queries` in all, on machines that are built for a round of `round_queries`.

    Each round is checked, so a fault costs that round only, and the budget is not for their sum.
    """
    built = circuit_cost(iteration, machine, queries_per_machine(max(round_queries, 1), machine))
    repeats = queries_per_machine(queries, machine)
    return replace(built, seconds=_seconds(iteration, repeats, machine, built.code_distance))


def queries_per_machine(queries: float, machine: Machine) -> float:
    """Each of P machines searches a P-th of the strings: 1/sqrt(P) of the queries, or one."""
    if machine.machines == 1:
        return queries
    return max(real(Decimal(queries) / Decimal(machine.machines).sqrt()), min(queries, 1.0))


def toffolis_in_a_row(circuit: LogicalCost, machine: Machine) -> int:
    """The Toffolis, or layers of them, that the machine runs one after another."""
    return circuit.toffolis if machine.model == "surface" else circuit.toffoli_depth


def _seconds(circuit: LogicalCost, repeats: float, machine: Machine, distance: int) -> float:
    if machine.model == "surface" and machine.toffoli_time is not None:
        return product(repeats, circuit.toffolis, machine.toffoli_time)
    return product(repeats, real(_cycles(circuit, machine, distance)), machine.cycle_time)


def _cycles(circuit: LogicalCost, machine: Machine, distance: int) -> Decimal:
    if machine.model == "surface":
        return Decimal(circuit.toffolis * _STEPS_PER_TOFFOLI * distance)
    return circuit.toffoli_depth * Decimal(machine.reaction_time) / Decimal(machine.cycle_time)


def _log_share(machine: Machine) -> float:
    return math.log(machine.error_budget) - math.log(_BUDGET_SHARES)


def _log(value: Decimal) -> float:
    return float(value.ln())
