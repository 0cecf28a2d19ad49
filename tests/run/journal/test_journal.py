import errno
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import satgrover as sg
from satgrover.run.journal.file import Job, Journal

STORED = Path(__file__).with_name("journal_version_1.jsonl").read_bytes()


def jobs_in(path):
    journal = Journal.open(path)
    journal.close()
    return journal.jobs


def test_the_stored_journal_opens(tmp_path):
    (path := tmp_path / "journal").write_bytes(STORED)
    seen = [(job.round, job.shots, job.ended, job.counts) for job in jobs_in(path)]
    assert seen[1:3] == [(1, 1, "FAILURE", None), (1, 1, None, {"11": 1})]
    assert seen[-1] == (3, 20, None, {"01": 20})
    assert path.read_bytes() == STORED


def test_a_last_line_torn_at_any_byte_is_dropped_and_writing_goes_on(tmp_path):
    path = tmp_path / "journal"
    for length in range(STORED.rindex(b"\n", 0, -1), len(STORED)):
        path.write_bytes(STORED[:length])
        journal = Journal.open(path)
        journal.begin(Job("next", 2, "digest", 1))
        journal.close()
        *_, torn, added = jobs_in(path)
        assert (torn.counts is None) == (length < len(STORED) - 1)
        assert added.id == "next"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"version": 1', b'"version": 4', "format version 4"),
        (b'"version": 1', b'"version": 2', "not a satgrover journal"),
        (b'"shots": 20', b'"shots": 20, "iterations": -1', "damaged"),
        (b'"shots": 20', b'"shots": 20, "figures": {"qubits": 1}', "damaged"),
        (b'"seed"', b'"need"', "not a satgrover journal"),
        (b'"ended"', b"\xff", "line 5: the journal is damaged"),
        (b'{"01": 20}', b'{"01": 21}', "damaged"),
        (b'{"01": 20}', b'{"0x": 20}', "damaged"),
    ],
)
def test_a_damaged_or_newer_journal_is_refused_and_left_alone(tmp_path, old, new, message):
    (path := tmp_path / "journal").write_bytes(content := STORED.replace(old, new))
    with pytest.raises(sg.ParseError, match=message):
        Journal.open(path)
    assert path.read_bytes() == content


def test_two_runs_cannot_share_a_journal(tmp_path):
    (path := tmp_path / "journal").write_bytes(STORED)
    first = Journal.open(path)
    with pytest.raises(sg.FileError, match="another run"):
        Journal.open(path)
    first.close()


def test_windows_locks_too(tmp_path, monkeypatch):
    """The stand-in follows the C runtime's _locking: from the file position, and EACCES if held."""
    held = set()

    def locking(descriptor, mode, length):
        region = (os.fstat(descriptor).st_ino, os.lseek(descriptor, 0, os.SEEK_CUR), length)
        assert mode == 2 and region[1] > len(STORED), "readers must not be locked out"
        if region in held:
            raise PermissionError(errno.EACCES, "Permission denied")
        held.add(region)

    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    monkeypatch.setattr("satgrover.run.journal.file.sys", SimpleNamespace(platform="win32"))
    (path := tmp_path / "journal").write_bytes(STORED)
    first = Journal.open(path)
    with pytest.raises(sg.FileError, match="another run"):
        Journal.open(path)
    first.close()
    assert (len(first.jobs), path.read_bytes()) == (5, STORED)


def test_a_missing_journal(tmp_path):
    with pytest.raises(sg.FileError, match="cannot open the journal"):
        Journal.open(tmp_path / "journal")
