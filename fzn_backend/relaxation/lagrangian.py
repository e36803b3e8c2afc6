"""The Lagrangian bound, in exact integers. Nothing else in the relaxation may prove anything.

For any multipliers whose signs fit the links' limits, a solution's objective times its multiplier
is at least the sum of each row's shortest path and each scalar's best end, less the priced limits.
The bound holds whatever the multipliers' source, so a floating-point error can only weaken it.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from decision_diagrams import MAX_VALUE, Mdd
from decision_diagrams._conjunction import restrict_edges
from fzn_backend._kernel import Pricing
from fzn_backend.relaxation.formulation import OBJECTIVE, Entries, Relaxation


class LpFailed(Exception):
    """The LP solver gave no answer."""


class Column(NamedTuple):
    """A path for one row of a group."""

    group: int
    word: tuple[int, ...]
    entries: Entries


class Bound(NamedTuple):
    """`multipliers[OBJECTIVE] * objective >= total`. A satisfaction problem's objective is 0."""

    multipliers: Sequence[int]
    total: int
    shortest: Sequence[int]  # by group

    @property
    def objective(self) -> int:
        return -(-self.total // self.multipliers[OBJECTIVE])


def price_of(entries: Entries, multipliers: Sequence[int]) -> int:
    return sum([weight * multipliers[link] for link, weight in entries])


class Lagrangian:
    """Its methods raise `OverflowError` rather than lose exactness."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self.pricings = [
            Pricing(group.mdd._native, group.choices, group.cost_entries, len(relaxation.links))
            for group in relaxation.groups
        ]

    def bound(self, multipliers: Sequence[int], fixed: Mapping[Column, int]) -> Bound | None:
        """The bound on solutions that use the fixed columns, or None if a sign does not fit."""
        groups, scalars, links, _ = self.relaxation
        if multipliers[OBJECTIVE] <= 0:
            return None
        if max(map(abs, multipliers)) > MAX_VALUE:
            raise OverflowError
        total = 0
        for multiplier, (low, high) in zip(multipliers[1:], links[1:], strict=True):
            if multiplier:
                limit = high if multiplier > 0 else low
                if limit is None:
                    return None
                total -= multiplier * limit
        for low, high, entries in scalars:
            price = price_of(entries, multipliers)
            total += price * (low if price > 0 else high)
        shortest = [pricing.price(multipliers) for pricing in self.pricings]
        total += sum(
            len(group.rows) * length for group, length in zip(groups, shortest, strict=True)
        )
        for column, times in fixed.items():
            total += times * (price_of(column.entries, multipliers) - shortest[column.group])
        return Bound(multipliers, total, shortest)

    def columns(self, group: int, limit: int, most: int) -> list[Column]:
        """At the multipliers of the last bound: the shortest path, and others below the limit."""
        found = self.pricings[group].columns(_clamped(limit), most)
        return [Column(group, word, entries) for word, entries in found]

    def narrowed(self, bound: Bound, most: int) -> list[Mdd]:
        """Each group's diagram, less the edges that would lift the objective above `most`."""
        gap = most * bound.multipliers[OBJECTIVE] - bound.total
        diagrams = []
        for group, pricing in zip(self.relaxation.groups, self.pricings, strict=True):
            limit = _clamped(pricing.price(bound.multipliers) + gap)
            diagrams.append(restrict_edges(group.mdd, pricing.edges_within(limit)))
        return diagrams


def _clamped(length: int) -> int:
    return max(-MAX_VALUE - 1, min(length, MAX_VALUE))
