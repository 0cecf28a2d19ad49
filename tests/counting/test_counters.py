"""Every counter against brute force, on functions that no oracle of ours would give."""

import pickle
from functools import cache

import numpy as np
import pytest
from scipy.stats import chisquare

from tests.counting.forcing import only
from tests.counting.functions import (
    guarded_function,
    marked,
    of_clauses,
    random_clauses,
    random_function,
    truth_table,
)
from tests.helpers import FUZZ


def numbers(rows):
    return rows.astype(np.int64) @ (1 << np.arange(rows.shape[1]))


def assert_uniform(found, table):
    """Models go into up to 200 cells of known size, so that a large set needs few draws."""
    assert table[found].all()
    models = np.flatnonzero(table)
    cells = min(len(models), 200)
    for cell_of in (lambda rank: rank % cells, lambda rank: rank * cells // len(models)):
        sizes = np.bincount(cell_of(np.arange(len(models))))
        observed = np.bincount(cell_of(np.searchsorted(models, found)), minlength=cells)
        assert cells == 1 or chisquare(observed, sizes * len(found) / len(models)).pvalue > 1e-5


@cache
def case(make, *arguments):
    graph, form = make(*arguments)
    return graph, form, truth_table(graph, form)


def assert_right(graph, form, table, sides=(True, False)):
    found = marked(graph, form)
    assert found.count == table.sum()
    for inside in sides:
        if (table == inside).any():
            rows = found.draw(inside, 3000, np.random.default_rng(1))
            assert (found.contains(rows) == inside).all()
            assert_uniform(numbers(rows), table == inside)


def test_random_graphs(counter):
    for seed in range(12 * FUZZ):
        assert_right(*case(random_function, seed, 3 + seed % 8, 3 * (seed % 12)))


def test_inputs_that_are_seldom_read(counter):
    for seed in range(8 * FUZZ):
        assert_right(*case(guarded_function, seed, 7 + seed % 8))


def test_graphs_past_one_truth_table(counter):
    if counter == "AllSAT":
        pytest.skip("too many models to list")
    for seed in range(2 * FUZZ):
        assert_right(*case(random_function, seed, 19, 50), sides=[True])


def test_clauses_past_one_truth_table(counter):
    for seed in range(2 * FUZZ):
        assert_right(*case(random_clauses, seed, 20, 55), sides=[True])


@pytest.mark.parametrize("name", ["DPLL", "a BDD"])
@pytest.mark.parametrize("width", [100, 200])
def test_counts_past_64_and_128_bits(name, width):
    """Strings with no two neighbouring zeros: a Fibonacci number."""
    previous, expected = 1, 2
    for _ in range(width - 1):
        previous, expected = expected, previous + expected
    assert expected > 2 ** (64 if width == 100 else 128)
    with only(name):
        found = marked(*of_clauses(width, [[v, v + 1] for v in range(1, width)]))
        rows = found.draw(True, 400, np.random.default_rng(1))
    assert found.count == expected
    assert (rows[:, 1:] | rows[:, :-1]).all()
    assert rows.mean() == pytest.approx((5 + 5**0.5) / 10, abs=0.015)


@pytest.mark.parametrize("width", [70, 140, 1100])
def test_unread_inputs_multiply_the_count(counter, width):
    found = marked(*of_clauses(width, [[1, -width], [2, 3, width]]))
    assert found.count == 10 << width - 4
    rows = found.draw(True, 200, np.random.default_rng(1))
    assert found.contains(rows).all()
    assert rows[:, 3:-1].mean() == pytest.approx(0.5, abs=0.02)


def test_models_pickle(counter):
    found = marked(*random_clauses(0, 20, 55))
    copy = pickle.loads(pickle.dumps(found))
    draws = [each.draw(True, 50, np.random.default_rng(1)) for each in (found, copy)]
    assert copy.count == found.count
    assert (draws[0] == draws[1]).all()
