"""Whole processes whose streams a shell has redirected or closed."""

import json
import shlex
import subprocess
import sys

import pytest

import satgrover as sg

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")

SATGROVER = f"{shlex.quote(sys.executable)} -m satgrover"
GENERATE = f"{SATGROVER} generate --variables 4 --clauses 2 --seed 1"


@pytest.fixture
def shell(tmp_path):
    def run(script):
        return subprocess.run(script, shell=True, cwd=tmp_path, text=True, capture_output=True)

    return run


@pytest.mark.parametrize(
    ("output", "number"),
    [
        ("/dev/stdout", 1),
        ("/dev/stderr", 2),
        ("/dev/fd/7", 7),
        ("/dev/../dev//fd/./1", 1),
        ("link-to-link", 7),
        ("descriptors/7", 7),
        ("log", 1),
        pytest.param("/proc/self/fd/7", 7, marks=linux),
        pytest.param("/proc/thread-self/fd/7", 7, marks=linux),
        pytest.param("/proc/$$/fd/7", 7, marks=linux),
    ],
)
def test_an_open_log_is_added_to(shell, tmp_path, output, number):
    shell("ln -s /dev/fd/7 link; ln -s link link-to-link; ln -s /dev/fd descriptors")
    (log := tmp_path / "log").write_text("before\n")
    done = shell(f"exec {number}>>log; {GENERATE} -o {output} && echo after >&{number}")
    assert done.returncode == 0, done.stderr
    assert log.read_text() == f"before\n{shell(GENERATE).stdout}after\n"


def test_a_stream_keeps_its_order_without_append_mode(shell, tmp_path):
    code = "import satgrover as s; print('c 1'); s.write_dimacs(s.Formula([[1]]), '/dev/stdout')"
    shell(f'{{ {shlex.quote(sys.executable)} -c "{code}"; echo c 2; }} > log')
    assert (tmp_path / "log").read_text() == "c 1\np cnf 1 1\n1 0\nc 2\n"


@pytest.mark.parametrize("rest", ["/dev/stdin < kept", "/dev/fd/9", "/dev/stdout >&-", "loop"])
def test_what_cannot_be_written_is_refused_and_kept(shell, tmp_path, rest):
    done = shell(f"echo mine > kept; ln -s loop loop; {GENERATE} -o {rest}")
    assert (done.returncode, done.stderr[:19]) == (1, "error: cannot write")
    assert (tmp_path / "kept").read_text() == "mine\n"


def test_a_link_to_a_plain_file_is_still_replaced_through(tmp_path):
    (tmp_path / "real").write_text("old")
    (tmp_path / "link").symlink_to("real")
    sg.write_dimacs(sg.Formula([[1]]), tmp_path / "link")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "real").read_text() == "p cnf 1 1\n1 0\n"


def test_without_standard_error_no_message_reaches_the_result(shell, tmp_path):
    (tmp_path / "wrong.cnf").write_text("p cnf 2 5\n1 0\n-2 0\n")
    done = shell(f"{SATGROVER} solve wrong.cnf --lenient --json 2>&- <&-")
    assert (done.returncode, json.loads(done.stdout)["model"]) == (10, [1, -2])
    for arguments, code in (("generate --nonsense", 2), (f"{GENERATE[len(SATGROVER) :]} --k 9", 2)):
        done = shell(f"{SATGROVER} {arguments} 2>&-")
        assert (done.returncode, done.stdout) == (code, "")


@pytest.mark.parametrize("command", [GENERATE, f"{SATGROVER} --version", f"{SATGROVER} --help <&-"])
def test_without_standard_output_printing_is_an_error(shell, command):
    done = shell(f"{command} >&-")
    assert done.returncode == 1
    assert done.stderr == "error: standard output is closed; send it to a file, or to /dev/null\n"


def test_a_command_that_prints_nothing_needs_no_streams(shell, tmp_path):
    assert shell(f"{GENERATE} -o f.cnf <&- >&- 2>&-").returncode == 0
    assert (tmp_path / "f.cnf").read_text() == shell(GENERATE).stdout
