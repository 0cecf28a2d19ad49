"""Run native code in a child process, so that Ctrl-C and time limits can stop it.

PySAT's solvers, Ganak and qsim hold the interpreter until they finish. Each thread keeps one
child for such calls. It is a fresh interpreter, not a fork: OxiDD's threads do not survive one.
"""

from __future__ import annotations

import ctypes
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

from satgrover.errors import BackendError, TimeLimitError
from satgrover.support.deadline import check_deadline

T = TypeVar("T")

_POLL_SECONDS = 0.05
_PR_SET_PDEATHSIG = 1
_local = threading.local()
_children: weakref.WeakSet[_Child] = weakref.WeakSet()


def call_isolated(
    function: Callable[..., T], *arguments: object, seconds: float | None = None
) -> T:
    """Return `function(*arguments)`, computed in a child process. Both must pickle.

    Raises:
        TimeLimitError: `seconds` passed since the function began, or an enclosing limit did.
        BackendError: The child died.
    """
    child: _Child | None = getattr(_local, "child", None)
    if child is None or not child.usable():
        child = _local.child = _Child()
    try:
        child.send((function, arguments))
        child.receive(None)  # Its imports are done: they do not count towards `seconds`.
        succeeded, value = child.receive(seconds)
    except BaseException:
        child.stop()
        raise
    if not succeeded:
        raise value
    result: T = value
    return result


def stop_children() -> None:
    """Stop every thread's child, before an exit that skips the usual clean-up."""
    for child in list(_children):
        child.stop()


class _Child:
    def __init__(self) -> None:
        program = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as m; m._serve()"
        self._process = subprocess.Popen(
            [sys.executable, "-c", program, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._owner = os.getpid()
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.stop = weakref.finalize(self, _kill, self._process, self._owner)
        _children.add(self)
        reader = (self._process.stdout, self._replies)
        threading.Thread(target=_forward_replies, args=reader, daemon=True).start()

    def usable(self) -> bool:
        return self._owner == os.getpid() and self._process.poll() is None

    def send(self, request: object) -> None:
        assert self._process.stdin
        with suppress(BrokenPipeError):  # `receive` reports a dead child.
            _write(request, self._process.stdin)

    def receive(self, seconds: float | None) -> Any:
        began = time.monotonic()
        while seconds is None or time.monotonic() - began < seconds:
            check_deadline()
            try:
                reply = self._replies.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if reply is None:
                raise BackendError(
                    f"a helper process died (exit code {self._process.wait()}), most likely "
                    "for lack of memory; try a smaller formula"
                )
            return reply
        raise TimeLimitError(f"no answer within {seconds:g} s")


def _kill(process: subprocess.Popen[bytes], owner: int) -> None:
    if owner == os.getpid():
        process.kill()
        process.wait()
        assert process.stdin
        with suppress(OSError):
            process.stdin.close()


def _forward_replies(pipe: IO[bytes], replies: queue.SimpleQueue[Any]) -> None:
    with pipe, suppress(Exception):
        while True:
            replies.put(pickle.load(pipe))
    replies.put(None)


def _write(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":  # Die with the parent, even when it is killed mid-call.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What native code prints must not mix with the replies.
    while True:
        function, arguments = pickle.load(sys.stdin.buffer)
        _write("began", replies)
        try:
            _write((True, function(*arguments)), replies)
        except Exception as error:
            _write((False, error), replies)
