"""Compressed data, pipes and time limits."""

import os
import threading

import pytest

import satgrover as sg
from satgrover import limits
from satgrover.support.runtime.deadline import time_limit
from tests.formats.packing import KINDS, packed

needs_fifos = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="the system has no FIFOs")


@pytest.mark.parametrize("kind", KINDS)
def test_compressed_data_cut_anywhere_is_refused(tmp_path, kind):
    data = packed(kind, b"1 2 0\n-1 0\n")
    for length in range(len(data)):
        (tmp_path / "cut").write_bytes(data[:length])
        with pytest.raises(sg.ParseError):
            sg.read_dimacs(tmp_path / "cut", lenient=True)


@pytest.mark.parametrize("kind", KINDS)
def test_the_size_limit_holds_after_unpacking(tmp_path, monkeypatch, kind):
    (tmp_path / "bomb").write_bytes(packed(kind, b" " * 100_000))
    monkeypatch.setattr(limits.FILE_BYTES, "most", 10_000)
    with pytest.raises(sg.LimitError, match="after decompression"):
        sg.read_dimacs(tmp_path / "bomb")


@needs_fifos
def test_a_fifo_is_read_once_its_writer_comes(tmp_path):
    os.mkfifo(path := tmp_path / "fifo")
    writer = threading.Timer(0.1, path.write_bytes, [b"1 0\n"])
    writer.start()
    assert sg.read_dimacs(path) == sg.Formula([[1]])
    writer.join()


@needs_fifos
def test_a_time_limit_ends_the_wait_for_a_fifo(tmp_path):
    os.mkfifo(tmp_path / "fifo")
    with pytest.raises(sg.TimeLimitError), time_limit(0.01):
        sg.read_dimacs(tmp_path / "fifo")


@needs_fifos
def test_a_time_limit_ends_the_wait_for_standard_input(monkeypatch):
    reading, writing = os.pipe()
    with os.fdopen(reading) as stdin, os.fdopen(writing, "wb", buffering=0) as pipe:
        pipe.write(b"1 0\n")
        monkeypatch.setattr("sys.stdin", stdin)
        with pytest.raises(sg.TimeLimitError), time_limit(0.01):
            sg.read_dimacs("-")


@pytest.mark.parametrize(
    ("read", "given"),
    [
        (sg.parse_dimacs, "1 0 " * 9000),
        (sg.parse_wcnf, "h 1 0 " * 9000),
        (sg.parse_expression, "a | " * 9000 + "a"),
        (sg.Formula, [[1]] * 9000),
    ],
    ids=["dimacs", "wcnf", "expression", "formula"],
)
def test_long_input_looks_at_the_deadline(read, given):
    with pytest.raises(sg.TimeLimitError), time_limit(1e-9):
        read(given)
