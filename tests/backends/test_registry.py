"""The architecture page's recipe for a new backend, followed in a copy of the package."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.helpers import INSTANCES, ROOT

DENSITY = """
import cirq

from satgrover.backends.interface import Backend, Setup


class DensityBackend(Backend):
    scarce, most_qubits = "qubits", 10

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.sampler = cirq.DensityMatrixSimulator(seed=setup.seed % 2**32)
"""


@pytest.mark.long
def test_a_new_file_and_a_registry_line_give_the_commands_a_backend(tmp_path):
    package = tmp_path / "satgrover"
    shutil.copytree(ROOT / "satgrover", package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "backends/density.py").write_text(DENSITY)
    registry = package / "backends/registry.py"
    line = '"density": Entry("density:DensityBackend"),'
    registry.write_text(registry.read_text().replace("BACKENDS = {", "BACKENDS = {" + line))

    def run(command):
        arguments = [command, INSTANCES / "tiny.cnf", "--backend", "density", "--seed", "1"]
        program = [sys.executable, "-m", "satgrover", *arguments, "--json"]
        done = subprocess.run(program, cwd=tmp_path, capture_output=True, text=True)
        assert done.stdout, done.stderr
        return json.loads(done.stdout)

    solved = run("solve")
    assert (solved["backend"], solved["model"]) == ("density", [1, 2])
    assert run("sample")["counts"] == {"11": 1000}
