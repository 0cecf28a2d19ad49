"""Kernels load only when needed, and whatever the state of their cache."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import pytest

from satgrover.counting.bitsliced import LANES
from satgrover.errors import TimeLimitError
from satgrover.support.jit import kernel_cache, kernels
from satgrover.support.runtime.deadline import time_limit
from tests.helpers import INSTANCES

ON_A_KERNEL = """
import satgrover as sg
from tests.counting.forcing import COMPILED, only
with only(COMPILED):
    print(sg.solve([[1, 2], [-1, 2], [-2, 3], [-3, -1]], seed=1).model)
"""


def python(script, **environment):
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, text=True, env=os.environ | environment).strip()


def test_a_small_formula_loads_no_kernel():
    path = str(INSTANCES / "random_20.cnf")
    script = f"import sys, satgrover; satgrover.solve({path!r}); print('numba' in sys.modules)"
    assert python(script) == "False"


@pytest.mark.parametrize("option", ["timeout", "count_timeout", None])
def test_a_time_out_while_compiling_names_the_limit_if_it_is_the_users(
    monkeypatch, tmp_path, recwarn, option
):
    with pytest.raises(TimeLimitError), time_limit(1000, option) as limit:

        def run_out(*_):
            raise limit.error()

        monkeypatch.setattr(kernels.Child, "call", run_out)
        kernels._compile_apart(LANES, tmp_path)
    advice = [str(warning.message).split(", so ")[-1] for warning in recwarn]
    assert advice == ([f"raise `{option}` by about 20 s for one run"] if option else [])
    assert not list(tmp_path.iterdir())


def build(folder):
    with kernel_cache.drafting(folder) as draft:
        (draft / "kernels").mkdir()
        for name in ("walk.nbi", "walk.1.nbc"):
            (draft / "kernels" / name).write_bytes(b"code" * 1000)


def zero(file):
    data = file.read_bytes()
    file.write_bytes(data[: len(data) // 2] + bytes(256) + data[len(data) // 2 + 256 :])


DAMAGE = {
    "zeroed": zero,
    "truncated": lambda file: file.write_bytes(file.read_bytes()[:100]),
    "missing": lambda file: file.unlink(),
}


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_entry_is_discarded_and_replaced(tmp_path, damage, suffix):
    build(tmp_path)
    entry = kernel_cache.sound_entry(tmp_path)
    DAMAGE[damage](next(entry.rglob(f"*.{suffix}")))
    assert kernel_cache.sound_entry(tmp_path) is None
    build(tmp_path)
    assert [kernel_cache.sound_entry(tmp_path)] == list(tmp_path.iterdir()) != [entry]


def test_a_draft_is_never_read_and_the_first_to_finish_is_kept(tmp_path):
    with kernel_cache.drafting(tmp_path) as slower:
        (slower / "walk.nbi").write_bytes(b"half")
        assert kernel_cache.sound_entry(tmp_path) is None
        build(tmp_path)
        quicker = kernel_cache.sound_entry(tmp_path)
    assert list(tmp_path.iterdir()) == [quicker]


@pytest.mark.long
def test_kernels_work_with_numbas_jit_disabled(tmp_path):
    after = "import numba; print(numba.config.DISABLE_JIT)"
    said = python(ON_A_KERNEL + after, NUMBA_CACHE_DIR=str(tmp_path), NUMBA_DISABLE_JIT="1")
    assert said.splitlines() == ["[-1, 2, 3]", "1"]


def test_the_cache_goes_to_the_first_place_that_can_be_written(monkeypatch, tmp_path):
    (blocked := tmp_path / "a file").touch()
    (blocked_package := tmp_path / "package").mkdir()
    (blocked_package / "__pycache__").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(blocked))
    monkeypatch.setattr(kernel_cache, "_PACKAGE", blocked_package)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    with ExitStack() as stack:
        assert kernel_cache.cache_folder(LANES, stack).parent == tmp_path / "cache"
        monkeypatch.setenv("XDG_CACHE_HOME", str(blocked))
        passing = kernel_cache.cache_folder(LANES, stack)
        assert passing.is_dir()
    assert not passing.exists()


@pytest.mark.slow
def test_kernels_work_with_no_cache_or_a_damaged_one(tmp_path):
    nowhere = "from satgrover.support.jit import kernels; kernels.cache_folder = lambda *_: None"
    assert python(nowhere + ON_A_KERNEL) == "[-1, 2, 3]"
    assert python(ON_A_KERNEL, NUMBA_CACHE_DIR=str(tmp_path)) == "[-1, 2, 3]"
    for damage in DAMAGE.values():
        for file in list(tmp_path.rglob("*.nbc")):
            damage(file)
        damaged = set(tmp_path.glob("*/entry-*"))
        with ThreadPoolExecutor(3) as pool:
            run = partial(python, NUMBA_CACHE_DIR=str(tmp_path))
            assert set(pool.map(run, [ON_A_KERNEL] * 3)) == {"[-1, 2, 3]"}
        assert damaged and not any(entry.exists() for entry in damaged)
        log = run(ON_A_KERNEL, NUMBA_DEBUG_CACHE="1")
        assert "data loaded" in log and "saved" not in log
