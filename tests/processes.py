"""Watching child processes, and a formula that keeps one busy."""

import time
from contextlib import suppress
from itertools import combinations

import psutil

import satgrover as sg

PATIENCE_SECONDS = 120


def pigeons(holes=14):
    """Far more than any solver here refutes in the time of a test."""
    nests = [[p * holes + h + 1 for h in range(holes)] for p in range(holes + 1)]
    apart = [[-a, -b] for hole in zip(*nests, strict=True) for a, b in combinations(hole, 2)]
    return sg.Formula(nests + apart)


def eventually(condition):
    ends = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < ends
        time.sleep(0.01)
    return value


def alive(processes):
    found = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found


def solving(parent, others=()):
    """The children that are well into a solver run."""
    children = set(parent.children()) - set(others)
    return [child for child in alive(children) if child.cpu_times().user > 0.5]
