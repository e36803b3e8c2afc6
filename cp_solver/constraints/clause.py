"""A disjunction of literals."""

from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import NamedTuple

from cp_solver.constraints.kind import Assignment, Loader
from propagator.batches import add_clauses


class Clause(NamedTuple):
    """At least one of the literals holds."""

    literals: Sequence[int]
    origin: int

    def scope(self) -> Sequence[int]:
        return ()

    def literal_scope(self) -> Sequence[int]:
        return self.literals

    def holds(self, at: Assignment) -> bool:
        return any(map(at.is_true, self.literals))

    def post(self, loader: Loader) -> None:
        self.post_all([self], loader)

    @staticmethod
    def post_all(clauses: Iterable["Clause"], loader: Loader) -> None:
        add_clauses(loader.engine, map(itemgetter(0), clauses), loader.literals)
