"""Count a small component outright, 512 assignments an instruction."""

from __future__ import annotations

from satgrover.counting.dpll.assignment import FREE, WORK, Clauses, Scratch
from satgrover.support.jit.native import Ints, jitable, load, ones_by_word, spread, store, total

TABLE_VARIABLES = 17  # The table then takes 16 kB, and stays in the nearest cache.
_IN_A_VECTOR = 9


@jitable
def fill_table(f: Clauses, s: Scratch, source: Ints, at: int, variables: int, clauses: int) -> int:
    """Fill `table` for the variables and then clauses listed from `source[at]`; count its ones.

    Bit i of a position in the table is the value of the i-th variable listed. The first nine vary
    within a vector, and the others pick the vector. A clause leaves alone every vector in which
    one of its later variables satisfies it, and masks the rest by its earlier ones.
    """
    for place in range(variables):
        s.label[source[at + place]] = place
    last = (1 << max(variables - _IN_A_VECTOR, 0)) - 1
    start = spread(-1)
    for place in range(variables, _IN_A_VECTOR):
        start = start & (load(f.patterns, 8 * place) ^ spread(-1))
    for vector in range(last + 1):
        store(s.table, 8 * vector, start)
    work = 2 * last
    for index in range(at + variables, at + variables + clauses):
        head = 4 * source[index]
        tail, used, negated, position = f.heads[head + 3], 0, 0, 0
        mask = spread(0)
        while position < 3 or f.tails[tail + position - 3]:
            literal = f.heads[head + position] if position < 3 else f.tails[tail + position - 3]
            position += 1
            place = s.label[literal >> 1] if s.value[literal] == FREE else 63
            used |= 1 << place
            negated |= (literal & 1) << place
            sign = -(literal & 1) if place < _IN_A_VECTOR else 0
            mask = mask | (load(f.patterns, 8 * min(place, _IN_A_VECTOR)) ^ spread(sign))
        # Visit each vector that agrees with `fixed` outside `varying`.
        fixed = 8 * (negated >> _IN_A_VECTOR & last)
        varying, subset = 8 * (~used >> _IN_A_VECTOR & last), 0
        while True:
            store(s.table, fixed | subset, load(s.table, fixed | subset) & mask)
            subset = (subset - varying) & varying
            work += 1
            if not subset:
                break
    counts = spread(0)
    for vector in range(last + 1):
        counts = counts + ones_by_word(load(s.table, 8 * vector))
    s.tally[WORK] += work + 20 * clauses
    return total(counts)  # type: ignore[no-any-return]
