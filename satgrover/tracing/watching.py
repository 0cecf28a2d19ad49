"""Watch a function as it runs, for what its symbolic values cannot see or cannot stop.

Those are endless loops, `is`, `id`, `type`, patterns of sequences and mappings, a `repr` that is
used as text, and Python's complaints about a symbolic value, which the function might catch.
"""

from __future__ import annotations

import dis
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any, NamedTuple

from satgrover.support.runtime.deadline import check_deadline
from satgrover.tracing.frames import in_while, is_ours, reachable
from satgrover.tracing.integers import NO_TEXT, USE_OPERATORS, is_symbolic
from satgrover.tracing.merging import Choice
from satgrover.tracing.tracer import ENDLESS, Tracer

MOST_STEPS = 10_000_000
MOST_STEPS_IN_WHILE = 1_000_000
_STEPS_BETWEEN_CHECKS = 10_000
_GENERATED = ("satgrover.", "namedtuple_")  # The modules of methods that Python writes for us.
_OUR_CLASSES = re.compile(r"\b(Integer|Choice)\b")
_IS = "`is` compares objects, which cannot be traced", "write == or !="
_TYPE = "type() cannot be traced", "use isinstance(), or compare values with =="
_ID = "id() cannot be traced", "compare values with =="
_PATTERN = "a pattern cannot look into a choice among collections", "use len(), `in` and =="
_CALLS = {"type": _TYPE, "id": _ID, "is_": _IS, "is_not": _IS}

Hook = Callable[[FrameType, str, Any], Any]


class _IdentityTest(NamedTuple):
    """A test that Python makes without asking the value.

    Attributes:
        names: The variables that it reads.
        with_none: Whether one side is None.
        computed: Whether what it tests may be none of those variables, but made from them.
    """

    lines: range
    complaint: tuple[str, str]
    names: Sequence[str] = ()
    with_none: bool = False
    computed: bool = False


class Watcher:
    """Counts a function's steps: each call, and each line that is not ours."""

    def __init__(self, tracer: Tracer) -> None:
        self.steps, self._tracer, self._next_check = 0, tracer, _STEPS_BETWEEN_CHECKS
        self._ours: set[str] = set()
        self._loops: dict[FrameType, int] = {}  # The step at which each `while` was first seen.

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Stand in for any debugger on this thread."""
        earlier = sys.gettrace()
        sys.settrace(self._on_call)
        try:
            yield
        finally:
            sys.settrace(earlier)

    def restart(self) -> int:
        """Count from 0 again, and return the steps so far."""
        steps, self.steps, self._next_check = self.steps, 0, _STEPS_BETWEEN_CHECKS
        return steps

    def _on_call(self, frame: FrameType, event: str, _: object) -> Hook | None:
        self.steps += 1
        if (filename := frame.f_code.co_filename) in self._ours or is_ours(filename):
            self._ours.add(filename)
            return None
        if filename == "<string>" and frame.f_globals.get("__name__", "").startswith(_GENERATED):
            return None
        if self._tracer.is_users(frame.f_code) and (tests := _identity_tests(frame.f_code)):
            return self._around(tests, frame.f_lineno)
        return self._on_line

    def _on_line(self, frame: FrameType, event: str, detail: Any) -> Hook:
        self.steps += 1
        tracer = self._tracer
        if (event == "exception" or tracer.shown_at) and tracer.is_users(frame.f_code):
            line, tracer.shown_at = tracer.shown_at, None
            if event != "exception":
                tracer.refuse(*NO_TEXT, line=line)
            self._refuse_if_ours(detail[1])
        if self.steps >= self._next_check:
            self._next_check = self.steps + _STEPS_BETWEEN_CHECKS
            check_deadline()
            if self.steps > MOST_STEPS:
                cause = f"the function has not ended after {MOST_STEPS:,} steps, on all its paths"
                self._tracer.refuse(cause, ENDLESS, final=True)
            self._check_loops()
        return self._on_line

    def _check_loops(self) -> None:
        running = filter(in_while, self._tracer.users_frames())
        self._loops = {frame: self._loops.get(frame, self.steps) for frame in running}
        if self._loops and self.steps - min(self._loops.values()) > MOST_STEPS_IN_WHILE:
            cause = f"a `while` has not ended after {MOST_STEPS_IN_WHILE:,} steps"
            self._tracer.refuse(cause, ENDLESS, final=True)

    def _refuse_if_ours(self, error: object) -> None:
        """Python's complaint would name a class that the user has never met."""
        if isinstance(error, TypeError | AttributeError) and _OUR_CLASSES.search(str(error)):
            cause = str(error).replace("Integer", "int").replace("Choice", "choice")
            cause = f"this cannot be done with a searched value ({cause})"
            self._tracer.refuse(cause, USE_OPERATORS)

    def _around(self, tests: list[_IdentityTest], previous: int) -> Hook:
        """A hook that also looks at what an `is` reads, before its line and after."""

        def on_line(frame: FrameType, event: str, detail: object) -> Hook:
            nonlocal previous
            self._on_line(frame, event, detail)
            for test in tests:
                if (frame.f_lineno in test.lines or previous in test.lines) and self._sees(
                    frame, test
                ):
                    self._tracer.refuse(*test.complaint, line=test.lines[0])
            previous = frame.f_lineno
            return on_line

        return on_line

    def _sees(self, frame: FrameType, test: _IdentityTest) -> bool:
        if test.complaint is _PATTERN:
            return self._tracer.hides_collection
        if test.with_none and not self._tracer.hides_none:
            return False
        values = reachable(map(frame.f_locals.get, test.names))
        self.steps += len(values)
        if test.with_none and not test.computed:
            return any(o is None for v in values if type(v) is Choice for o in v.all_options)
        return any(map(is_symbolic, values))


