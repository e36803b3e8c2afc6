"""A weighted sum compared with a constant, perhaps under a condition."""

import operator
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cp_solver.atoms import TRUE, Relation, Terms
from cp_solver.constraints.kind import Assignment, Loader
from propagator.batches import add_linears

_TESTS = {"<=": operator.le, ">=": operator.ge, "==": operator.eq, "!=": operator.ne}


class Linear(NamedTuple):
    """If `condition` holds, the sum of all terms stands in the relation to the constant."""

    terms: Terms  # coefficient and variable
    literal_terms: Terms  # coefficient and literal, which counts as 1 or 0
    relation: Relation
    constant: int
    condition: int
    origin: int

    def scope(self) -> Sequence[int]:
        return [variable for _, variable in self.terms]

    def literal_scope(self) -> Sequence[int]:
        literals = [literal for _, literal in self.literal_terms]
        return literals if self.condition == TRUE else [*literals, self.condition]

    def holds(self, at: Assignment) -> bool:
        total = sum(weight * at.value(variable) for weight, variable in self.terms)
        total += sum(weight for weight, literal in self.literal_terms if at.is_true(literal))
        return not at.is_true(self.condition) or bool(_TESTS[self.relation](total, self.constant))

    def post(self, loader: Loader) -> None:
        self.post_all([self], loader)

    @staticmethod
    def post_all(sums: Iterable["Linear"], loader: Loader) -> None:
        add_linears(loader.engine, sums, loader.variables, loader.literals)
