import pytest

from satgrover.backends.google import engine, service
from satgrover.backends.google.compiler import driver as compiler
from tests.backends.google.fake_engine import NO_T1, FakeEngine, as_documented, patch_of_willow


@pytest.fixture
def cli(cli):
    """Without the warning that every documented calibration gives; test_calibration checks it."""

    def call(*arguments):
        outcome = cli(*arguments)
        return outcome._replace(err=outcome.err.replace(f"warning: {NO_T1}\n", "", 1))

    return call


@pytest.fixture(scope="session")
def small_device():
    return patch_of_willow()


@pytest.fixture
def quick_routing(monkeypatch):
    """A short search, for tests that are not about the quality of the routing."""
    monkeypatch.setattr(compiler, "_FULL_EFFORT", 500)
    monkeypatch.setattr(compiler, "_QUICK_EFFORT", 200)
    monkeypatch.setattr(compiler, "_FINALISTS", 1)


@pytest.fixture
def fake(monkeypatch, tmp_path, small_device, quick_routing):
    """A fake service behind the real client, with short waits, in an empty working folder."""
    spec, calibration = small_device
    stub = FakeEngine(spec, as_documented(calibration))
    monkeypatch.setattr("cirq_google.cloud.quantum.QuantumEngineServiceAsyncClient", lambda: stub)
    monkeypatch.setattr(service, "RETRY_DELAYS", [d / 1000 for d in service.RETRY_DELAYS])
    monkeypatch.setattr(service, "_CANCEL_SECONDS", 60)  # A busy machine must not fail a test.
    monkeypatch.setattr(engine, "POLL_SECONDS", (0.001, 0.01))
    monkeypatch.chdir(tmp_path)
    return stub
