"""The normal form of `x in values`, by which equivalent and opposite tests become one atom."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence

from decision_diagrams import ValueSet
from fzn_backend.problem import FALSE, TRUE

Ranges = Sequence[tuple[int, int]]


def normal_form(domain: ValueSet, values: ValueSet) -> tuple[int, Ranges]:
    """A sign and ranges: the test holds exactly if x is (1) or is not (-1) in the ranges.

    With no ranges, the test is constant and the sign is `TRUE` or `FALSE`. Of the two sides, the
    form keeps a single value if it can (the greater of two), and otherwise the side with the least
    value. The work does not grow with the number of holes in the domain.
    """
    inside = _snapped(domain.ranges, values.ranges)
    if not inside:
        return FALSE, ()
    lows = [domain.min, *(high + 1 for _, high in inside)]
    highs = [*(low - 1 for low, _ in inside), domain.max]
    outside = _snapped(domain.ranges, zip(lows, highs, strict=True))
    if not outside:
        return TRUE, ()
    return (1, inside) if _preference(inside) > _preference(outside) else (-1, outside)


def _preference(ranges: Ranges) -> tuple[bool, int]:
    least = ranges[0][0]
    is_single = least == ranges[-1][1]
    return is_single, least if is_single else -least


def _snapped(domain: Ranges, ranges: Iterable[tuple[int, int]]) -> Ranges:
    """The fewest ranges that hold the same values of the domain, with their ends in it."""
    snapped: list[tuple[int, int]] = []
    for low, high in ranges:
        first = _first_from(domain, low)
        if first is None or first > high:
            continue
        last = min(high, domain[bisect_right(domain, (high + 1,)) - 1][1])
        if snapped and _first_from(domain, snapped[-1][1] + 1) == first:
            first = snapped.pop()[0]
        snapped.append((first, last))
    return tuple(snapped)


def _first_from(domain: Ranges, value: int) -> int | None:
    after = bisect_right(domain, (value + 1,))
    if after and value <= domain[after - 1][1]:
        return value
    return domain[after][0] if after < len(domain) else None
