"""One of several variables, chosen by another."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from cp_solver.constraints.kind import Assignment, Loader, Outlook

if TYPE_CHECKING:
    from cp_solver.constraints.builder import Builder


class Element(NamedTuple):
    """`result == variables[position]`, counted from 1."""

    position: int
    variables: Sequence[int]
    result: int
    origin: int

    def arguments(self) -> Sequence[int]:
        return [self.position, *self.variables]

    def scope(self) -> Sequence[int]:
        return [*self.arguments(), self.result]

    def literal_scope(self) -> Sequence[int]:
        return ()

    def shape(self) -> Hashable:
        return None

    def evaluate(self, at: Assignment) -> int | None:
        place = at.value(self.position)
        return at.value(self.variables[place - 1]) if 1 <= place <= len(self.variables) else None

    def holds(self, at: Assignment) -> bool:
        return self.evaluate(at) == at.value(self.result)

    def foresee(self, outlook: Outlook) -> None:
        outlook.index(self.position, len(self.variables))

    def post(self, loader: Loader) -> None:
        position, result = loader.word((self.position, self.result))
        loader.engine.add_element(position, loader.word(self.variables), result, base=1)

    def decompose(self, builder: "Builder") -> None:
        positions = builder.positions(self.position, len(self.variables))
        for is_chosen, variable in zip(positions, self.variables, strict=True):
            builder.add_linear([(1, variable), (-1, self.result)], "==", 0, condition=is_chosen)
