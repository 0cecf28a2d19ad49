"""How much memory a simulator may really take, and which limit says so."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from satgrover.support.arguments import describe_bytes
from satgrover.support.runtime.address_space import address_space_left
from satgrover.support.runtime.isolation import ChildDiedError, call_isolated

T = TypeVar("T")


@dataclass(frozen=True)
class MemoryLimit:
    """`size` usable bytes. A refusal ends "... is past {name}", and offers `remedy`."""

    size: int
    name: str
    remedy: str


def binding_limit(asked: int) -> MemoryLimit:
    """The lowest of `--memory`, the machine's RAM, and what a cap such as `ulimit -v` leaves."""
    found = [MemoryLimit(asked, f"the memory limit of {describe_bytes(asked)}", "raise --memory")]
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
