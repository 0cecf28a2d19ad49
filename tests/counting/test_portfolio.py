"""Long work: its division among threads, its progress, its limits and its refusal."""

import random
import threading
from functools import reduce
from itertools import combinations, islice, product
from operator import xor

import numpy as np
import pytest
from pysat.solvers import Solver
from scipy.stats import binomtest

import satgrover as sg
from benchmarks import encodings
from satgrover.counting import portfolio, thread_pool
from satgrover.counting.counter import MILLISECOND, SECOND, SliceRequest
from satgrover.counting.counters import bdd, decision_tree, dpll
from satgrover.counting.counters.ganak import GanakModels
from satgrover.counting.cubes import CubeList
from satgrover.counting.function import Function
from satgrover.counting.tree_size import estimate_leaves
from satgrover.logic.graph import TRUE, Graph
from satgrover.support.jit.kernels import loading_off_the_clock
from satgrover.support.runtime.deadline import time_limit
from satgrover.support.runtime.progress import listening
from tests.counting.forcing import COMPILED, GANAK, only
from tests.counting.functions import MEMORY, marked, of_clauses
from tests.helpers import FUZZ, needs_ganak

LOOSE = sg.random_ksat(300, 600, seed=1)
LOW_LIMITS = portfolio.WorkLimits(50 * MILLISECOND, 200 * MILLISECOND, 200 * MILLISECOND)


def ksat(variables, clauses, width=3, seed=1):
    return of_clauses(variables, sg.random_ksat(variables, clauses, width, seed=seed).clauses)


@pytest.fixture
def small_pieces(monkeypatch):
    """Even brief work is then divided, and some of its parts again."""
    monkeypatch.setattr(dpll, "_PILOT_WORK", 20_000)
    monkeypatch.setattr(dpll, "_MOST_CUBE_WORK", 200_000)
    monkeypatch.setattr(decision_tree, "_SHORTEST_CHUNK", 0)
    monkeypatch.setattr(decision_tree, "_FEWEST_ROUNDS", 5)


@pytest.mark.parametrize("name", ["DPLL", "a decision tree"])
def test_divided_work_counts_as_pysat_does(small_pieces, name):
    for seed in range(4 * FUZZ):
        variables, clauses, width = [(50, 225, 3), (31, 640, 5)][seed % 2]
        formula = sg.random_ksat(variables, clauses, width, seed=seed, planted=True)
        with Solver(bootstrap_with=[*formula.clauses, [variables, -variables]]) as solver:
            models = {tuple(literal > 0 for literal in model) for model in solver.enum_models()}
        with only(name):
            found = marked(*of_clauses(variables, formula.clauses))
            rows = found.draw(True, 100, np.random.default_rng(1))
        assert found.count == len(models)
        assert models.issuperset(map(tuple, rows.tolist()))


@pytest.mark.parametrize("name", ["DPLL", "a decision tree", COMPILED])
def test_draws_do_not_depend_on_the_threads(small_pieces, monkeypatch, name):
    outcomes = set()
    for cores in (1, 3):
        monkeypatch.setattr(thread_pool, "usable_cores", lambda cores=cores: cores)
        with only(name):
            found = marked(*ksat(27, 60))
            outcomes.add((found.count, found.draw(True, 99, np.random.default_rng(1)).tobytes()))
    assert len(outcomes) == 1


def test_decisions_that_found_no_room_are_made_again(small_pieces, monkeypatch):
    def draws():
        with only("DPLL"):
            return marked(*ksat(40, 110)).draw(True, 99, np.random.default_rng(1))

    kept = draws()
    monkeypatch.setattr(dpll.MemoryBudget, "take", lambda self, size: False)
    assert (draws() == kept).all()


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("DPLL", (300, 600)),
        ("a decision tree", (90, 200)),
        ("AllSAT", (500, 2130)),
        (COMPILED, (40, 40)),
        pytest.param(GANAK, (300, 600), marks=needs_ganak),
    ],
)
def test_a_time_limit_leaves_no_thread_running(monkeypatch, name, shape):
    function, before = ksat(*shape), set(threading.enumerate())
    with only(name), loading_off_the_clock(), pytest.raises(sg.TimeLimitError):
        if name != GANAK:
            monkeypatch.setattr(portfolio, "USUAL", portfolio.ENDLESS)
        with time_limit(0.25):
            marked(*function)
    assert all(thread.daemon for thread in set(threading.enumerate()) - before)


