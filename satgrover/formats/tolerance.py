"""What a reader does about a flaw in a file: note it, or refuse the file."""

from __future__ import annotations

from satgrover.errors import ArgumentError, ParseError, warn
from satgrover.messages import option


class Tolerance:
    """The choice between `strict`, `lenient` and neither, for one reading of one file.

    Attributes:
        notes: The warnings so far.
    """

    def __init__(self, source: str, strict: bool = False, lenient: bool = False) -> None:
        check_tolerance(strict, lenient)
        self.source, self._strict, self._lenient = source, strict, lenient
        self.notes: list[str] = []

    def note(self, cause: str, line: int | None = None) -> None:
        """Warn, whatever was chosen."""
        self.notes.append(ParseError(cause, self.source, line).message())
        warn(self.notes[-1])

    def blemish(self, cause: str, line: int) -> None:
        """A flaw that leaves the meaning clear. It is an error only if strict."""
        if self._strict:
            raise ParseError(cause, self.source, line)
        self.note(cause, line)

    def doubt(self, cause: str, remedy: str, line: int) -> None:
        """A sign that the file is cut short or of another kind. It is an error unless lenient."""
        if not self._lenient:
            instead = " in place of " + option("strict", True) if self._strict else ""
            cause += "; " + remedy + ", or pass " + option("lenient", True) + instead
            cause += " to read it as it stands"
            raise ParseError(cause, self.source, line)
        self.note(cause + "; it is read as it stands", line)


def check_tolerance(strict: bool, lenient: bool) -> None:
    """Refuse both at once."""
    if strict and lenient:
        both = option("strict") + " and " + option("lenient")
        raise ArgumentError(both + " contradict each other; leave one out")
