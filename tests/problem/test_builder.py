"""The builder's logic and arithmetic, with and without simplification, on every input."""

import random
from itertools import product

import pytest

from satgrover.problem.builder import Builder
from tests.oracle.cases import value_of

SIZE = 5


def evaluations(built):
    return (value_of(built.gates, bits) for bits in product((False, True), repeat=SIZE))


@pytest.mark.parametrize("simplify", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_sums_and_comparisons_agree_with_integers(seed, simplify):
    rng, built = random.Random(seed), Builder(SIZE, simplify=simplify)
    signals = [*range(1, SIZE + 1), built.all_of()]
    addends = [(rng.randrange(5), rng.choice((1, -1)) * rng.choice(signals)) for _ in range(seed)]
    digits = built.add(addends)
    below = [built.less_than(digits, bound) for bound in range(140)]
    for holds in evaluations(built):
        total = sum(holds(signal) << place for place, signal in addends)
        assert sum(holds(signal) << place for place, signal in digits.items()) == total
        assert list(map(holds, below)) == [total < bound for bound in range(140)]


def test_simplifying_folds_constants_and_makes_no_gate_twice():
    built = Builder(SIZE, simplify=True)
    assert (built.all_of(), built.any_of(), built.parity()) == (
        built.true,
        built.false,
        built.false,
    )
    assert (built.all_of(1, built.true, 1), built.all_of(1, 2, -1)) == (1, built.false)
    assert (built.parity(1, 2, -2), built.parity(built.true, -3)) == (-1, 3)
    assert built.all_of(1, -2) == -built.any_of(2, -1)
    assert built.parity(1, -2) == -built.parity(2, 1)
    assert len(built.gates) == 3


def test_otherwise_every_gate_is_made_as_asked():
    built = Builder(SIZE)
    assert [built.all_of(1, 2), built.all_of(1, 2), built.parity(1, 1)] == [6, 7, 8]