@lru_cache(maxsize=1024)
def _identity_tests(code: CodeType) -> list[_IdentityTest]:
    instructions = [i for i in dis.get_instructions(code) if i.positions and i.positions.lineno]
    calls = {
        _span(i)[0]: _CALLS[i.argval]
        for i in instructions
        if i.opcode in dis.hasname
        and i.argval in _CALLS
        and (i.opname == "LOAD_GLOBAL" or _CALLS[i.argval] is _IS)
    }
    tests = []
    for position, test in enumerate(instructions):
        before, (start, end) = instructions[position - 1], _span(test)
        lines = range(start[0], end[0] + 1)
        if test.opname in ("MATCH_SEQUENCE", "MATCH_MAPPING"):
            tests.append(_IdentityTest(lines, _PATTERN))
        is_test = test.opname == "IS_OP" or test.opname.endswith("_NONE")
        if not is_test and not (test.opname == "CALL" and start in calls):
            continue
        if is_test and before.argval == "__class__":  # As in a dataclass; our values know theirs.
            continue
        with_none = test.opname.endswith("_NONE") or (
            is_test and (before.opname, before.argval) == ("LOAD_CONST", None)
        )
        inside = [i for i in instructions[:position] if start <= _span(i)[0] <= end]
        reads = [i for i in inside if i.opcode in dis.haslocal or i.opcode in dis.hasfree]
        names = [n for i in reads for n in ([i.argval] if type(i.argval) is str else i.argval)]
        computed = any(i.opname in ("CALL", "LOAD_ATTR", "BINARY_SUBSCR") for i in inside)
        complaint = _IS if is_test else calls[start]
        tests.append(_IdentityTest(lines, complaint, names, with_none, computed))
    return tests


def _span(instruction: dis.Instruction) -> tuple[tuple[int, int], tuple[int, int]]:
    first, last, left, right = (number or 0 for number in instruction.positions or ())
    return (first, left), (last, right)
