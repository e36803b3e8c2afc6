"""The values that remain for a variable, as a mapping that costs its ranges and not its values."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence

from knowledge_compiler.counting import Run
from knowledge_compiler.variables import ABSENT, QueryError, Value, Variable

_MOST_SHOWN = 100


class ValueCounts(Mapping[Value, int]):
    """The number of solutions for each value that has any, in increasing order of value."""

    def __init__(self, variable: Variable, runs: Sequence[Run]) -> None:
        self._variable = variable
        self._runs = runs

    def __getitem__(self, value: Value) -> int:
        try:
            number = self._variable.number(value)
        except QueryError:
            raise KeyError(value) from None
        place = bisect_right(self._runs, (number + 1,)) - 1
        if place < 0 or number > self._runs[place][1]:
            raise KeyError(value)
        return self._runs[place][2]

    def __iter__(self) -> Iterator[Value]:
        for low, high, _ in self._runs:
            yield from map(self._variable.shown, range(low, high + 1))

    def __len__(self) -> int:
        return sum(high - low + 1 for low, high, _ in self._runs)

    def abridged(self) -> dict[Value, int]:
        """As a dict, in which a long range of integers with one count is the key "LOW..HIGH"."""
        counts: dict[Value, int] = {}
        for low, high, count in self._runs:
            if low == self._variable.absent:
                counts[ABSENT], low = count, low + 1
            if high - low >= _MOST_SHOWN and not self._variable.members:
                counts[f"{low}..{high}"] = count
            else:
                counts |= dict.fromkeys(map(self._variable.shown, range(low, high + 1)), count)
        return counts

    def __repr__(self) -> str:
        return repr(self.abridged())
