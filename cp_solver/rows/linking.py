"""The constraints outside the rows, as links.

What the rows add to a sum is its *total*. Constraints that share variables outside the rows form a
component. If a component reads the rows through one total alone, it is compiled like a row, into
that total's cost. So a shortfall is one link, whether it is written with `max`, `if`, a lookup, a
square or slack variables. A rule over a few cells becomes boxes. Any other component is relaxed to
linear links over its variables.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import gcd
from typing import NamedTuple

from cp_solver.atoms import TRUE, Terms
from cp_solver.constraints import AllDifferent, Clause, Constraint, Linear, Maximum
from cp_solver.rows.boxes import MOST_CELLS, boxes_of
from cp_solver.rows.costs import Points, cost_of_total, points_within, summed
from cp_solver.rows.finding import NO_ROW
from cp_solver.rows.parts import ORDER, Parts
from cp_solver.rows.sums import Sum
from decision_diagrams import ValueSet

# A longer chain of conditions with no cost and no long sum is likely to order two rows. Such links
# would tell alike rows apart, at a great cost and for no better bound.
_MOST_PLAIN_SCALARS = 8
_LONG_SUM = 14  # a shorter one over two rows may only compare the flags of one day
_FEW_VALUES = 64
_WORK_PER_LINK = 50
_WORK_PER_TERM = 4


class Link(NamedTuple):
    """`total` has all its variables, in the rows or not, and no constant."""

    total: Sum
    points: Points  # its cost where it is defined, and straight between them
    reach: tuple[int, int]  # of the total in any case
    origins: tuple[int, ...]


class _Total:
    """`variable` equals the sum, whose weights have no common divisor."""

    def __init__(self, value: Sum, variable: int) -> None:
        self.value = value
        self.variable = variable
        self.costs: list[Points] = []
        self.origins: list[int] = []


class Linker:
    """Reads `parts.outside`, and takes what it compiles out of `parts.shared_objective`."""

    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._problem = parts.problem
        self._totals: dict[object, _Total] = {}
        self._intervals: dict[tuple[int, int], ValueSet] = {}
        self.links: list[Link] = []
        for component in self._components():
            if not self._fold(component) and not self._box(component):
                self._linearise(component)
        for total in self._totals.values():
            if total.costs:
                parts.name_row_totals(total.value, total.origins[0])
                domain = self._problem.domains[total.variable]
                reach = domain.min, domain.max
                self.links.append(
                    Link(total.value, summed(total.costs), reach, tuple(total.origins))
                )
        self._expose_loads()

    def _expose_loads(self) -> None:
        """A load that links compare with others gets an equal scalar, for the tree to branch on."""
        parts, uses = self._parts, Counter[int]()
        for link in self.links:
            if len(own := [x for x in link.total.variables if parts.row_of[x] != NO_ROW]) == 2:
                uses.update(own)
        for load in [x for x, links in uses.items() if links > 2 and parts.is_load(x)]:
            scalar = parts.new_variable(self._problem.domains[load])
            gap = Sum([(1, load), (-1, scalar)])
            self.links.append(Link(gap, ((0, 0),), gap.reach(self._problem.domains), ()))

    def _scalars(self, constraint: Constraint) -> set[int]:
        return {x for x in self._parts.scope(constraint) if self._parts.row_of[x] == NO_ROW}

    def _components(self) -> Iterator[list[Constraint]]:
        outside = self._parts.outside
        scopes = list(map(self._scalars, outside))
        users: defaultdict[int, list[int]] = defaultdict(list)
        for index, scope in enumerate(scopes):
            for variable in scope:
                users[variable].append(index)
        seen: set[int] = set()
        for start in range(len(outside)):
            if start in seen:
                continue
            seen.add(start)
            members = [start]
            for index in members:
                for variable in scopes[index]:
                    fresh = [other for other in users.pop(variable, ()) if other not in seen]
                    seen.update(fresh)
                    members += fresh
            yield [outside[index] for index in sorted(members)]

    # One total

    def _fold(self, component: Sequence[Constraint]) -> bool:
        parts = self._parts
        parts.compiler.spend(_WORK_PER_LINK)
        restated: list[Constraint] = []
        totals: dict[int, _Total] = {}
        for constraint in map(_as_sum, component):
            if type(constraint) is Linear and parts.row_of_literal(constraint.condition) == NO_ROW:
                inside, rest = parts.split(Sum.excess_of(constraint))
                if inside:
                    total, factor = self._total(inside)
                    totals[total.variable], rest.variables[total.variable] = total, factor
                    constraint = rest.compared(constraint.relation, 0, *constraint[-2:])
            elif any(parts.row_of[x] != NO_ROW for x in parts.scope(constraint)):
                return False
            if len(totals) > 1:
                return False
            restated.append(constraint)
        if not totals:
            return False
        (total,) = totals.values()
        scalars = set().union(*map(self._scalars, component))
        if not scalars and parts.orders_two_rows(total.value):
            parts.leave_out(component, ORDER)
            if len(keys := parts.variables_of(total.value)) == 2:
                parts.sort_keys |= keys
            return True
        objective = parts.objective_of(scalars)
        points = cost_of_total(parts, restated, objective, total.variable)
        if points is None:
            return False
        parts.shared_objective.add(objective, -1)
        total.costs.append(points)
        total.origins += [constraint.origin for constraint in component]
        return True

    def _total(self, inside: Sum) -> tuple[_Total, int]:
        """The total of which this sum is a multiple, and the factor."""
        weights = inside.literals or inside.variables
        factor = gcd(*inside.variables.values(), *inside.literals.values())
        factor *= 1 if weights[min(weights)] > 0 else -1
        value = Sum()
        value.variables = {x: weight // factor for x, weight in inside.variables.items()}
        value.literals = {x: weight // factor for x, weight in inside.literals.items()}
        key = _frozen(value.variables), _frozen(value.literals)
        if key not in self._totals:
            reach = value.reach(self._problem.domains)
            domain = self._intervals.setdefault(reach, ValueSet.interval(*reach))
            self._totals[key] = _Total(value, self._parts.new_variable(domain))
        return self._totals[key], factor

    # A few cells

    def _box(self, component: Sequence[Constraint]) -> bool:
        parts = self._parts
        scope = set().union(*map(parts.scope, component))
        cells = {x for x in scope if parts.row_of[x] != NO_ROW}
        is_small = 1 < len(cells) <= MOST_CELLS and len(scope) <= _MOST_PLAIN_SCALARS + len(cells)
        if not is_small or not all(map(self._is_cell, cells)):
            return False
        objective = parts.objective_of(scope - cells)
        if (found := boxes_of(parts, component, objective, cells)) is None:
            return False
        parts.shared_objective.add(objective, -1)
        parts.shared_objective.constant += found.least
        origins = tuple([constraint.origin for constraint in component])
        parts.compiler.spend(_WORK_PER_LINK * len(found.boxes))
        for sides, cost in found.boxes:
            total = _count(list(map(parts.member, found.cells, sides)))
            full, total.constant = len(sides) - total.constant, 0
            reach = total.reach(self._problem.domains)
            points = points_within(reach[0], full - 1, reach)
            if cost is not None:
                points += ((full, cost),)
            self.links.append(Link(total, points, reach, origins))
        return True

    # Several totals

    def _linearise(self, component: Sequence[Constraint]) -> None:
        parts = self._parts
        scalars = set().union(*map(self._scalars, component))
        is_plain = len(scalars) > _MOST_PLAIN_SCALARS and not parts.objective_of(scalars)
        if is_plain and not any(map(self._has_long_sum, component)):
            parts.leave_out(component, "is part of a long chain of conditions on several rows")
            return
        for constraint in component:
            limited = list(self._limited_sums(_as_sum(constraint)))
            if not limited:
                parts.leave_out([constraint], "is not linear, and reads several rows")
            for total, low, high in limited:
                self._add_link(total, low, high, constraint.origin)

    def _has_long_sum(self, constraint: Constraint) -> bool:
        if type(constraint) is not Linear:
            return type(constraint) is Maximum
        cells = self._parts.scope(constraint) - self._scalars(constraint)
        return len(cells) >= _LONG_SUM or len({self._parts.row_of[x] for x in cells}) > 2

    def _add_link(self, total: Sum, low: int | None, high: int | None, origin: int) -> None:
        low, high = (None if limit is None else limit - total.constant for limit in (low, high))
        total.constant = 0
        self._parts.compiler.spend(_WORK_PER_LINK + _WORK_PER_TERM * len(total))
        self._parts.name_row_totals(total, origin)
        least, most = reach = total.reach(self._problem.domains)
        points = points_within(least if low is None else low, most if high is None else high, reach)
        if points != points_within(least, most, reach):
            self.links.append(Link(total, points, reach, (origin,)))

    def _limited_sums(self, constraint: Constraint) -> Iterator[tuple[Sum, int | None, int | None]]:
        """Sums with limits that the constraint implies."""
        if type(constraint) is Maximum:
            for variable in constraint.variables:
                yield Sum([(1, constraint.result), (-1, variable)]), 0, None
        elif type(constraint) is AllDifferent:
            yield from self._each_value_once(constraint.variables)
        elif type(constraint) is Linear and self._compares_two_cells(constraint):
            yield from self._value_by_value(constraint)
        elif type(constraint) is Linear and constraint.relation != "!=":
            total = Sum.excess_of(constraint)
            low = None if constraint.relation == "<=" else 0
            high = None if constraint.relation == ">=" else 0
            if constraint.condition == TRUE:
                yield total, low, high
                return
            # A false condition makes up all that the sum could lack.
            least, most = total.reach(self._problem.domains)
            for extreme, limits in ((least, (low, None)), (most, (None, high))):
                if limits != (None, None):
                    relieved = Sum((), [(-extreme, -constraint.condition)])
                    relieved.add(total, 1)
                    yield relieved, limits[0], limits[1]

    def _compares_two_cells(self, linear: Linear) -> bool:
        is_pair = len(linear.terms) == 2 and not linear.literal_terms
        is_hard = linear.relation == "!=" or (linear.relation == "==" and linear.condition != TRUE)
        return is_pair and is_hard and all(map(self._is_cell, linear.scope()))

    def _is_cell(self, variable: int) -> bool:
        is_small = self._problem.domains[variable].size <= _FEW_VALUES
        return is_small and self._parts.row_of[self._parts.under[variable]] != NO_ROW

    def _value_by_value(self, linear: Linear) -> Iterator[tuple[Sum, int | None, int | None]]:
        """Under the condition, each value of the one needs, or rules out, one of the other."""
        (first, x), (second, y) = linear.terms
        sign = 1 if linear.relation == "==" else -1
        for value in self._problem.domains[x]:
            partner, remainder = divmod(linear.constant - first * value, second)
            match = -TRUE if remainder else self._parts.equals(y, partner)
            literals = -linear.condition, -self._parts.equals(x, value), sign * match
            yield _count(literals), 1, None

    def _each_value_once(self, variables: Sequence[int]) -> Iterator[tuple[Sum, int | None, int]]:
        """If the variables have no value to spare, each must be taken."""
        domains = self._problem.domains
        cells = [x for x in variables if self._is_cell(x) or domains[x].size == 1]
        values = sorted({value for x in cells for value in domains[x]})
        for value in values if len(cells) > 1 else ():
            takers = [self._parts.equals(x, value) for x in cells if value in domains[x]]
            yield _count(takers), 1 if len(values) <= len(cells) else None, 1


def _frozen(weights: Mapping[int, int]) -> tuple[int, ...]:
    """The same for equal tables, and far smaller than a set of pairs."""
    keys = sorted(weights)
    return *keys, *map(weights.__getitem__, keys)


def _count(literals: Sequence[int]) -> Sum:
    terms: Terms = [(1, literal) for literal in literals if abs(literal) != TRUE]
    return Sum((), terms, literals.count(TRUE))


def _as_sum(constraint: Constraint) -> Constraint:
    if type(constraint) is not Clause:
        return constraint
    return _count(constraint.literals).compared(">=", 1, TRUE, constraint.origin)