def test_long_work_reports_its_share_and_the_time_left(monkeypatch):
    clock, reports = iter(range(10**6)), []
    monkeypatch.setattr(portfolio, "monotonic", lambda: next(clock))
    with only("DPLL"), listening(lambda *report: reports.append(report)):
        marked(*ksat(60, 130))
    activity, share = [report for report in reports if report[1] is not None][-1]
    assert activity.startswith("counting the marked strings by DPLL, about ")
    assert activity.endswith(" left")
    assert 0.2 < share <= 1


def test_hopeless_work_is_refused_unless_a_long_timeout_asks_for_more(monkeypatch):
    monkeypatch.setattr(portfolio, "USUAL", LOW_LIMITS)
    with pytest.raises(sg.LimitError, match=r"looks hopeless.* years; give a `timeout` of over 60"):
        sg.solve(LOOSE, seed=1, auto=False)
    monkeypatch.setattr(portfolio, "USUAL_SECONDS", 0)
    with loading_off_the_clock():
        assert sg.solve(LOOSE, seed=1, timeout=1.5).status == "UNKNOWN"


def by_brute_force(function, memory):
    """A counter written as the architecture page says."""
    if function.width > 12:
        return None
    yield SliceRequest(spent=0, size=0, left=0)
    rows = product((0, 1), repeat=function.width)
    models = [row for row in rows if function.netlist.evaluate([0, *row], 1)]
    return CubeList(function.width, range(1, function.width + 1), models)


@pytest.mark.parametrize("variables", [8, 14])
def test_a_new_counter_takes_one_registry_line(monkeypatch, variables):
    formula, reports = sg.random_ksat(variables, 3 * variables, seed=1, planted=True), []
    usual = sg.sample(formula, seed=1)
    monkeypatch.setattr(portfolio, "COUNTERS", {"force": by_brute_force, **portfolio.COUNTERS})
    with listening(lambda activity, _: reports.append(activity)):
        result = sg.sample(formula, seed=1)
    winner = [activity for activity in reports if activity.startswith("counting the")][-1]
    assert winner.endswith("by force") == (variables == 8)
    assert (result.iterations, result.ideal_success) == (usual.iterations, usual.ideal_success)
    assert result.success_rate == pytest.approx(result.ideal_success, abs=0.05)


def parities(variables, equations):
    """Each equation has a variable of its own, so they are independent."""
    rng, graph, conditions = random.Random(1), Graph(variables), []
    for own in range(1, equations + 1):
        terms = [own, *rng.sample(range(equations + 1, variables + 1), 5)]
        conditions.append(reduce(xor, map(Graph.literal, terms)))
    return graph, graph.all_of(conditions)


@needs_ganak
def test_ganak_takes_sparse_gates_that_would_take_the_others_long(monkeypatch):
    monkeypatch.setattr(portfolio, "BEFORE_GANAK", LOW_LIMITS)
    models = portfolio.find_models(Function(*parities(140, 60), {}), MEMORY)
    assert isinstance(models, GanakModels)
    assert models.count == 2**80


@needs_ganak
def test_ganak_is_not_offered_what_our_own_counters_do_better():
    pigeons = [[-a, -b] for a, b in combinations(range(1, 41), 2)]
    for function in (ksat(60, 150), of_clauses(40, pigeons), parities(30, 15)):
        assert not portfolio._suits_ganak(Function(*function, {}))


