"""Interval reasoning over a problem's constraints, to find bounds that were not declared.

Infinity needs no cases of its own. `UNBOUNDED` is so large that a bound computed from it is still
beyond `_FINITE`, and every bound beyond `_FINITE` is discarded.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Sequence

from decision_diagrams import ValueSet
from fzn_backend.lowering.aliases import Refuted
from fzn_backend.problem import (
    FALSE,
    NO_ORIGIN,
    TRUE,
    UNBOUNDED,
    Clause,
    Constraint,
    Element,
    Linear,
    Lookup,
    Maximum,
    Power,
    Problem,
    Product,
    variables_in,
)

_FINITE = 2**160
_FINITE_BITS = _FINITE.bit_length()

# Bounds can creep for ever (x < y < x), so the work is capped in proportion to the input.
_BASE_WORK = 20_000
_VISITS_PER_TERM = 20


def saturated(low: int, high: int) -> ValueSet:
    """An interval that holds `low..high`, where either end may be computed from `UNBOUNDED`."""
    return ValueSet.interval(
        -UNBOUNDED if low < -_FINITE else min(low, _FINITE),
        UNBOUNDED if high > _FINITE else max(high, -_FINITE),
    )


class Intervals:
    """Bounds that hold in every solution. Raises `Refuted` where it finds that there is none."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        # Indexed by signed variable, so `_high[-x]` is minus the lower bound of x.
        self._high = [domain.max for domain in problem.domains]
        self._high += [-domain.min for domain in problem.domains[:0:-1]]
        self._changed: list[int] = []

    def low(self, variable: int) -> int:
        return -self._high[-variable]

    def high(self, variable: int) -> int:
        return self._high[variable]

    def tighten(self, variables: Collection[int]) -> bool:
        """Reason over the constraints on these variables. False if the work ran out first."""
        constraints = self._problem.constraints
        watchers = defaultdict(list)
        sizes = {}
        for index, constraint in enumerate(constraints):
            scope = self._scope(constraint)
            if any(variable in variables for variable in scope):
                sizes[index] = len(constraint.values if isinstance(constraint, Lookup) else scope)
                for variable in scope:
                    watchers[variable].append(index)

        queue, queued = deque(sizes), set(sizes)
        work = _BASE_WORK + _VISITS_PER_TERM * sum(sizes.values())
        while queue and work > 0:
            index = queue.popleft()
            queued.remove(index)
            self._revise(constraints[index])
            work -= sizes[index]
            while self._changed:
                woken = watchers[self._changed.pop()]
                work -= len(woken)
                for other in woken:
                    if other not in queued:
                        queued.add(other)
                        queue.append(other)
        return not queue

    def _scope(self, constraint: Constraint) -> Sequence[int]:
        literals: Sequence[int] = ()
        if isinstance(constraint, Clause):
            literals = constraint.literals
        elif isinstance(constraint, Linear):
            literals = [constraint.condition, *(lit for _, lit in constraint.literal_terms)]
        atoms = self._problem.atoms
        return [*variables_in(constraint), *(atoms[abs(lit)].variable for lit in literals)]

    def _revise(self, constraint: Constraint) -> None:
        match constraint:
            case Clause():
                self._clause(constraint)
            case Linear() if self._is_true(constraint.condition):
                if constraint.relation in ("<=", "=="):
                    self._at_most(constraint, 1)
                if constraint.relation in (">=", "=="):
                    self._at_most(constraint, -1)
            case Element():
                self._element(constraint)
            case Lookup(position, values, result):
                self._confine(position, 1, len(values))
                chosen = values[self.low(position) - 1 : self.high(position)]
                self._confine(result, min(chosen), max(chosen))
            case Maximum(variables, result):
                self._confine(result, max(map(self.low, variables)), max(map(self.high, variables)))
                for variable in variables:
                    self._cap(variable, self.high(result))
            case Product():
                self._product(constraint)
            case Power():
                self._power(constraint)

    def _cap(self, variable: int, high: int) -> None:
        high = max(high, -_FINITE)
        if high <= _FINITE and high < self._high[variable]:
            if high < self.low(variable):
                raise Refuted(NO_ORIGIN)
            self._high[variable] = high
            self._changed.append(abs(variable))

    def _confine(self, variable: int, low: int, high: int) -> None:
        self._cap(variable, high)
        self._cap(-variable, -low)

    def _magnitude(self, variable: int) -> int:
        return max(self._high[variable], self._high[-variable])

    def _least_magnitude(self, variable: int) -> int:
        return max(self.low(variable), self.low(-variable), 0)

    def _values_with(self, literal: int) -> ValueSet:
        """The values within its bounds that the literal leaves to its variable."""
        variable, values = self._problem.atoms[abs(literal)]
        bounds = ValueSet.interval(self.low(variable), self.high(variable))
        possible = self._problem.domains[variable] & bounds
        return possible & values if literal > 0 else possible - values

    def _is_true(self, literal: int) -> bool:
        return literal == TRUE or (literal != FALSE and not self._values_with(-literal))

    def _clause(self, clause: Clause) -> None:
        """If all the literals that can hold test one variable, it lies within their hull."""
        options = [
            (self._problem.atoms[abs(literal)].variable, values)
            for literal in clause.literals
            if (values := self._values_with(literal))
        ]
        if not options:
            raise Refuted(clause.origin)
        if len({variable for variable, _ in options}) == 1:
            low = min(values.min for _, values in options)
            self._confine(options[0][0], low, max(values.max for _, values in options))

    def _at_most(self, linear: Linear, sign: int) -> None:
        terms = [(abs(a), x if sign * a > 0 else -x) for a, x in linear.terms if a]
        slack = sign * linear.constant - sum(min(0, sign * a) for a, _ in linear.literal_terms)
        lows = [self.low(variable) for _, variable in terms]
        slack -= sum(weight * low for (weight, _), low in zip(terms, lows, strict=True))
        if slack < 0:
            raise Refuted(linear.origin)
        for (weight, variable), low in zip(terms, lows, strict=True):
            self._cap(variable, low + slack // weight)

    def _element(self, element: Element) -> None:
        position, variables, result, _ = element
        self._confine(position, 1, len(variables))
        chosen = variables[self.low(position) - 1 : self.high(position)]
        self._confine(result, min(map(self.low, chosen)), max(map(self.high, chosen)))
        if len(chosen) == 1:
            self._confine(chosen[0], self.low(result), self.high(result))

    def _product(self, product: Product) -> None:
        left, right, result, _ = product
        corners = [
            a * b
            for a in (self.low(left), self.high(left))
            for b in (self.low(right), self.high(right))
        ]
        self._confine(result, min(corners), max(corners))
        if left == right:
            self._cap(-result, 0)
            self._cap_root(left, result, 2)
            return
        for factor, other in ((left, right), (right, left)):
            if self._least_magnitude(result) or not self._may_be_zero(other):
                limit = self._magnitude(result) // max(1, self._least_magnitude(other))
                self._confine(factor, -limit, limit)

    def _may_be_zero(self, variable: int) -> bool:
        return 0 in self._problem.domains[variable] and not self._least_magnitude(variable)

    def _power(self, power: Power) -> None:
        base, exponent, result, _ = power
        size, most = max(1, self._magnitude(base)), max(0, self.high(exponent))
        limit = 1 if size == 1 else size**most if most <= _FINITE_BITS else UNBOUNDED
        self._confine(result, 0 if self.low(base) >= 0 else -limit, limit)
        if self.low(exponent) >= 1:
            self._cap_root(base, result, self.low(exponent))
        if self._least_magnitude(base) >= 2:
            if self._magnitude(result) <= _FINITE:
                self._cap(exponent, self._magnitude(result).bit_length())
            if not self._may_be_zero(result):
                self._cap(-exponent, 0)

    def _cap_root(self, base: int, result: int, degree: int) -> None:
        """Bound the base by a power of two that is at least this root of the result."""
        if self._magnitude(result) <= _FINITE:
            limit = 1 << -(-self._magnitude(result).bit_length() // degree)
            self._confine(base, -limit, limit)
