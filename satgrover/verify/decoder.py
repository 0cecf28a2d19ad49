"""Check a many-to-one certificate: marked strings decode to models, and every model is reached.

One question to a solver would be as hard as solving the formula. So both directions go by small
steps, along the certificate's hints. A wrong hint can only slow the proof down.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

from pysat.solvers import Solver

from satgrover.encoding.certificates import ManyToOne
from satgrover.logic.graph import Graph
from satgrover.problem.cnf import problem_as_cnf
from satgrover.problem.formula import Clause, renamed
from satgrover.problem.gate import Gate
from satgrover.problem.problem import Bits, Problem
from satgrover.solvers.dense import dense_numbers
from satgrover.support.runtime.deadline import paced
from satgrover.support.runtime.isolation import call_isolated
from satgrover.verify.entailment import Constraints, broken_goal
from satgrover.verify.tseitin import Tseitin

_DEEPEST_LOCAL_STEP = 3


def input_misdecoded(problem: Problem, certificate: ManyToOne) -> Bits | None:
    """Marked bits that do not decode to a solution of the base problem, if there are any."""
    tseitin, base = Tseitin(Graph(problem.num_search)), certificate.base
    signals = tseitin.signals(problem)
    decoded = dict(enumerate(renamed(certificate.decoded, signals), 1))
    own = tseitin.signals(base, decoded)
    shown = zip(renamed(problem.sources, signals), renamed(base.sources, own), strict=True)
    values = dict(enumerate(renamed(certificate.values, signals), 1))
    equal = [*((values[bit], signal) for bit, signal in decoded.items()), *shown]
    if any(bool(left) != bool(right) for left, right in equal):
        return (0,) * problem.num_search
    goals = [renamed(clause, values) for clause in paced(problem_as_cnf(base).clauses)]
    goals += [(-sign * a, sign * b) for a, b in equal if a != b for sign in (1, -1)]
    marked = Constraints(problem.clauses).over(signals)
    return broken_goal(tseitin, marked, Constraints(goals), problem.num_search)


def solution_missed(problem: Problem, certificate: ManyToOne) -> Bits | None:
    """Bits that hold a solution's own values, but are unmarked or decode to something else."""
    return call_isolated(_solution_missed, problem, certificate)


def _solution_missed(problem: Problem, certificate: ManyToOne) -> Bits | None:
    way = _WayToAModel(problem, certificate)
    for signal, literal in certificate.claims:
        way.learn(signal, literal)
    goals: list[tuple[Clause, Clause]] = [(clause, ()) for clause in problem.clauses]
    for bit, signal in enumerate(certificate.decoded, 1):
        goals += [((-signal,), (bit,)), ((signal,), (-bit,))]
    for signals, literals in goals:
        if (model := way.model_against(signals, literals)) is not None:
            return tuple(int(bit in model) for bit in certificate.coins)
    return None


class _WayToAModel:
    """The problem's gates, with the values of any model of the base as the search bits.

    A step is a clause over signals and the model's literals. It is tried on the gates down to the
    nearest signals of which something has been shown, and the clauses of the variables that it is
    about. If that fails it is tried deeper, and in the end on everything.
    """

    def __init__(self, problem: Problem, certificate: ManyToOne) -> None:
        cnf = problem_as_cnf(certificate.base)
        self._clauses, self._shift = cnf.clauses, cnf.num_variables
        self._coins = dict(enumerate(certificate.coins, 1))
        self._gates = dict(enumerate(problem.gates, problem.num_search + 1))
        self._cuts = set(map(abs, certificate.choices))
        self._shown: defaultdict[int, list[Clause]] = defaultdict(list)
        self._around: defaultdict[int, list[Clause]] = defaultdict(list)
        for clause in self._clauses:
            for literal in clause:
                self._around[abs(literal)].append(clause)
        with Solver(name="minisat22", bootstrap_with=self._clauses) as solver:
            self._units = {i for v in list(self._around) for i in (v, -v) if _is_unit(solver, i)}

    def learn(self, signal: int, literal: int) -> None:
        """Rely from now on on a claim that a signal implies a literal, if it is easily shown."""
        step = (*self._variables([-signal]), literal)
        if self._follows_nearby([signal], [literal], step):
            self._shown[abs(signal)].append(step)
            self._cuts.add(abs(signal))

    def model_against(self, signals: Clause, literals: Clause) -> set[int] | None:
        """A model in which none of the signals and literals holds, if there is one."""
        step = (*self._variables(signals), *literals)
        if self._follows_nearby(signals, literals, step):
            return None
        return _model([*self._below(signals, len(self._gates) + 1), *self._clauses], step)

    def _follows_nearby(
        self, signals: Sequence[int], literals: Sequence[int], step: Clause
    ) -> bool:
        around = [clause for literal in literals for clause in self._around[abs(literal)]]
        around += {(-i,) for clause in around for i in clause if -i in self._units}
        depths = range(1, _DEEPEST_LOCAL_STEP + 1)
        return any(_model(self._below(signals, d) + around, step) is None for d in depths)

    def _below(self, signals: Iterable[int], depth: int) -> list[Clause]:
        """Gates down to the `depth`-th cut on each path, and what was shown of their signals."""
        clauses: list[Clause] = []
        level = list(dict.fromkeys(map(abs, signals)))
        seen = set(level)
        for done in count():
            cuts: list[int] = []
            clauses += (step for signal in level for step in self._shown.get(signal, ()))
            if done == depth or not level:
                break
            for signal in level:  # It grows as it is walked.
                if signal not in self._gates:
                    continue
                kind, inputs = self._gates[signal]
                clauses += Gate(kind, self._variables(inputs)).clauses(signal + self._shift)
                for below in set(map(abs, inputs)).difference(seen):
                    seen.add(below)
                    (cuts if below in self._cuts else level).append(below)
            level = cuts
        return clauses

    def _variables(self, signals: Iterable[int]) -> Clause:
        """A search bit is its variable of the base's CNF, and the gates follow those."""
        coins, shift = self._coins, self._shift
        return tuple(
            [coins.get(s, s + shift) if s > 0 else -coins.get(-s, shift - s) for s in signals]
        )


def _is_unit(solver: Solver, literal: int) -> bool:
    solver.conf_budget(1)
    return solver.solve_limited([-literal]) is False


def _model(clauses: list[Clause], step: Clause) -> set[int] | None:
    """A model of the clauses that breaks a step."""
    clauses = [*clauses, *((-literal,) for literal in step)]
    numbers = dense_numbers(clauses)
    with Solver(name="minisat22") as solver:
        for clause in clauses:
            solver.add_clause([numbers[literal] for literal in clause])
        if not solver.solve():
            return None
        true = set(solver.get_model())
    return {literal for literal, number in numbers.items() if number in true}
