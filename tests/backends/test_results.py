"""What a sampler gives back is checked before it is counted."""

import cirq
import numpy as np
import pytest

import satgrover as sg
from satgrover.backends import results
from satgrover.backends.state_vector import evolve
from satgrover.errors import BackendError

FORMULA = [[1], [-2]]  # One iteration finds 10 for certain.


class Altering(cirq.Sampler):
    def __init__(self, alter):
        self.alter = alter

    def run_sweep(self, program, params, repetitions=1):
        rows = cirq.Simulator(seed=1).run(program, repetitions=repetitions).measurements["x"]
        return self.alter(rows)


def table(rows, key="x", **more):
    return [cirq.ResultDict(measurements={key: rows, **more})]


def sample(sampler):
    return sg.sample(FORMULA, 1, 10, sampler=sampler, oracle="textbook", seed=1)


MISFITS = {
    "5 shots in place of 10": lambda rows: table(rows[:5]),
    "20 shots in place of 10": lambda rows: table(np.vstack([rows, rows])),
    "4 bits a shot in place of 2": lambda rows: table(np.hstack([rows, rows])),
    "1 bits a shot in place of 2": lambda rows: table(rows[:, :1]),
    r"shape \(20,\)": lambda rows: table(rows.ravel()),
    "the value 2,": lambda rows: table(rows * 2),
    "the value -1,": lambda rows: table(1 - 2 * rows.astype(int)),
    "the value 256,": lambda rows: table(rows.astype(int) * 256),
    "the value 0.5,": lambda rows: table(rows / 2),
    "the value nan,": lambda rows: table(rows * np.nan),
    "the value None,": lambda rows: table(np.full(rows.shape, None)),
    "values of type str": lambda rows: table(rows.astype(str)),
    r"keys \['m'\]": lambda rows: table(rows, "m"),
    r"keys \['x', 'y'\]": lambda rows: table(rows, y=rows),
    r"keys \[\]": lambda rows: [cirq.ResultDict()],
    "repeated keys": lambda rows: [cirq.ResultDict(records={"x": np.stack([rows, rows], 1)})],
    "no table of shots": lambda rows: table([[0], [0, 1]]),
    "ndarray in place of one cirq.Result": lambda rows: [rows],
    "0 where a list of one result": lambda rows: [],
    "2 where a list of one result": lambda rows: table(rows) * 2,
    "NoneType where a list of one result": lambda rows: None,
}


@pytest.mark.parametrize("cause", MISFITS)
def test_a_misfit_is_refused_with_its_cause(cause):
    with pytest.raises(BackendError, match=f"the sampler Altering returned .*{cause}.*; mend"):
        sample(Altering(MISFITS[cause]))


@pytest.mark.parametrize("kind", [bool, np.int64, float, object])
def test_bits_may_be_of_any_type_of_number(kind):
    result = sample(Altering(lambda rows: table(np.asfortranarray(rows.astype(kind)))))
    assert (result.counts, result.success_rate) == ({"10": 10}, 1)


def test_a_samplers_own_run_is_used_and_checked():
    class Halving(cirq.Simulator):
        def run(self, program, repetitions):
            return super().run(program, repetitions=repetitions // 2)

    with pytest.raises(BackendError, match="5 shots in place of 10"):
        sample(Halving(seed=1))


def test_counts_add_up_over_batches_in_order_of_appearance(monkeypatch):
    monkeypatch.setattr(results, "_BITS_BETWEEN_CHECKS", 16)
    (result,) = table(np.array([[1, 0], [0, 0], [0, 1], [1, 0], [1, 0]]))
    counts = results.counts_in(result, results.Request(5, 2), "it")
    assert list(counts.items()) == [((1, 0), 3), ((0, 0), 1), ((0, 1), 1)]


@pytest.mark.parametrize(("vector", "cause"), [([1, 0, 0], "shape"), ([np.nan, 0], "norm nan")])
def test_a_simulators_state_is_checked(vector, cause):
    class Wrong(cirq.Simulator):
        final_state_vector = vector

        def simulate(self, *_, **__):
            return self

    with pytest.raises(BackendError, match=cause):
        evolve(Wrong(), cirq.Circuit(), (cirq.q(0),), 0)
