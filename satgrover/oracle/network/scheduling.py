"""In which order to compute a network, and which wires to overwrite on the way."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable

from satgrover.oracle.network.nodes import Network
from satgrover.support.runtime.deadline import check_deadline, paced

# A term's other readers are computed early, to free it, if they are no more than this.
_MOST_HURRIED = 4

# Nodes in order, each with the term whose wire it takes over, or None if it needs a clean wire.
NodeOrder = dict[int, int | None]


def by_cones(network: Network) -> list[int]:
    """Shared nodes as the problem has them, each just after the nodes that only it reads."""
    readers = Counter(read for reads in paced(network.reads.values()) for read in reads)
    return _depth_first(network, (node for node in network.assignments if readers[node] != 1))


def on_demand(network: Network) -> list[int]:
    """Each output in turn, after whatever it still lacks."""
    return _depth_first(network, (node for form in network.outputs for node in form))


def by_rounds(network: Network) -> list[int]:
    """Every node as few ANDs before the end as can be.

    That keeps parallel strands in step, and works out a cipher's round keys only when they are due.
    """
    distance: defaultdict[int, int] = defaultdict(int)
    for node in paced(reversed(network.assignments)):
        factors = network.assignments[node].factors()
        for read in network.reads[node]:
            distance[read] = max(distance[read], distance[node] + int(read in factors))
    return sorted(network.assignments, key=lambda node: -distance[node])


def _depth_first(network: Network, roots: Iterable[int]) -> list[int]:
    """The deepest operand goes first, so that few results wait at a time."""
    height: defaultdict[int, int] = defaultdict(int)
    for node in paced(network.assignments):
        height[node] = 1 + max(map(height.__getitem__, network.reads[node]), default=0)
    order: dict[int, None] = {}
    for root in roots:
        pending = [root] if root in network.reads else []
        while pending:
            check_deadline()
            reads = network.reads[pending[-1]]
            if missing := [n for n in reads if n > network.num_inputs and n not in order]:
                pending += sorted(missing, key=lambda node: (height[node], -node))
            else:
                order[pending.pop()] = None
    return list(order)


def in_place(network: Network, order: Iterable[int]) -> NodeOrder:
    """Let each node overwrite one of its terms that nothing reads afterwards, if it has one.

    A Feistel round or an adder's sum then needs no new wire.
    """
    readers: defaultdict[int, set[int]] = defaultdict(set)
    lacking: dict[int, int] = {}  # How many of the nodes that each reads are still to come.
    for node, reads in paced(network.reads.items()):
        lacking[node] = sum(read > network.num_inputs for read in reads)
        for read in reads:
            readers[read].add(node)
    kept = {0}.union(*network.outputs)
    schedule: NodeOrder = {}

    def place(node: int, hurried: int) -> None:
        check_deadline()
        assignment, host = network.assignments[node], None
        terms = assignment.terms - kept - assignment.factors() if assignment.terms else ()
        for term in sorted(terms, key=lambda term: (len(readers[term]), -term)):
            if len(readers[term]) <= hurried + 1 and not any(map(lacking.get, readers[term])):
                for other in sorted(readers[term] - {node}):
                    place(other, 0)
                host = term
                break
        schedule[node] = host
        for reader in readers.get(node, ()):
            lacking[reader] -= 1
        for read in network.reads[node]:
            readers[read].remove(node)

    for node in order:
        if node not in schedule:
            place(node, _MOST_HURRIED)
    return schedule


def clean_wires_taken(schedule: NodeOrder) -> int:
    """How many ancillas a schedule needs if nothing is erased."""
    return sum(host is None for host in schedule.values())
