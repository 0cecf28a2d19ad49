"""Run native code in a child process, so that Ctrl-C and time limits can stop it.

PySAT's solvers, Ganak and qsim hold the interpreter until they finish. Each thread keeps one
child for such calls. It is a fresh interpreter, not a fork: OxiDD's threads do not survive one.

A child must also end when its parent is killed. It cannot watch for that itself, since no thread
of its own runs during such a call. Linux ends it on request. Elsewhere a second, idle process
waits on a pipe that the system closes with the parent, and then ends the child.
"""

from __future__ import annotations

import ctypes
import math
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import weakref
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar, cast

from satgrover.errors import BackendError, TimeLimitError
from satgrover.support.runtime.deadline import check_deadline, notice_signal
from satgrover.support.runtime.inbox import Inbox
from satgrover.support.text.strings import shortened

T = TypeVar("T")

_PR_SET_PDEATHSIG = 1
_KERNEL_ENDS_ORPHANS = sys.platform == "linux"
_WATCH = """
import os, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.stdin.buffer.read()
os.kill(int(sys.argv[1]), getattr(signal, "SIGKILL", signal.SIGTERM))
"""
_LAST_LINES, _LONGEST_LINE = 3, 300
_STDERR_SECONDS = 1.0
# What C++, Rust, Python and the C library say when memory is refused.
_NO_MEMORY = re.compile(
    "bad_alloc|memory allocation|MemoryError|out of memory|allocate memory|OutOfMemory"
)
_local = threading.local()
_children: weakref.WeakSet[Child] = weakref.WeakSet()


class CallTimeoutError(TimeLimitError):
    """A call's own `seconds` ran out, and not an enclosing limit."""


class ChildDiedError(BackendError):
    """A child process ended in the middle of a call.

    Attributes:
        code: Its exit code, or minus the number of the signal that ended it.
        stderr_tail: The end of what it wrote to standard error.
    """

    def __init__(self, code: int, stderr_tail: str) -> None:
        super().__init__(code, stderr_tail)
        self.code, self.stderr_tail = code, stderr_tail

    @property
    def out_of_memory(self) -> bool:
        """Whether it said that it had no more memory."""
        return bool(_NO_MEMORY.search(self.stderr_tail))

    def message(self) -> str:
        names = {-number: number.name for number in signal.Signals}
        fate = f"by {names[self.code]}" if self.code in names else f"with exit code {self.code}"
        said = f", after writing: {self.stderr_tail}" if self.stderr_tail else ""
        if self.out_of_memory:
            advice = "it ran out of memory, so try a smaller formula"
        elif names.get(self.code) == "SIGKILL":
            advice = "that came from another program, or from the system if memory ran short"
        elif names.get(self.code) in ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGXCPU"):
            advice = "that came from outside, so run it again"
        else:
            advice = "if it happens again, report it with the input"
        return f"a child process died {fate}{said}; {advice}"


def call_isolated(
    function: Callable[..., T], *arguments: object, seconds: float | None = None
) -> T:
    """Return `function(*arguments)`, computed in a child process. Both must pickle.

    Raises:
        CallTimeoutError: `seconds` passed since the function began.
        TimeLimitError: An enclosing limit passed.
        ChildDiedError: The child died.
    """
    return own_child().call(function, *arguments, seconds=seconds)


def own_child() -> Child:
    """This thread's child, which is replaced if it has ended."""
    child: Child | None = getattr(_local, "child", None)
    if child is None or not child.usable():
        child = _local.child = Child()
    return child


def stop_children() -> None:
    """Stop every thread's child, before an exit that skips the usual clean-up."""
    for child in list(_children):
        child.stop()


class Child:
    """A process that takes calls from one thread. Any thread may `stop` it."""

    def __init__(self) -> None:
        start = f"import {__name__} as m; m._serve({_KERNEL_ENDS_ORPHANS})"
        self._process = _python("-c", f"import sys; sys.path[:] = sys.argv[1:]; {start}", *sys.path)
        processes = [self._process]
        if not _KERNEL_ENDS_ORPHANS:
            watch = ("-I", "-S", "-c", _WATCH, str(self._process.pid))
            processes.append(_python(*watch, output=subprocess.DEVNULL))
        self._owner = os.getpid()
        self._replies: Inbox[Any] = Inbox()
        self.stop = weakref.finalize(self, _kill, processes, self._owner)
        _children.add(self)
        reader = (self._process.stdout, self._replies)
        threading.Thread(target=_forward_replies, args=reader, daemon=True).start()
        self._printed: deque[bytes] = deque(maxlen=_LAST_LINES)
        listener = (self._process.stderr, self._printed)
        self._listener = threading.Thread(target=_keep_last_lines, args=listener, daemon=True)
        self._listener.start()

    def usable(self) -> bool:
        return self._owner == os.getpid() and self._process.poll() is None

    def call(self, function: Callable[..., T], *arguments: Any, seconds: float | None = None) -> T:
        """As `call_isolated`, but in this very process or not at all."""
        assert self._process.stdin
        request = pickle.dumps((function, arguments))
        self._printed.clear()
        try:
            with suppress(OSError, ValueError):  # It has ended, which `_receive` reports.
                _write(request, self._process.stdin)
            self._receive(None)  # Its imports are done: they do not count towards `seconds`.
            succeeded, value = self._receive(seconds)
        except BaseException:
            self.stop()
            raise
        if not succeeded:
            raise value
        return cast(T, value)

    def _receive(self, seconds: float | None) -> Any:
        if not self._replies.wait(math.inf if seconds is None else seconds):
            raise CallTimeoutError(f"no answer within {seconds:g} s")
        if (reply := self._replies.take()) is None:
            raise self._death()
        return reply

    def _death(self) -> ChildDiedError:
        code = self._process.wait()
        notice_signal(-code)
        check_deadline()
        self._listener.join(_STDERR_SECONDS)
        lines = (line.decode(errors="replace").strip() for line in list(self._printed))
        return ChildDiedError(code, " ".join(shortened(line, _LONGEST_LINE) for line in lines))


def _python(*arguments: str, output: int = subprocess.PIPE) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, *arguments],
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=output,
    )


def _kill(processes: list[subprocess.Popen[bytes]], owner: int) -> None:
    if owner == os.getpid():
        for process in processes:  # All before any wait, which frees an id for another process.
            process.kill()
        for process in processes:
            process.wait()
            assert process.stdin
            with suppress(OSError):
                process.stdin.close()


def _forward_replies(pipe: IO[bytes], replies: Inbox[Any]) -> None:
    with pipe, suppress(Exception):
        while True:
            replies.put(pickle.load(pipe))
    replies.put(None)


def _keep_last_lines(pipe: IO[bytes], lines: deque[bytes]) -> None:
    with pipe:
        lines.extend(line for line in pipe if line.strip())


def _write(message: bytes, pipe: IO[bytes]) -> None:
    pipe.write(message)
    pipe.flush()


def _serve(ask_kernel: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if ask_kernel:
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What native code prints must not mix with the replies.
    while True:
        function, arguments = pickle.load(sys.stdin.buffer)
        _write(pickle.dumps("began"), replies)
        try:
            _write(pickle.dumps((True, function(*arguments))), replies)
        except Exception as error:
            _write(pickle.dumps((False, error)), replies)
