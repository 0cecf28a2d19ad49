"""Run a function once for each path through it, and join what the paths give."""

from __future__ import annotations

import inspect
import linecache
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from types import CodeType, FrameType
from typing import Any, NoReturn, TypeVar

from satgrover.errors import TraceError
from satgrover.support.runtime.deadline import check_deadline
from satgrover.tracing.arithmetic import Arithmetic
from satgrover.tracing.frames import Opaque, in_while, is_users, place
from satgrover.tracing.logic import Logic

T = TypeVar("T")

MOST_PATHS = 4_096
MOST_GATES = 1_000_000
MOST_GATES_IN_WHILE = 30_000
MOST_BITS = 65_536
_FEW_TURNS = 32

ENDLESS = (
    "give a loop a fixed length, as in `for _ in range(16)`, and update its values with sg.where"
)
_BRANCHES = (
    "pick values with sg.where(condition, a, b), join conditions with & and |, and build no list "
    "under a condition: write sum(w for w, t in pairs if t)"
)
_NO_SOURCE = "put the function in a file, since its source lets paths be merged; or else "


class Refusal(BaseException):
    """Ends a trace. It is no `Exception`, so that the function's own handlers let it pass.

    Attributes:
        final: Whether it would do no good to trace again without merging.
        from_merging: Whether merging alone is the cause.
        site: If so, the innermost piece of code that was being merged.
    """

    def __init__(self, message: str, final: bool = False, from_merging: bool = False) -> None:
        super().__init__(message)
        self.final, self.from_merging = final, from_merging
        self.site: CodeType | None = None


@dataclass
class _Exploration:
    """A depth-first walk over the paths of one piece of code.

    Attributes:
        path: The conditions that hold on the present path, in the order in which it meets them.
        first_sides: For each of them, what its other side gave, if that has been run.
        position: How many of them the present run has met.
        gates: How many there were at the first branch.
    """

    frame: FrameType | None
    on_first_branch: Callable[[], None] | None
    path: list[int] = field(default_factory=list)
    first_sides: list[tuple[Any] | None] = field(default_factory=list)
    position: int = 0
    gates: int = 0
    paths: int = 1


