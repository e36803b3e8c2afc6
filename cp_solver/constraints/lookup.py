"""One of several constants, chosen by a variable."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from cp_solver.constraints.kind import Assignment, Loader, Outlook
from decision_diagrams import ValueSet

if TYPE_CHECKING:
    from cp_solver.constraints.builder import Builder


class Lookup(NamedTuple):
    """`result == values[position]` for constants, counted from 1."""

    position: int
    values: Sequence[int]
    result: int
    origin: int

    def arguments(self) -> Sequence[int]:
        return [self.position]

    def scope(self) -> Sequence[int]:
        return [*self.arguments(), self.result]

    def literal_scope(self) -> Sequence[int]:
        return ()

    def shape(self) -> Hashable:
        return id(self.values)

    def evaluate(self, at: Assignment) -> int | None:
        place = at.value(self.position)
        return self.values[place - 1] if 1 <= place <= len(self.values) else None

    def holds(self, at: Assignment) -> bool:
        return self.evaluate(at) == at.value(self.result)

    def foresee(self, outlook: Outlook) -> None:
        values = self.values
        outlook.index(self.position, len(values))
        if self.position > 0:
            places = outlook.domains[self.position]
            start, stop = max(places.min - 1, 0), max(places.max, 0)
            key = id(values), start, stop
            outlook.narrow(self.result, key, lambda: ValueSet(set(values[start:stop])))

    def post(self, loader: Loader) -> None:
        position, result = loader.word((self.position, self.result))
        loader.engine.add_lookup(position, self.values, result, base=1)

    def decompose(self, builder: "Builder") -> None:
        """A position implies its value, and a value one of its positions."""
        positions = builder.positions(self.position, len(self.values))
        sources: defaultdict[int, list[int]] = defaultdict(list)
        for is_chosen, value in zip(positions, self.values, strict=True):
            sources[value].append(is_chosen)
        builder.add_clause([builder.member(self.result, ValueSet(sources))])
        for value, choices in sources.items():
            is_result = builder.compare(self.result, "==", value)
            builder.add_clause([-is_result, *choices])
            for is_chosen in choices:
                builder.add_clause([-is_chosen, is_result])
