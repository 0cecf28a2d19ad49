from importlib import import_module

import pytest


@pytest.fixture
def inline(monkeypatch):
    """Runs each step in this process, which has Cirq loaded already. Lists the steps taken."""
    taken = []

    def run_step(batch, step, *arguments, seconds):
        module, name = step.split(":")
        taken.append(name)
        return getattr(import_module(module), name)(*arguments)

    monkeypatch.setattr("satgrover.study.examine.run_step", run_step)
    return taken
