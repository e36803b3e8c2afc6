"""Variables that take distinct values."""

from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

from cp_solver.atoms import INTEGERS
from cp_solver.constraints.kind import Assignment, Loader, Outlook
from decision_diagrams import ValueSet

if TYPE_CHECKING:
    from cp_solver.constraints.builder import Builder


class AllDifferent(NamedTuple):
    """No two variables are equal. `hall_intervals` reasons on bounds, and `matching` on values."""

    variables: Sequence[int]
    hall_intervals: bool
    origin: int
    matching: bool = False

    def scope(self) -> Sequence[int]:
        return self.variables

    def literal_scope(self) -> Sequence[int]:
        return ()

    def holds(self, at: Assignment) -> bool:
        return len(set(map(at.value, self.variables))) == len(self.variables)

    def foresee(self, outlook: Outlook) -> None:
        domains = {x: outlook.domains[x] for x in self.variables if x > 0}
        fixed = {x: domain.min for x, domain in domains.items() if domain.min == domain.max}
        if fixed:
            free = INTEGERS - ValueSet(fixed.values())
            key = frozenset(fixed.values())
            for variable in domains.keys() - fixed.keys():
                outlook.narrow(variable, key, lambda: free)

    def post(self, loader: Loader) -> None:
        loader.engine.add_all_different(
            loader.word(self.variables), hall_intervals=self.hall_intervals, matching=self.matching
        )

    def decompose(self, builder: "Builder") -> None:
        for left, right in combinations(self.variables, 2):
            builder.add_linear([(1, left), (-1, right)], "!=", 0)
