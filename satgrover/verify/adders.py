"""Check the adders that stand for a cardinality constraint. Solvers are poor at counting."""

from __future__ import annotations

from itertools import product

from satgrover.problem.builder import Builder
from satgrover.problem.gate import Gate


def adders_are_right(size: int, bound: int) -> bool:
    """Whether `Builder.at_most` can be seen to count `size` literals against `bound` rightly.

    Some signals carry weights, and their weighted sum is always the count. At first they are the
    inputs. Two gates on signals of one weight take their place, if a truth table shows that they
    give the carry and the sum. The gates that are left are then tried on every count.
    """
    built = Builder(size)
    result = built.at_most(range(1, size + 1), bound)
    if not 0 <= bound < size:
        return built.gates == [Gate("and", ())] and (result > 0) == (bound >= 0)
    weights = dict.fromkeys(range(1, size + 1), 1)
    gates, signal = built.gates, size + 1
    for carry, total in zip(gates[::2], gates[1::2], strict=False):
        places = {weights.get(literal) for literal in carry.inputs}
        if len(places) != 1 or not (weight := places.pop()) or not _is_adder(carry, total):
            break
        for literal in carry.inputs:
            del weights[literal]
        weights |= {signal: 2 * weight, signal + 1: weight}
        signal += 2
    if len(set(weights.values())) < len(weights):
        return False
    for count in range(size + 1):
        true = {digit if count & weight else -digit for digit, weight in weights.items()}
        for output, gate in enumerate(gates[signal - size - 1 :], signal):
            if any(literal not in true and -literal not in true for literal in gate.inputs):
                return False
            true.add(output if _value(gate, true) else -output)
        if (result if count <= bound else -result) not in true:
            return False
    return True


def _is_adder(carry: Gate, total: Gate) -> bool:
    inputs = carry.inputs
    if total.inputs != inputs or len(set(inputs)) != len(inputs) or len(inputs) > 3:
        return False
    rows = map(set, product(*((literal, -literal) for literal in inputs)))
    return all(2 * _value(carry, r) + _value(total, r) == len(r.intersection(inputs)) for r in rows)


def _value(gate: Gate, true: set[int]) -> int:
    return sum(map(true.issuperset, gate.cubes())) % 2