class Tracer(Opaque):
    """The gates that a function has made so far, and the path that it is on.

    No solver is asked which paths can be taken. So all are run, but for those that contradict a
    condition of their own or the bounds of a word.

    Attributes:
        refusal: The first, even if the function has swallowed it.
        hides_none: Whether some symbolic value may be None.
        hides_collection: Whether one may be a sequence or a mapping.
        in_array: Whether NumPy has made an array of symbolic values.
        shown_at: The line that has just taken a symbolic value's `repr`, if one has.
    """

    def __init__(self, num_search: int, code: CodeType) -> None:
        self.logic = Logic(num_search, self._check_gates)
        self.words = Arithmetic(self.logic)
        self.refusal: Refusal | None = None
        self.hides_none = self.hides_collection = self.in_array = False
        self.shown_at: int | None = None
        self.code = code
        self._known = {self.logic.true: None}  # A set in order, so that it can be cut back.
        self._explorations: list[_Exploration] = []

    def decide(self, condition: int, result: tuple[Any] | None = None) -> bool:
        """Whether a signal holds on the present path. If it is new, both answers get their turn.

        `result` holds what the innermost piece of code gives if it does, which then needs no run.
        """
        if not self._explorations:
            raise TraceError("a symbolic value was kept after its trace; store none outside")
        if condition in self._known or -condition in self._known:
            return condition in self._known
        walk = self._explorations[-1]
        if walk.position == len(walk.path):
            if not walk.path:
                walk.gates = len(self.logic.gates)
                if walk.on_first_branch:
                    walk.on_first_branch()
            walk.paths += result is None
            walk.path.append(-condition if result else condition)
            walk.first_sides.append(result)
            self._check_paths(walk)
        taken = walk.path[walk.position]
        if abs(taken) != abs(condition):
            self._refuse_to_repeat()
        walk.position += 1
        self._learn(taken)
        return taken == condition

    def explore(
        self,
        run: Callable[[], T],
        join: Callable[[int, T, T], T],
        on_first_branch: Callable[[], None] | None = None,
    ) -> T:
        """Call `run` for each of its paths, and `join` the two sides of each condition."""
        walk, known = _Exploration(inspect.currentframe(), on_first_branch), len(self._known)
        first_sides = walk.first_sides
        self._explorations.append(walk)
        try:
            while True:
                check_deadline()
                walk.position = 0
                result = run()
                self._forget(known)
                if walk.position < len(walk.path):
                    self._refuse_to_repeat()
                while first_sides and (first := first_sides[-1]):
                    first_sides.pop()
                    result = join(-walk.path.pop(), first[0], result)
                if not first_sides:
                    return result
                first_sides[-1], walk.path[-1] = (result,), -walk.path[-1]
        finally:
            self._explorations.pop().frame = None
            self._forget(known)

    def path_taken(self) -> int:
        """The signal of the present path through the innermost piece of code."""
        return self.logic.all_of(*self._explorations[-1].path)

    def is_users(self, code: CodeType) -> bool:
        """Whether code is the user's. All in the traced function's file is, even in a library."""
        return is_users(code.co_filename) or code.co_filename == self.code.co_filename

    def users_frames(self) -> Iterator[FrameType]:
        """The running frames of the user's code within the traced function, innermost first."""
        frame = inspect.currentframe()
        while frame and self._explorations and frame is not self._explorations[0].frame:
            if self.is_users(frame.f_code):
                yield frame
            frame = frame.f_back

    def users_frame(self) -> FrameType | None:
        """The first of those."""
        return next(self.users_frames(), None)

    def check_width(self, bits: int) -> None:
        """Refuse an integer of too many bits."""
        if bits > MOST_BITS:
            remedy = "keep it small with % or &, or with pow(base, exponent, modulus)"
            self.refuse(f"an integer may grow past {MOST_BITS:,} bits", remedy, final=True)

    def refuse(self, cause: str, remedy: str, line: int | None = None, **kind: bool) -> NoReturn:
        """End the trace, and name the user's line: the one that is running, or `line`."""
        where = self.code.co_filename, self.code.co_firstlineno
        if frame := self.users_frame():
            where = frame.f_code.co_filename, line or frame.f_lineno
        message = f"{place(*where)}: {cause}; {remedy}"
        if not self._explorations:
            raise TraceError(message)
        self.refusal = self.refusal or Refusal(message, **kind)
        raise self.refusal

    def _learn(self, condition: int) -> None:
        """Note that a signal holds, and if it is an AND, that its inputs do."""
        pending, first_gate = [condition], self.logic.num_search + 1
        while pending:
            if (signal := pending.pop()) not in self._known and -signal not in self._known:
                self._known[signal] = None
                if signal >= first_gate:
                    kind, inputs = self.logic.gates[signal - first_gate]
                    pending += inputs if kind == "and" else ()

    def _forget(self, length: int) -> None:
        while len(self._known) > length:
            self._known.popitem()

    def _check_paths(self, walk: _Exploration) -> None:
        if walk.paths > MOST_PATHS:
            cause = f"the branches on searched values make over {MOST_PATHS:,} paths"
            in_file = linecache.getline(self.code.co_filename, self.code.co_firstlineno)
            self.refuse(cause, _BRANCHES if in_file else _NO_SOURCE + _BRANCHES, final=True)
        gates, turns = len(self.logic.gates) - walk.gates, min(walk.paths, len(walk.path))
        if turns > _FEW_TURNS and gates > MOST_GATES_IN_WHILE and in_while(self.users_frame()):
            cause = f"a `while` on searched values has not ended after {gates:,} gates"
            self.refuse(cause, ENDLESS, final=True)

    def _check_gates(self, gates: int) -> None:
        if gates > MOST_GATES:
            cause = f"the function makes over {MOST_GATES:,} gates"
            self.refuse(cause, "use smaller ranges, or " + ENDLESS, final=True)

    def _refuse_to_repeat(self) -> NoReturn:
        cause = "the function does not do the same each time that it is called"
        self.refuse(cause, "draw random numbers outside it, and keep nothing between calls")
