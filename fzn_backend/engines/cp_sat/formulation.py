"""A CP-SAT model under construction, with variables named by their indices."""

from collections.abc import Iterable, Sequence

from ortools.sat.python import cp_model

from decision_diagrams import ValueSet
from fzn_backend.engines.cp_sat.conditions import (
    FALSE,
    AllOf,
    AnyOf,
    Condition,
    Literal,
    Term,
    Within,
    negated,
)

_LARGEST = 2**62 - 1
_BOOLEAN = ValueSet.interval(0, 1)


class TooLargeError(Exception):
    """A number is past what CP-SAT can compute with."""


def checked(number: int) -> int:
    """The Python interface would turn a larger number into a float, or fail obscurely."""
    if abs(number) > _LARGEST:
        raise TooLargeError
    return number


class Formulation:
    """Callers make every added variable a function of the model's, so none repeats a solution."""

    def __init__(self) -> None:
        self.model = cp_model.CpModel()
        self.variables: list[cp_model.IntVar] = []
        self.domains: list[ValueSet] = []
        self._memberships: dict[tuple[Term, ValueSet], Literal] = {}

    def new_variable(self, domain: ValueSet) -> int:
        if not domain:
            self.require(FALSE)
            domain = ValueSet([1])
        self.variables.append(self.model.new_int_var_from_domain(_domain(domain), ""))
        self.domains.append(domain)
        return len(self.variables) - 1

    def new_boolean(self) -> int:
        return self.new_variable(_BOOLEAN)

    def select(self, indices: Iterable[int]) -> list[cp_model.IntVar]:
        return [self.variables[index] for index in indices]

    def literals(self, literals: Iterable[Literal]) -> list[cp_model.LiteralT]:
        return [self.variables[i] if i >= 0 else ~self.variables[~i] for i in literals]

    def magnitude(self, variable: int) -> int:
        return max(-self.domains[variable].min, self.domains[variable].max)

    def span(self, terms: Iterable[Term]) -> ValueSet:
        """The values from the least to the greatest that a weighted sum could take."""
        low = high = 0
        for coefficient, variable in terms:
            domain = self.domains[variable]
            ends = coefficient * domain.min, coefficient * domain.max
            low, high = low + min(ends), high + max(ends)
        return ValueSet.interval(low, high)

    def require(self, condition: Condition, when: Sequence[Literal] = ()) -> None:
        """Post that the condition holds if all of `when` do."""
        if isinstance(condition, Within):
            self._require_within(condition, when)
        elif isinstance(condition, AllOf):
            for part in condition.parts:
                self.require(part, when)
        else:
            parts = condition.parts if isinstance(condition, AnyOf) else [condition]
            clause = [*map(self.literal, parts), *(~literal for literal in when)]
            self.model.add_bool_or(self.literals(clause))

    def equate(self, literal: Literal, condition: Condition) -> None:
        self.require(condition, [literal])
        self.require(negated(condition), [~literal])

    def literal(self, condition: Condition) -> Literal:
        """A literal that is true exactly if the condition is. For `Within` it is not negated."""
        if isinstance(condition, int):
            return condition
        if not isinstance(condition, Within) or len(condition.terms) != 1:
            return self._new_literal(condition)
        key = condition.terms[0], condition.values
        if key not in self._memberships:
            self._memberships[key] = self._new_literal(condition)
        return self._memberships[key]

    def _new_literal(self, condition: Condition) -> Literal:
        literal = self.new_boolean()
        self.equate(literal, condition)
        return literal

    def _require_within(self, condition: Within, when: Sequence[Literal]) -> None:
        span = self.span(condition.terms)
        values = condition.values & span
        if not values:
            self.require(FALSE, when)
        elif values != span:
            checked(sum(abs(checked(c)) * self.magnitude(x) for c, x in condition.terms))
            coefficients, variables = zip(*condition.terms, strict=True)
            expression = cp_model.LinearExpr.weighted_sum(self.select(variables), coefficients)
            posted = self.model.add_linear_expression_in_domain(expression, _domain(values))
            if when:
                posted.only_enforce_if(self.literals(when))


def _domain(values: ValueSet) -> cp_model.Domain:
    ends = [checked(end) for pair in values.ranges for end in pair]
    return cp_model.Domain.from_flat_intervals(ends)
