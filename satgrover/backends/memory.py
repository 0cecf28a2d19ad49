"""How much memory a simulator may really take."""

from __future__ import annotations

import os
import sys
from pathlib import Path


def usable_memory(asked: int) -> int:
    """Lower a limit to what the machine has, and to what a cap such as `ulimit -v` leaves."""
    if sys.platform != "linux":
        return asked
    import resource

    page = os.sysconf("SC_PAGE_SIZE")
    usable = min(asked, os.sysconf("SC_PHYS_PAGES") * page)
    cap, _ = resource.getrlimit(resource.RLIMIT_AS)
    if cap == resource.RLIM_INFINITY:
        return usable
    mapped = int(Path("/proc/self/statm").read_text().split()[0]) * page
    # Threads and allocators reserve far more address space than they touch.
    return min(usable, max(cap - mapped, 0) // 3)
