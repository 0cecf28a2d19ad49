"""Turn an independent support into a `Problem`: search bits, gates and remaining constraints."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import assert_never

from satgrover.encoding.certificates import OneToOne
from satgrover.encoding.reduce.codes import Codes
from satgrover.encoding.reduce.definitions import whole_xors
from satgrover.encoding.reduce.nests import Nest
from satgrover.encoding.reduce.one_hot import Group
from satgrover.encoding.reduce.substitution import Substitution
from satgrover.encoding.reduce.support import Derivation, RuleKind, Rules, Support
from satgrover.problem.builder import Builder
from satgrover.problem.formula import AtMost, Clause, negated, renamed
from satgrover.problem.gate import Gate
from satgrover.problem.problem import Problem
from satgrover.support.runtime.deadline import check_deadline, paced


class Assembly:
    """Builds the problem for one support.

    Args:
        solved: XORs that each give their first variable, which is then not searched after all.
        groups: Disjoint groups of searched variables, to be coded in binary.
    """

    def __init__(
        self,
        formula: Substitution,
        rules: Rules,
        support: Support,
        solved: Sequence[Clause],
        groups: Sequence[Group],
    ) -> None:
        self._formula, self._rules = formula, rules
        self._ranks = {variable: rank for rank, variable in enumerate(support.order)}
        self._spent: set[frozenset[int]] = set()
        self._nests: dict[int, tuple[int, Nest]] = {}
        self._one_way: list[int] = []

        gone = {abs(i) for group in groups for i in group.literals} | {abs(x[0]) for x in solved}
        plain = sorted(set(support.searched) - gone)
        self._readings = [(v,) for v in plain] + [bit for g in groups for bit in g.readings()]
        self._signals = {variable: signal for signal, variable in enumerate(plain, 1)}
        self._built = Builder(len(self._readings))
        self._codes = Codes()
        first = len(plain) + 1
        for group in paced(groups):
            bits = range(first, first := first + group.last_code.bit_length())
            decoded, signs = {}, [(-bit, bit) for bit in bits]
            for literal, code in paced(group.codes.items()):
                cube = tuple([pair[code >> place & 1] for place, pair in enumerate(signs)])
                self._name(literal, signal := self._built.gate(Gate("and", cube)))
                decoded[signal] = code
            self._codes.add_group(group, bits, decoded)
        for own, *others in paced(solved):
            self._define(-own, Nest("xor", tuple(others)))
        for derivation in support.derived:
            check_deadline()
            self._derive(derivation)

    def problem(self, images: Sequence[int], xors: Sequence[Clause]) -> Problem:
        """The problem, given each variable's image under the substitution and the XORs left."""
        read = cache(lambda variable: self._nests[variable][1].variables())
        for window in paced(self._rules.windows):
            inside = (v for v in window.variables if v in self._nests)
            within = [self._nests[v] for v in inside if read(v) <= window.places.keys()]
            self._spent.update(map(frozenset, window.implied(within)))
        clauses = [c for c in paced(self._formula.clauses) if frozenset(c) not in self._spent]
        spelt_out = whole_xors(clauses)
        spelling = set().union(*spelt_out.values())
        xors = [*xors, *spelt_out]

        signals, codes = self._signals, self._codes
        codes.follow(self._built)
        left = [renamed(c, signals) for c in paced(clauses) if frozenset(c) not in spelling]
        bounds = [AtMost(renamed(c, signals), bound) for c, bound in paced(self._formula.at_most)]
        left = [c for c in paced(left) if not codes.keeps(AtMost(negated(c), len(c) - 1))]
        return Problem(
            len(self._readings),
            tuple(self._built.gates),
            (*codes.clauses, *left),
            renamed(images, dict.fromkeys(map(abs, images), 0) | signals),
            names=tuple(map(_bit_name, self._readings)),
            xors=tuple(renamed(xor, signals) for xor in xors),
            at_most=tuple(bound for bound in paced(bounds) if not codes.keeps(bound)),
            readings=tuple(self._readings),
            certificate=OneToOne(renamed(self._one_way, signals)),
        )

    def _derive(self, derivation: Derivation) -> None:
        variable, kind, index = derivation
        match kind:
            case RuleKind.GATE | RuleKind.XOR:
                definition = self._rules.gate_of(derivation)
                assert definition is not None
                output, gate = definition
                if kind == RuleKind.GATE:
                    self._spent.update(map(frozenset, self._formula.apply(gate.clauses(output))))
                self._define(output, Nest(*gate))
            case RuleKind.WINDOW:
                window, ranks = self._rules.windows[index], self._ranks
                known = [v for v in window.variables if ranks[v] < ranks[variable]]
                known.sort(key=ranks.__getitem__)
                self._define(variable, window.function(variable, known))
            case RuleKind.ONE_WAY:
                output, clauses = self._rules.auxiliaries[index]
                self._spent.update(map(frozenset, clauses))
                self._one_way.append(output)
                bodies = (Nest("and", tuple(-i for i in c if i != output)) for c in paced(clauses))
                self._define(-output, Nest("and", tuple(-body for body in bodies)))
            case _:
                assert_never(kind)

    def _define(self, literal: int, nest: Nest) -> None:
        self._nests[abs(literal)] = literal, nest
        self._name(literal, nest.over(self._signals).build(self._built))

    def _name(self, literal: int, signal: int) -> None:
        self._signals[abs(literal)] = signal if literal > 0 else -signal


def _bit_name(reading: Clause) -> str:
    return "|".join(f"x{literal}" if literal > 0 else f"!x{-literal}" for literal in paced(reading))
