"""Which limits end a run with the answer so far, and which with an error."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from satgrover.backends.google.limits import JobLimitError
from satgrover.errors import LimitError, TimeLimitError
from satgrover.support.runtime.deadline import StopRequestedError, time_limit
from satgrover.support.runtime.isolation import ChildDiedError


class Log:
    """What a run has to say about itself.

    Attributes:
        notes: Sentences for the result.
        answered: Whether there is an answer that a later failure must not cost the user.
        stopped: Whether a limit has cut the work short.
        refusal: What stopped it after an answer, if that was no limit that the user had set.
    """

    def __init__(self) -> None:
        self.notes: list[str] = []
        self.answered = self.stopped = False
        self.refusal: str | None = None

    def stop(self, sentence: str) -> None:
        """Record that a limit has cut the work short."""
        self.stopped = True
        self.notes.append(sentence)

    @contextmanager
    def within_limits(self, timeout: float | None, timed_out: str | None) -> Iterator[None]:
        """Work for at most `timeout`. With the note `timed_out`, running out of it is no error.

        Nor then is the limit on jobs, or any other limit or a child's death after an answer.
        """
        try:
            with time_limit(timeout) as limit:
                yield
        except TimeLimitError as error:
            if timed_out is None or error.limit not in (None, limit):
                raise
            self.stop(f"{error}." if isinstance(error, StopRequestedError) else timed_out)
            error.__traceback__ = None  # From Python 3.12 it would keep the frames in a cycle.
        except (LimitError, ChildDiedError) as error:
            if timed_out is None or not (self.answered or isinstance(error, JobLimitError)):
                raise
            if isinstance(error, LimitError):
                error.fit_remedies()
            self.stop("The search stopped early: " + error.message() + ".")
            self.refusal = None if isinstance(error, JobLimitError) else error.message()
            error.__traceback__ = None
