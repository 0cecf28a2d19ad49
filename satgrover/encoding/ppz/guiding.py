"""Turn a problem into one over coins."""

from __future__ import annotations

from collections.abc import Iterable

from satgrover.encoding.certificates import ManyToOne
from satgrover.encoding.ppz.descent import Descent
from satgrover.encoding.ppz.logic import NO, TOO_MANY_GATES, TOO_MANY_TO_SWEEP, YES, Wiring, any_of
from satgrover.encoding.ppz.orders import Order
from satgrover.encoding.ppz.planning import plan_propagation, plan_sweep
from satgrover.encoding.ppz.plans import Sweep
from satgrover.encoding.ppz.rules import Rules
from satgrover.problem.formula import Clause, plain_clauses, renamed
from satgrover.problem.gate import Gate
from satgrover.problem.problem import Problem
from satgrover.support.runtime.collector import collector_paused
from satgrover.support.runtime.deadline import paced
from satgrover.support.runtime.progress import report

_PLANNERS = {"sweep": plan_sweep, "propagate": plan_propagation}


def guided(problem: Problem, name: str, inputs: Iterable[int] = ()) -> Problem:
    """The problem of finding coins on which the named guide meets no conflict.

    Coins decode to the value that each variable had first. If those are a model, every force on the
    way agreed with it, and so there was no conflict: exactly the marked coins decode to models.

    Args:
        problem: What to guide. It must have no binary codes.
        name: "sweep" or "propagate".
        inputs: Variables of the formula to guess before the others.
    """
    report("guiding the search")
    with collector_paused():
        rules = Rules(problem, inputs)
        plan = Sweep(Order([], []), ()) if rules.fixed is None else _PLANNERS[name](rules)
        coins = sorted(plan.order.guessed)
        wiring = Wiring(len(coins), TOO_MANY_TO_SWEEP if name == "sweep" else TOO_MANY_GATES)
        descent = Descent(wiring, rules.clauses, {bit: i for i, bit in enumerate(coins, 1)})
        plan.follow(descent)
        return _assembled(problem, name, rules, coins, wiring, descent)


def _assembled(
    base: Problem, name: str, rules: Rules, coins: list[int], wiring: Wiring, descent: Descent
) -> Problem:
    """Number the wires as signals, and put the base's own gates on top of the decoded bits."""
    fixed = dict.fromkeys((literal for literal in rules.fixed or () if literal > 0), YES)
    bits = range(1, base.num_search + 1)
    decoded = [fixed.get(bit) or any_of(wiring, descent.true_first[bit]) for bit in paced(bits)]
    read = {w if w > 0 else ~w for gate in paced(wiring.gates) for w in gate.inputs}.union(decoded)
    kept = [wire for wire in range(1, len(coins) + 1) if wire in read]
    # An unread coin can only be one whose variable is never open, so any constant will do for it.
    numbers = [-len(kept) - 1] * (len(coins) + 1)
    for number, wire in enumerate(kept, 1):
        numbers[wire] = number
    numbers += range(len(kept) + 2, len(kept) + 2 + len(wiring.gates))

    def signals(wires: Iterable[int]) -> Clause:
        return tuple([numbers[wire] if wire >= 0 else -numbers[~wire] for wire in wires])

    gates = [
        Gate("and", ()),
        *(Gate(kind, signals(inputs)) for kind, inputs in paced(wiring.gates)),
    ]
    images = dict(zip(bits, signals(decoded), strict=True))
    for signal, (kind, inputs) in paced(enumerate(base.gates, base.num_search + 1)):
        gates.append(Gate(kind, renamed(inputs, images)))
        images[signal] = len(kept) + len(gates)
    conflicts = [(YES, YES)] if rules.fixed is None else descent.conflicts
    clauses = (signals(~w for w in pair if w != YES) for pair in conflicts if NO not in pair)
    certificate = ManyToOne(
        base=base,
        coins=tuple(coins[wire - 1] for wire in kept),
        decoded=signals(decoded),
        guesses=signals(wire for wires in descent.guesses.values() for wire in wires if wire != NO),
        values=signals(fixed.get(v) or descent.known[v] for v in range(1, rules.variables + 1)),
        claims=tuple((*signals([wire]), literal) for wire, literal in paced(descent.history)),
        choices=signals(descent.choices),
    )
    names = base.bit_names
    return Problem(
        len(kept),
        tuple(gates),
        tuple(plain_clauses(paced(clauses))),
        renamed(base.sources, images),
        names=tuple(f"coin({names[bit - 1]})" for bit in certificate.coins),
        projection=base.projection,
        notes=(*base.notes, _summary(name, rules, base.num_search, len(kept))),
        many_to_one=True,
        certificate=certificate,
    )


def _summary(name: str, rules: Rules, bits: int, coins: int) -> str:
    if rules.fixed is None:
        return "Unit propagation found that the formula contradicts itself."
    fixed = bits - len(rules.searched)
    dropped = {"fixed by unit clauses": fixed, "always forced": bits - fixed - coins}
    parts = ", ".join(f"{count:,} {why}" for why, count in dropped.items() if count)
    return (
        f"With the guide '{name}' the search bits are coins, read only where nothing is forced"
        f"{f'; variables without one: {parts}' if parts else ''}. Models are not equally likely."
    )
