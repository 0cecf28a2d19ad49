"""How much memory a simulator may really take, and which limit says so."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from satgrover.errors import MemoryLimitError
from satgrover.messages import option
from satgrover.support.arguments import describe_bytes
from satgrover.support.runtime.address_space import address_space_left
from satgrover.support.runtime.isolation import ChildDiedError, call_isolated

T = TypeVar("T")

_RAISE = "raise " + option("memory")


@dataclass(frozen=True)
class MemoryLimit:
    """A limit of `size` usable bytes, with its `name` and the `remedy` that would lift it."""

    size: int
    name: str
    remedy: str

    def refusal(self, subject: str, *remedies: str) -> MemoryLimitError:
        """The error for work that does not fit. `subject` ends in its verb, as in "it is"."""
        return MemoryLimitError(f"{subject} past {self.name}", self.remedy, *remedies)


def binding_limit(asked: int) -> MemoryLimit:
    """The lowest of `asked`, the machine's RAM, and what a cap such as `ulimit -v` leaves."""
    found = [MemoryLimit(asked, f"the memory limit of {describe_bytes(asked)}", _RAISE)]
    if sys.platform != "win32":
        ram = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        name = f"this machine's {describe_bytes(ram)} of RAM"
        found.append(MemoryLimit(ram, name, "use a machine with more memory"))
    if (left := address_space_left()) is not None:
        usable = left // 3  # Threads and allocators reserve far more than they touch.
        name = f"the {describe_bytes(usable)} that the cap on address space leaves usable"
        found.append(MemoryLimit(usable, name, "raise the cap (`ulimit -v`)"))
    return min(found, key=lambda limit: limit.size)


def call_capped(function: Callable[..., T], *arguments: object, seconds: float | None = None) -> T:
    """`call_isolated` for native code under a cap on memory, which ends the child if it is met.

    Raises:
        MemoryError: The child said so, or crashed, as it does on an allocation that is not checked.
        ChildDiedError: Something else ended it.
    """
    try:
        return call_isolated(function, *arguments, seconds=seconds)
    except ChildDiedError as death:
        if death.out_of_memory or death.code in (-signal.SIGSEGV, -signal.SIGABRT):
            raise MemoryError from death
        raise
    except RuntimeError as error:
        if "can't start new thread" in str(error):  # The cap leaves no room for its stack.
            raise MemoryError from error
        raise
