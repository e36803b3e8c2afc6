"""Whether given values satisfy a global constraint. Only the check of a solution uses these."""

from collections.abc import Callable, Sequence
from itertools import accumulate, chain, combinations

_Ints = Sequence[int]


def _all_different(values: _Ints) -> bool:
    return len(set(values)) == len(values)


def _sliding_sum(values: _Ints, window: int, low: int, high: int) -> bool:
    totals = list(accumulate(values, initial=0))
    return all(low <= b - a <= high for a, b in zip(totals, totals[window:], strict=False))


def _cumulative(
    starts: _Ints, durations: _Ints, demands: _Ints, present: _Ints, capacity: _Ints
) -> bool:
    changes = []
    for start, duration, demand, is_present in zip(
        starts, durations, demands, present, strict=True
    ):
        if is_present:
            changes += [(start, demand), (start + duration, -demand)]
    # At one time, the ends sort before the starts.
    loads = accumulate((change for _, change in sorted(changes)), initial=0)
    return min(chain(durations, demands, capacity)) >= 0 and max(loads) <= capacity[0]


def _no_overlap(*columns: _Ints) -> bool:
    """The columns are the starts in each dimension, the sizes in each, and the presences."""
    dimensions = len(columns) // 2
    starts, sizes = columns[:dimensions], columns[dimensions:-1]
    boxes = [box for box, is_present in enumerate(columns[-1]) if is_present]
    return min(chain(*sizes), default=0) >= 0 and not any(
        all(
            x[a] < x[b] + size[b] and x[b] < x[a] + size[a]
            for x, size in zip(starts, sizes, strict=True)
        )
        for a, b in combinations(boxes, 2)
    )


def _circuit(successors: _Ints, may_skip: bool) -> bool:
    nodes = range(len(successors))
    members = [node for node in nodes if successors[node] != node]
    if sorted(successors) != list(nodes) or (len(members) < len(nodes) and not may_skip):
        return False
    tour = members[:1]
    while tour and successors[tour[-1]] != tour[0]:
        tour.append(successors[tour[-1]])
    return len(tour) == len(members)


def _lex_order(first: _Ints, second: _Ints, strict: bool) -> bool:
    return list(first) < list(second) if strict else list(first) <= list(second)


def _value_precedence(values: _Ints, *order: int) -> bool:
    met = [value for value in dict.fromkeys(values) if value in order]
    return met == list(order[: len(met)])


def _bin_packing(bins: _Ints, loads: _Ints, *sizes: int) -> bool:
    totals = dict.fromkeys(range(len(loads)), 0)
    for place, size in zip(bins, sizes, strict=True):
        totals[place] = totals.get(place, 0) + size
    return list(totals.values()) == list(loads)


def _distinct_count(values: _Ints, count: _Ints) -> bool:
    return len(set(values)) == count[0]


MEANINGS: dict[str, Callable[..., bool]] = {
    "all_different": _all_different,
    "sliding_sum": _sliding_sum,
    "cumulative": _cumulative,
    "no_overlap": _no_overlap,
    "circuit": _circuit,
    "lex_order": _lex_order,
    "value_precedence": _value_precedence,
    "bin_packing": _bin_packing,
    "distinct_count": _distinct_count,
}
"""Each takes the values of a `Global`'s arrays, and then its parameters."""
