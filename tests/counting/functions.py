"""Random functions as graphs, and their truth tables by brute force."""

import random

import numpy as np

from satgrover.backends.exact.marked_set import MarkedSet
from satgrover.counting.function import Function
from satgrover.logic.graph import TRUE, Graph

MEMORY = 1 << 30


def marked(graph, form, memory=MEMORY):
    return MarkedSet(Function(graph, form, {}), memory)


def random_function(seed, width, gates):
    """ANDs of XORs of earlier signals, under a few conditions that each hold on most strings."""
    rng, graph = random.Random(seed), Graph(width)
    signals = [Graph.literal(i) for i in range(1, width + 1)]

    def operand():
        form = rng.choice(signals) ^ rng.choice([TRUE, frozenset()])
        return form ^ rng.choice(signals) if rng.random() < 0.3 else form

    for _ in range(gates):
        signals.append(graph.both(operand(), operand()))
    conditions = [graph.any_of([operand(), operand()]) for _ in range(rng.randint(1, width // 2))]
    return graph, graph.all_of(conditions)


def guarded_function(seed, width):
    """Most inputs matter only where earlier gates say so, at several places and with both signs."""
    rng, graph = random.Random(seed), Graph(width)
    a, b, c = map(Graph.literal, (1, 2, 3))
    signals, conditions = [a ^ b, graph.both(b, c) ^ a, graph.any_of([a, c])], []

    def operand():
        return rng.choice(signals[-8:]) ^ rng.choice([TRUE, frozenset()])

    for step in range(2 * width):
        coin = Graph.literal(rng.choice([1, -1]) * rng.randint(4, min(4 + step, width)))
        signals.append(graph.both(graph.both(operand(), operand()), coin) ^ operand())
        if step % 6 == 5:
            conditions.append(graph.any_of([operand(), operand(), operand()]))
    return graph, graph.all_of(conditions)


def of_clauses(width, clauses):
    graph = Graph(width)
    return graph, graph.all_of([graph.any_of(map(Graph.literal, c)) for c in clauses])


def random_clauses(seed, width, number):
    rng = random.Random(seed)
    sizes = [rng.choice([2, 3, 3, 3, 4, 6]) for _ in range(number)]
    chosen = [rng.sample(range(1, width + 1), size) for size in sizes]
    return of_clauses(width, [[rng.choice([v, -v]) for v in each] for each in chosen])


def truth_table(graph, form):
    """Input i is bit i - 1 of the index."""
    strings = np.arange(1 << graph.num_inputs, dtype=np.int32)
    values = {i + 1: strings >> i & 1 == 1 for i in range(graph.num_inputs)} | {0: strings >= 0}

    def xor(nodes):
        return np.logical_xor.reduce([strings < 0, *(values[node] for node in nodes)])

    for node, (left, right) in graph.operands.items():
        values[node] = xor(left) & xor(right)
    return xor(form)
