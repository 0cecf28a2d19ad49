"""The reduction of release 1.0.0, frozen. Its journals and batches do not say what it chose.

It shares no code with the live reduction, so that one may change freely. Never change this.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from satgrover.encoding.certificates import OneToOne
from satgrover.encoding.interface import Context, Keeps, Pass, Stage
from satgrover.problem.formula import Clause, plain_clauses
from satgrover.problem.gate import Gate
from satgrover.problem.problem import Problem
from satgrover.support.runtime.deadline import check_deadline, paced

_Defined = tuple[int, Gate]  # The clauses imply that this literal equals the gate.

_MOST_PASSES, _WIDEST_XOR, _MOST_BRANCHES, _PRUNING_WORK = 20, 6, 8, 2_000_000


@dataclass(frozen=True)
class FirstReduction(Pass):
    """Fix forced variables, merge equivalent ones, drop unused ones and recover gates."""

    name = "reduce"
    version = 1
    stage = Stage.REDUCTION

    def keeps(self) -> Keeps:
        return Keeps.EVERYTHING

    def fitted(self, needs: Keeps, context: Context, later: Sequence[Pass]) -> Pass | None:
        return None if context.inputs_only else self

    def option(self) -> tuple[str, object]:
        return "reduce", True

    def apply(self, problem: Problem, context: Context) -> Problem:
        if problem.xors or problem.at_most:  # That release read neither.
            return problem
        left, size = _Substitution(problem.clauses, problem.num_search), problem.num_search
        if () in left.clauses:
            return Problem(0, (), ((),), (0,) * size, projection=problem.projection)
        images = [left(variable) for variable in range(1, size + 1)]
        used = {abs(literal) for clause in left.clauses for literal in clause}
        used.update(abs(image) for variable, image in enumerate(images, 1) if image != variable)
        searched, defined = _orient(sorted(used - {left.true}), _gates(problem.clauses, left, used))
        signals = {variable: signal for signal, variable in enumerate(searched, 1)}
        for signal, (output, _) in enumerate(defined, len(searched) + 1):
            signals[abs(output)] = signal if output > 0 else -signal

        def renumbered(literals: Iterable[int]) -> Clause:
            return tuple(signals.get(i, 0) if i > 0 else -signals[-i] for i in literals)

        spent = left.apply(clause for output, gate in defined for clause in gate.clauses(output))
        skipped = set(map(frozenset, spent))
        return Problem(
            len(searched),
            tuple(Gate(gate.kind, renumbered(gate.inputs)) for _, gate in defined),
            tuple(renumbered(c) for c in left.clauses if frozenset(c) not in skipped),
            renumbered(images),
            names=tuple(f"x{variable}" for variable in searched),
            readings=tuple((variable,) for variable in searched),
            projection=problem.projection,
            certificate=OneToOne(),
        )


class _Substitution:
    """Replaces forced and equivalent literals. The variable `true` stands for the constant 1."""

    def __init__(self, clauses: Sequence[Clause], variables: int) -> None:
        self.true = variables + 1
        self._images: dict[int, int] = {}
        self.clauses = self.apply(clauses)
        for _ in range(_MOST_PASSES):
            found = _units(self.clauses, self.true) or _equivalences(self.clauses)
            if () in self.clauses or not found:
                break
            self._images = {old: _image(found, new) for old, new in self._images.items()} | found
            self.clauses = self.apply(self.clauses)

    def __call__(self, literal: int) -> int:
        return _image(self._images, literal)

    def apply(self, clauses: Iterable[Clause]) -> list[Clause]:
        images = ([self(literal) for literal in clause] for clause in paced(clauses))
        unsettled = ([i for i in clause if i != -self.true] for clause in images)
        return plain_clauses(clause for clause in unsettled if self.true not in clause)


def _image(images: dict[int, int], literal: int) -> int:
    return images.get(literal, literal) if literal > 0 else -images.get(-literal, -literal)


def _units(clauses: Sequence[Clause], true: int) -> dict[int, int]:
    uses: defaultdict[int, list[int]] = defaultdict(list)
    for index, clause in enumerate(clauses):
        for literal in clause:
            uses[literal].append(index)
    open_literals = [len(clause) for clause in clauses]
    pending = [clause[0] for clause in clauses if len(clause) == 1]
    forced: dict[int, int] = {}
    while pending:
        if abs(literal := pending.pop()) in forced:
            continue
        forced[abs(literal)] = true if literal > 0 else -true
        for index in uses[-literal]:
            open_literals[index] -= 1
            if open_literals[index] == 1:
                pending += [other for other in clauses[index] if abs(other) not in forced]
    return forced


def _equivalences(clauses: Sequence[Clause]) -> dict[int, int]:
    import networkx

    pairs = [clause for clause in clauses if len(clause) == 2]
    implications = networkx.DiGraph([edge for a, b in pairs for edge in ((-a, b), (-b, a))])
    images = {}
    for cycle in networkx.strongly_connected_components(implications):
        lowest = min(cycle, key=lambda literal: (abs(literal), literal < 0))
        for literal in cycle if lowest > 0 else ():
            if abs(literal) != lowest:
                images[abs(literal)] = lowest if literal > 0 else -lowest
    return images


def _gates(clauses: Sequence[Clause], left: _Substitution, used: set[int]) -> list[_Defined]:
    constant = [(left.true, Gate("and", ()))] * (left.true in used)
    earlier = [
        (left(output), Gate(gate.kind, tuple(map(left, gate.inputs))))
        for output, gate in _definitions(clauses)
    ]
    found = dict.fromkeys([*constant, *_definitions(left.clauses), *earlier])
    return [(out, gate) for out, gate in found if used.issuperset(map(abs, (out, *gate.inputs)))]


def _definitions(clauses: Sequence[Clause]) -> list[_Defined]:
    distinct = list(dict.fromkeys(tuple(sorted(clause, key=abs)) for clause in clauses))
    return [*_ands(distinct), *_xors(distinct), *_multiplexers(distinct)]


def _ands(clauses: Sequence[Clause]) -> Iterator[_Defined]:
    excludes: defaultdict[int, set[int]] = defaultdict(set)
    for a, b in (clause for clause in clauses if len(clause) == 2):
        excludes[-a].add(-b)
        excludes[-b].add(-a)
    for clause in paced(clauses):
        for output in clause if len(clause) > 2 else ():
            if all(other == output or other in excludes[output] for other in clause):
                yield output, Gate("and", tuple(-other for other in clause if other != output))


def _xors(clauses: Sequence[Clause]) -> Iterator[_Defined]:
    narrow = (clause for clause in clauses if 2 < len(clause) <= _WIDEST_XOR)
    seen = Counter((tuple(map(abs, c)), sum(literal < 0 for literal in c) % 2) for c in narrow)
    for (variables, odd), count in seen.items():
        for output in variables if count == 1 << len(variables) - 1 else ():
            inputs = tuple(other for other in variables if other != output)
            yield output if odd else -output, Gate("xor", inputs)


def _multiplexers(clauses: Sequence[Clause]) -> Iterator[_Defined]:
    triples = dict.fromkeys(clause for clause in clauses if len(clause) == 3)
    equal_when: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    for clause in paced(triples):
        for guard in clause:
            if tuple(literal if literal == guard else -literal for literal in clause) in triples:
                a, b = (literal for literal in clause if literal != guard)
                for output, other in ((a, b), (b, a)):
                    if output > 0:
                        equal_when[-guard, output].append(-other)
    for (selector, output), if_trues in equal_when.items():
        if_falses = equal_when.get((-selector, output), []) if selector > 0 else []
        for if_true, if_false in product(if_trues[:_MOST_BRANCHES], if_falses[:_MOST_BRANCHES]):
            if abs(if_false) != abs(if_true):
                yield output, Gate("ite", (selector, if_true, if_false))


def _orient(variables: list[int], gates: list[_Defined]) -> tuple[list[int], list[_Defined]]:
    definable = {abs(output) for output, _ in gates}
    reads = Counter(abs(literal) for _, gate in gates for literal in gate.inputs)
    preferences = [
        sorted(variables, key=lambda v: v in definable),
        sorted(variables, key=lambda v: (v in definable, -reads[v])),
    ]
    searched, defined = min((_follow(p, gates) for p in preferences), key=lambda r: len(r[0]))
    attempts = _PRUNING_WORK // (sum(reads.values()) + len(variables) + 1)
    for variable in [v for v in reversed(searched) if v in definable][:attempts]:
        check_deadline()
        fewer = _follow([*(v for v in searched if v != variable), variable], gates)
        if len(fewer[0]) < len(searched):
            searched, defined = fewer
    return sorted(searched), defined


def _follow(preference: list[int], gates: list[_Defined]) -> tuple[list[int], list[_Defined]]:
    waiting: defaultdict[int, list[int]] = defaultdict(list)
    missing = []
    for index, (_, gate) in enumerate(gates):
        inputs = set(map(abs, gate.inputs))
        missing.append(len(inputs))
        for variable in inputs:
            waiting[variable].append(index)
    known: set[int] = set()
    searched: list[int] = []
    defined = [(output, gate) for output, gate in gates if not gate.inputs]

    def learn(first: int) -> None:
        known.add(first)
        learnt = [first]
        for variable in learnt:
            for index in waiting[variable]:
                missing[index] -= 1
                if not missing[index] and (output := abs(gates[index][0])) not in known:
                    known.add(output)
                    learnt.append(output)
                    defined.append(gates[index])

    for constant, _ in list(defined):
        learn(constant)
    for variable in preference:
        if variable not in known:
            searched.append(variable)
            learn(variable)
    return searched, defined
