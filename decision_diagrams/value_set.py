"""Sets of integers as ranges, so that a set costs its gaps and not its values."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

MAX_VALUE = 2**62 - 1
"""The largest magnitude of a value or a path cost in a diagram or in the engine."""


class ValueSet:
    """An immutable set of integers: a domain, or the label of an edge.

    >>> ValueSet([5, 1, 2]) | ValueSet.interval(3, 4)
    ValueSet.from_ranges([(1, 5)])
    """

    __slots__ = ("_ranges",)
    _ranges: tuple[tuple[int, int], ...]

    def __init__(self, values: Iterable[int] = ()) -> None:
        self._ranges = _joined((value, value) for value in sorted(values))

    @staticmethod
    def interval(low: int, high: int) -> "ValueSet":
        """The values from `low` to `high`, both included."""
        return _of(((low, high),) if low <= high else ())

    @staticmethod
    def from_ranges(ranges: Iterable[tuple[int, int]]) -> "ValueSet":
        """The union of inclusive ranges, which may overlap, be empty or come in any order."""
        return _of(_joined(sorted(pair for pair in ranges if pair[0] <= pair[1])))

    @property
    def ranges(self) -> tuple[tuple[int, int], ...]:
        """Inclusive ranges in increasing order, with a gap between each two."""
        return self._ranges

    @property
    def min(self) -> int:
        """The least value. The set must not be empty."""
        return self._ranges[0][0]

    @property
    def max(self) -> int:
        """The greatest value. The set must not be empty."""
        return self._ranges[-1][1]

    @property
    def size(self) -> int:
        """The number of values, which may be more than `len` could return."""
        return sum(high - low + 1 for low, high in self._ranges)

    def __contains__(self, value: int) -> bool:
        ranges = self._ranges
        index = bisect_right(ranges, (value + 1,)) - 1
        return index >= 0 and value <= ranges[index][1]

    def __iter__(self) -> Iterator[int]:
        for low, high in self._ranges:
            yield from range(low, high + 1)

    def __bool__(self) -> bool:
        return bool(self._ranges)

    def __or__(self, other: "ValueSet") -> "ValueSet":
        return _of(_joined(sorted(self._ranges + other._ranges)))

    def __and__(self, other: "ValueSet") -> "ValueSet":
        ours, theirs = self._ranges, other._ranges
        common = []
        i = j = 0
        while i < len(ours) and j < len(theirs):
            low, high = max(ours[i][0], theirs[j][0]), min(ours[i][1], theirs[j][1])
            if low <= high:
                common.append((low, high))
            if ours[i][1] == high:
                i += 1
            else:
                j += 1
        return _of(tuple(common))

    def __sub__(self, other: "ValueSet") -> "ValueSet":
        if not self:
            return self
        lows = [self.min, *(high + 1 for _, high in other._ranges)]
        highs = [*(low - 1 for low, _ in other._ranges), self.max]
        return self & ValueSet.from_ranges(zip(lows, highs, strict=True))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ValueSet) and self._ranges == other._ranges

    def __hash__(self) -> int:
        return hash(self._ranges)

    def __repr__(self) -> str:
        return f"ValueSet.from_ranges({list(self._ranges)})"


def _of(ranges: tuple[tuple[int, int], ...]) -> ValueSet:
    values = ValueSet.__new__(ValueSet)
    values._ranges = ranges
    return values


def _joined(ordered: Iterable[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    ranges: list[tuple[int, int]] = []
    for low, high in ordered:
        if ranges and low <= ranges[-1][1] + 1:
            ranges[-1] = (ranges[-1][0], max(high, ranges[-1][1]))
        else:
            ranges.append((low, high))
    return tuple(ranges)
