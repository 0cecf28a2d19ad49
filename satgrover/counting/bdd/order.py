"""Choose a BDD's variable order, which decides its size."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Sequence

from satgrover.support.runtime.deadline import check_deadline, paced

_PULL_RANGE = 12


def variable_order(supports: Sequence[Sequence[int]]) -> list[int]:
    """Take next the variable that comes closest to completing the support of the most conjuncts."""

    def pull(open_variables: int) -> int:
        return 1 << 2 * max(_PULL_RANGE - open_variables, 0)

    remaining = [set(support) for support in paced(supports)]
    uses: defaultdict[int, list[set[int]]] = defaultdict(list)
    for support in paced(remaining):
        for variable in support:
            uses[variable].append(support)
    scores = {variable: sum(pull(len(s)) for s in used) for variable, used in paced(uses.items())}
    queue = sorted((-score, variable) for variable, score in scores.items())
    order = []
    while queue:
        _, variable = heapq.heappop(queue)
        if scores.pop(variable, None) is None:
            continue
        check_deadline()
        order.append(variable)
        for support in uses[variable]:
            support.remove(variable)
            if gain := pull(len(support)) - pull(len(support) + 1):
                for other in support:
                    scores[other] += gain
                    heapq.heappush(queue, (-scores[other], other))
    return order
