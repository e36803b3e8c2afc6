"""Literals and variables of a `Problem`, each seen as a function of one underlying variable."""

from collections.abc import Callable, Iterator

from decision_diagrams import Mdd, ValueSet
from fzn_backend.problem import (
    TRUE,
    Clause,
    Constraint,
    Diagram,
    Linear,
    Lookup,
    Problem,
    variables_in,
)

SMALL_DOMAIN = 64
"""The most values of a variable that is taken value by value."""


class Operands:
    """An indicator is seen through its literal, and a literal through its atom.

    The result of a lookup, such as a day's hours or price, is seen through the position. That holds
    only as long as the lookup stays in the problem.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        # Caches go by the identity of a domain and a set, which the problem keeps alive.
        distinct = dict(zip(map(id, problem.domains), problem.domains, strict=True))
        listed = {key: tuple(d) if d.size <= SMALL_DOMAIN else () for key, d in distinct.items()}
        values = list(map(listed.__getitem__, map(id, problem.domains)))
        self._constants = {variable for variable, own in enumerate(values) if len(own) == 1}
        self.values: Callable[[int], tuple[int, ...]] = values.__getitem__
        """A variable's values, or none if there are too many."""
        self.is_constant: Callable[[int], bool] = self._constants.__contains__
        self._fits: dict[tuple[Mdd, tuple[ValueSet, ...]], bool] = {}
        self._weights: dict[tuple[int, int, int, bool], tuple[int, ...]] = {}
        self._definitions: dict[int, Lookup] = {}
        self._results: dict[int, tuple[int, ...]] = {}  # at each value of the position
        self._find_definitions()

    def _find_definitions(self) -> None:
        problem = self._problem
        lookups = [rule for rule in problem.constraints if type(rule) is Lookup]
        basic = {self.under_variable(lookup.position) for lookup in lookups}
        for rule in problem.constraints if lookups else ():
            if type(rule) is Diagram:
                basic.update(map(self.under_variable, variables_in(rule)))
        for lookup in lookups:
            position, items, result, _ = lookup
            places = self.values(position)
            if len(places) < 2 or places[0] < 1 or places[-1] > len(items):
                continue
            if result in basic or position in problem.indicators or result in problem.indicators:
                continue
            results, domain = tuple([items[place - 1] for place in places]), problem.domains[result]
            if not self.is_constant(result) and all(map(domain.__contains__, results)):
                self._definitions[result], self._results[result] = lookup, results
                basic.add(result)

    def is_definition(self, constraint: Constraint) -> bool:
        """Whether it is a lookup that a variable is seen through."""
        return type(constraint) is Lookup and self._definitions.get(constraint.result) is constraint

    def under_literal(self, literal: int) -> int:
        variable = self._problem.atoms[abs(literal)].variable
        return self._definitions[variable].position if variable in self._definitions else variable

    def under_variable(self, variable: int) -> int:
        literal = self._problem.indicators.get(variable)
        if literal is not None:
            return self.under_literal(literal)
        return self._definitions[variable].position if variable in self._definitions else variable

    def literal_weights(self, weight: int, literal: int) -> tuple[int, ...]:
        """`weight * literal` at each value of the underlying variable."""
        variable, members = self._problem.atoms[abs(literal)]
        values, sign = self._results.get(variable) or self.values(variable), literal > 0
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
        values = self._results.get(variable) or self.values(variable)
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
        scope = set(map(self.under_literal, _literals_in(constraint)))
        scope.update(map(self.under_variable, variables_in(constraint)))
        return scope - self._constants


def _literals_in(constraint: Constraint) -> Iterator[int]:
    if type(constraint) is Clause:
        yield from constraint.literals
    elif type(constraint) is Linear:
        for _, literal in constraint.literal_terms:
            yield literal
        if constraint.condition != TRUE:
            yield constraint.condition