def test_the_decision_tree_sees_the_leaves_behind_a_narrow_passage():
    """One random path in 2^39 finds 40 equal inputs, and then has 20 more to read."""
    graph = Graph(60)
    x = [None, *map(Graph.literal, range(1, 61))]
    equal = [x[i] ^ x[i + 1] ^ TRUE for i in range(1, 40)]
    program = Function(graph, graph.all_of([*equal, reduce(xor, x[41:])]), {}).program
    leaves = estimate_leaves(decision_tree._walkers(program, MEMORY).state, 60)
    assert leaves == pytest.approx(2 * 39 + 2 * 2**20, rel=0.5)


def test_the_decision_tree_leaves_unread_what_only_implied_conditions_need(monkeypatch):
    """Inputs 1 and 2 differ, so no condition on both can fail, whatever the 70 coins are."""
    graph = Graph(73)
    a, b, guard, *coins = map(Graph.literal, range(1, 74))
    auxiliaries = [graph.both(guard, coin) for coin in coins]
    never = [graph.both(each, graph.both(a, b)) for each in auxiliaries]
    forbidden = [*never, graph.both(auxiliaries[-2], auxiliaries[-1])]
    form = graph.all_of([a ^ b, *(each ^ TRUE for each in forbidden)])
    with only("a decision tree"):
        found = marked(graph, form)
        rows = found.draw(True, 200, np.random.default_rng(1))
        monkeypatch.setattr(decision_tree, "_REDUNDANCY_SHARE", 0)
        with pytest.raises(sg.LimitError, match="hopeless"):
            marked(graph, form)
    assert found.count == 2**73 // 2 * 7 // 8
    assert found.contains(rows).all()
    assert rows[:, 3:-2].mean() == pytest.approx(0.5, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["totalizer", "seqcounter"])
def test_a_guide_on_free_auxiliary_variables_is_counted(encoding):
    """Random coins decode to a model as often as the count says."""
    formula = encodings.encoded(encodings.rota(6, 5), encoding)
    guessed, counted = (
        sg.sample(formula, iterations=iterations, shots=shots, guide="propagate", seed=1)
        for iterations, shots in ((0, 1000), (1, 20))
    )
    hits = sum(guessed.counts[bits] for bits in guessed.verified)
    assert binomtest(hits, 1000, counted.guessing_rate).pvalue > 1e-3
    assert counted.verified


def test_a_bdd_asks_for_slices_to_walk_cones_that_overlap(monkeypatch):
    """Every condition depends on the whole chain before it."""
    graph, link, conditions = Graph(1200), Graph.literal(1), []
    for i in range(2, 1200, 2):
        link = graph.both(link, Graph.literal(i)) ^ Graph.literal(i + 1)
        conditions.append(graph.any_of([link, Graph.literal(1 + i // 2)]))
    function = Function(graph, graph.all_of(conditions), {})
    conjunction = function.conjunction
    nodes = sum(len(conjunction.graph.cone([form])) for form in conjunction.conjuncts)
    monkeypatch.setattr(bdd, "variable_order", lambda supports: pytest.fail("early"))
    requests = list(islice(bdd.by_bdd(function, MEMORY), 4))
    assert sum(request.size for request in requests) < bdd._CONE_WORK * nodes


def test_the_decision_tree_does_not_hold_up_a_refusal(monkeypatch):
    monkeypatch.setattr(portfolio, "USUAL", LOW_LIMITS._replace(estimated=600 * SECOND))
    with only("a decision tree"), pytest.raises(sg.LimitError, match=r"hopeless.* years"):
        marked(*parities(140, 60))


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(1000, 4260), (300, 600)])
def test_hopeless_work_is_refused_at_the_usual_limits(shape):
    with pytest.raises(sg.LimitError, match="looks hopeless"):
        sg.solve(sg.random_ksat(*shape, seed=1), seed=1, auto=False)
