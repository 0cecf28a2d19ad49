"""Caps on the address space, such as `ulimit -v`. Only Linux enforces them."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def address_space_left() -> int | None:
    """The bytes that this process may still map, or None if nothing caps them."""
    if sys.platform != "linux":
        return None
    import resource

    cap, _ = resource.getrlimit(resource.RLIMIT_AS)
    return None if cap == resource.RLIM_INFINITY else max(cap - _mapped(), 0)


@contextmanager
def growth_capped(size: int) -> Iterator[None]:
    """Inside the block, the whole process may map only `size` more bytes."""
    left = address_space_left()
    if sys.platform != "linux" or (left is not None and left <= size):
        yield
        return
    import resource

    usual = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (_mapped() + size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, usual)


def _mapped() -> int:
    return int(Path("/proc/self/statm").read_text().split()[0]) * os.sysconf("SC_PAGE_SIZE")
