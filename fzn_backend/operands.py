"""Literals and variables of a `Problem`, each seen as a function of one underlying variable."""

from collections.abc import Iterator

from decision_diagrams import Mdd, ValueSet
from fzn_backend.problem import TRUE, Clause, Constraint, Diagram, Linear, Problem, variables_in

SMALL_DOMAIN = 64
"""The most values of a variable that is taken value by value."""


class Operands:
    """An indicator is seen through its literal, and a literal through its atom."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        # By the identity of a domain and a set, which the problem keeps alive.
        self._values: dict[int, tuple[int, ...]] = {}
        self._fits: dict[tuple[Mdd, tuple[ValueSet, ...]], bool] = {}
        self._weights: dict[tuple[int, int, int, bool], tuple[int, ...]] = {}

    def values(self, variable: int) -> tuple[int, ...]:
        """The variable's values, or none if there are too many."""
        domain = self._problem.domains[variable]
        values = self._values.get(id(domain))
        if values is None:
            values = self._values[id(domain)] = tuple(domain) if domain.size <= SMALL_DOMAIN else ()
        return values

    def is_constant(self, variable: int) -> bool:
        return len(self.values(variable)) == 1

    def under_literal(self, literal: int) -> int:
        return self._problem.atoms[abs(literal)].variable

    def under_variable(self, variable: int) -> int:
        literal = self._problem.indicators.get(variable)
        return variable if literal is None else self.under_literal(literal)

    def literal_weights(self, weight: int, literal: int) -> tuple[int, ...]:
        """`weight * literal` at each value of the underlying variable."""
        variable, members = self._problem.atoms[abs(literal)]
        values, sign = self.values(variable), literal > 0
        key = id(values), id(members), weight, sign
        weights = self._weights.get(key)
        if weights is None:
            weights = tuple([weight * ((value in members) == sign) for value in values])
            self._weights[key] = weights
        return weights

    def variable_weights(self, weight: int, variable: int) -> tuple[int, ...]:
        """`weight * variable` at each value of the underlying variable."""
        literal = self._problem.indicators.get(variable)
        if literal is not None:
            return self.literal_weights(weight, literal)
        values = self.values(variable)
        return values if weight == 1 else tuple([weight * value for value in values])

    def fit(self, diagram: Diagram) -> bool:
        """Whether all labels lie within the domains, which bounds derived later may have cut."""
        domains = map(self._problem.domains.__getitem__, diagram.variables)
        key = diagram.mdd, tuple(domains)
        if key not in self._fits:
            pairs = zip(diagram.mdd.supports(), key[1], strict=True)
            self._fits[key] = all(used == domain or not used - domain for used, domain in pairs)
        return self._fits[key]

    def scope(self, constraint: Constraint) -> set[int]:
        """The underlying variables of a constraint, without constants."""
        atoms = self._problem.atoms
        scope = {atoms[abs(literal)].variable for literal in _literals_in(constraint)}
        scope.update(map(self.under_variable, variables_in(constraint)))
        return {variable for variable in scope if not self.is_constant(variable)}


def _literals_in(constraint: Constraint) -> Iterator[int]:
    if type(constraint) is Clause:
        yield from constraint.literals
    elif type(constraint) is Linear:
        for _, literal in constraint.literal_terms:
            yield literal
        if constraint.condition != TRUE:
            yield constraint.condition
