"""The bytes of a file, a pipe or standard input, unpacked and within the limits."""

from __future__ import annotations

import io
import os
import select
import sys
from typing import Any

from xopen import xopen

from satgrover import limits
from satgrover.errors import FileError, ParseError, SatGroverError
from satgrover.support.files import PathLike, as_path
from satgrover.support.runtime.deadline import check_deadline

_ARCHIVES = {b"PK\x03\x04": "zip", b"7z\xbc\xaf": "7z"}
_LZMA = b"\x5d\x00\x00"
_MOST_LAYERS = 3
_WAIT_MILLISECONDS = 50


def read_bytes(path: PathLike) -> tuple[bytes, str]:
    """Return the unpacked content of a file ("-" is standard input) and its name for messages."""
    file = as_path(path)
    name = "standard input" if path == "-" else str(path)
    try:
        if path == "-":
            data = _read_all(sys.stdin.buffer if sys.stdin else io.BytesIO(), name, waits=True)
        else:
            with open(file, "rb", opener=_open_at_once) as stream:
                data = _read_all(stream, name, waits=True)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise FileError(f"cannot read {name}: {cause}; check the path") from error
    return _unpacked(data, name), name


def _open_at_once(path: str, flags: int) -> int:
    """A plain `open` of a FIFO would wait for its writer, past any time limit."""
    if not hasattr(select, "poll"):
        return os.open(path, flags)
    descriptor = os.open(path, flags | os.O_NONBLOCK)
    os.set_blocking(descriptor, True)
    return descriptor


def _read_all(stream: Any, name: str, waits: bool = False) -> bytes:
    data = bytearray()
    while True:
        if waits:
            _wait_for(stream)
        if not (chunk := stream.read1(1 << 20)):
            return bytes(data)
        data += chunk
        limits.FILE_BYTES.check(len(data), name)
        check_deadline()


def _wait_for(stream: Any) -> None:
    """Wait until a read would not block, and mind the time limit meanwhile."""
    if not hasattr(select, "poll"):
        return
    waiting = select.poll()
    try:
        waiting.register(stream, select.POLLIN)
    except io.UnsupportedOperation:  # It is in memory.
        return
    while not waiting.poll(_WAIT_MILLISECONDS):
        check_deadline()


def _unpacked(data: bytes, name: str) -> bytes:
    for _ in range(_MOST_LAYERS):
        # With no name to go by, xopen goes by content: suffixes get lost and mixed up.
        packed = io.BytesIO(data)
        # It does not know .lzma by sight, but its xz reader takes it.
        kind = "xz" if data.startswith(_LZMA) else None
        try:
            with xopen(packed, "rb", threads=0, format=kind) as stream:
                if stream is packed:
                    break
                data = _read_all(stream, name)
        except (SatGroverError, MemoryError):
            raise
        except Exception as error:  # Each library that xopen may choose has errors of its own.
            cause = f"the compressed data is damaged or cut short ({error}); fetch the file again"
            raise ParseError(cause, name) from error
    kind = next((kind for magic, kind in _ARCHIVES.items() if data.startswith(magic)), None)
    if kind or data[257:262] == b"ustar":
        raise ParseError(f"this is a {kind or 'tar'} archive; unpack it first", name)
    return data
