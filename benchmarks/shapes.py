"""Formulas of about `n` variables, each long or wide in one way."""

import satgrover as sg


def wide_clauses(n):
    return sg.Formula([range(1, n + 1), range(-n, 0)])


def wide_xor(n):
    return sg.Formula(xors=[range(1, n + 1), range(1, n + 1, 2)])


def wide_and(n):
    return sg.Formula([[n, *range(1 - n, 0)], *([-n, v] for v in range(1, n)), [n, -1, -2]])


def exactly_one(n):
    return sg.Formula([range(1, n + 1)], at_most=[(range(1, n + 1), 1)])


def encoded_exactly_one(n):
    """Sinz's encoding, on half of the variables."""
    k = n // 2
    steps = ([[-v, k + v], [-k - v, k + v + 1], [-k - v, -v - 1]] for v in range(1, k))
    return sg.Formula([range(1, k + 1), *(clause for step in steps for clause in step)])


def at_most_half(n):
    return sg.Formula(at_most=[(range(1, n + 1), n // 2)])


def hub(n):
    """The last variable is in every clause."""
    return sg.Formula([[v, -v - 1, n if v % 3 else -n] for v in range(1, n - 1)])


def small_groups(n):
    groups = [range(v, v + 5) for v in range(1, n - 3, 5)]
    return sg.Formula(groups, at_most=[(group, 1) for group in groups])


def implications(n):
    return sg.Formula([[-v, v + 1] for v in range(1, n)])


def xor_chain(n):
    """Running sums of half of the variables, of which two are constrained."""
    k = n // 2
    sums = [[-k - v, k + v - 1, v] for v in range(1, k)]
    return sg.Formula(xors=[*sums, [2 * k - 1, 1, 2], [k + k // 2, 2, 3]])


def random_3sat(n):
    return sg.random_ksat(n // 4, n, seed=1)


SHAPES = [
    wide_clauses,
    wide_xor,
    wide_and,
    exactly_one,
    encoded_exactly_one,
    at_most_half,
    hub,
    small_groups,
    implications,
    xor_chain,
    random_3sat,
]
