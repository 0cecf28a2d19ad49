import random

import satgrover as sg
from satgrover.run import task
from satgrover.solvers.decoding import CompiledDecoder
from tests.helpers import satisfies, structured_formula


def test_compiled_and_interpreted_decoding_agree():
    rng = random.Random(1)
    for _ in range(20):
        options = rng.choice([{"guide": "propagate"}, {"recode": True}, {"reduce": True}])
        problem = sg.compile_oracle(structured_formula(rng), "textbook", **options).problem
        rows = [rng.choices((0, 1), k=problem.num_search) for _ in range(rng.choice([1, 70, 600]))]
        if problem.num_search:
            assert list(CompiledDecoder(problem)(rows)) == list(problem.extend_all(rows))


def test_a_search_checks_through_it(monkeypatch):
    formula = sg.random_ksat(10, 38, seed=2)
    interpreted = sg.solve(formula, guide="sweep", seed=1)
    monkeypatch.setattr(task, "_MOST_INTERPRETED_GATES", 0)
    assert sg.solve(formula, guide="sweep", seed=1) == interpreted
    assert satisfies(formula, interpreted.model)
