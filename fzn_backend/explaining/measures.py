"""Constraints that keep a total between limits, and so can be missed by more or by less."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from decision_diagrams import MAX_VALUE, ValueSet
from fzn_backend.explaining.definitions import domains_of, variables_of
from fzn_backend.explaining.statements import Statements
from fzn_backend.model import Constraint

_TOTALS = ("int_lin_eq", "bool_lin_eq", "int_plus", "mddsat_count_eq")
# The solver must be able to add up all the amounts by which limits are missed.
_WIDEST_TOTAL = MAX_VALUE // 2**10


class Measure(NamedTuple):
    """A weighted sum, or how many of the variables equal `counted`, lies in `low..high`.

    The total cannot leave `least..most` in any case.
    """

    terms: Sequence[tuple[int, int]]  # weight and variable
    counted: int | None
    low: int
    high: int
    least: int
    most: int

    def total(self, values: Sequence[int]) -> int:
        if self.counted is None:
            return sum(weight * values[x] for weight, x in self.terms)
        return sum(values[x] == self.counted for _, x in self.terms)

    @property
    def is_plain(self) -> bool:
        """Whether nothing is subtracted, as it is where one total is compared with another."""
        return all(weight > 0 for weight, _ in self.terms)

    @property
    def is_demand(self) -> bool:
        return self.is_plain and self.low > self.least


class Measures:
    def __init__(self, statements: Statements) -> None:
        model = self._model = statements.model
        self._definitions = statements.definitions
        self._domains = domains_of(model)
        self._uses = Counter(x for each in model.constraints for x in variables_of(each))
        self._uses.update(x for output in model.outputs for x in output.variables)
        self.derived = dict(_derived(statements))
        """For a variable that the model declares to hold a total, the equation that says so."""
        self._uses.update([] if model.goal.objective is None else [model.goal.objective])

        self.sums = [
            number
            for number, (constraints, _) in enumerate(statements.all)
            if all(self.of(i) and not is_sliding(model.constraints[i]) for i in constraints)
        ]
        """The statements that are nothing but measures, and need no diagram."""

    def of(self, index: int) -> list[Measure]:
        """Measures that together say just what the constraint does, or none."""
        found = self._read(*self._model.constraints[index][:2])
        measures = [measure for measure in found if measure is not None]
        return measures if len(measures) == len(found) else []

    def wants_one(self, index: int) -> bool:
        """Whether it is like `exists`. A clause on two inequalities only keeps two things apart."""
        predicate, arguments, _, _ = self._model.constraints[index]
        is_clause = predicate == "bool_clause" and not arguments[1]
        if not is_clause and not (predicate == "array_bool_or" and self._fixed(arguments[1])):
            return False
        defining = (self._definitions.get(x) for x in arguments[0])
        forms = {self._model.constraints[i].predicate for i in defining if i is not None}
        is_pair = len(arguments[0]) == 2
        return forms <= {"int_eq_reif", "set_in_reif"} or (forms == {"int_ne_reif"} and not is_pair)

    def _read(self, predicate: str, arguments: Sequence[object]) -> list[Measure | None]:
        match predicate, *arguments:
            case "int_lin_le" | "bool_lin_le", tuple(weights), tuple(xs), int(limit):
                return [self._sum([*zip(weights, xs, strict=True)], None, limit)]
            case "int_lin_eq", tuple(weights), tuple(xs), int(limit):
                return [self._equation([*zip(weights, xs, strict=True)], limit)]
            case "bool_lin_eq", tuple(weights), tuple(xs), int(total):
                return [self._equation([*zip(weights, xs, strict=True), (-1, total)], 0)]
            case "set_in", int(x), ValueSet(ranges=[(low, high)]) if self._is_total(x):
                return [self._sum([(1, x)], low, high)]
            case "int_eq", int(x), int(y) if self._is_total(x) or self._is_total(y):
                return [self._sum([(1, x), (-1, y)], 0, 0)]
            case "int_le" | "int_lt", int(x), int(y) if self._is_total(x) or self._is_total(y):
                return [self._sum([(1, x), (-1, y)], None, -(predicate == "int_lt"))]
            case "int_ge" | "int_gt", int(x), int(y):
                return self._read(predicate.replace("_g", "_l"), (y, x))
            case "mddsat_sliding_sum", int(low), int(high), int(size), tuple(xs) if size > 0:
                windows = (xs[start : start + size] for start in range(len(xs) - size + 1))
                return [self._sum([(1, x) for x in window], low, high) for window in windows]
            case "mddsat_count_eq", tuple(xs), int(value), int(total):
                return [self._count(xs, self._fixed(value), self._room(total))]
            case "mddsat_count_at_least", tuple(xs), int(value), int(total):
                room = self._room(total)
                return [self._count(xs, self._fixed(value), room and (room[0], None))]
            case "mddsat_count_at_most", tuple(xs), int(value), int(total):
                room = self._room(total)
                return [self._count(xs, self._fixed(value), room and (0, room[1]))]
            case "mddsat_global_cardinality", tuple(xs), tuple(cover), tuple(totals):
                pairs = zip(cover, totals, strict=True)
                return [self._count(xs, value, self._room(total)) for value, total in pairs]
            case "mddsat_global_cardinality_low_up", tuple(xs), tuple(cover), tuple(a), tuple(b):
                limits = zip(cover, a, b, strict=True)
                return [self._count(xs, value, (low, high)) for value, low, high in limits]
        return []

    def _is_total(self, variable: int) -> bool:
        index = self._definitions.get(variable)
        is_sum = index is not None and self._model.constraints[index].predicate in _TOTALS
        return is_sum or variable in self.derived

    def _fixed(self, variable: int) -> int | None:
        return None if self._model.variables[variable].name else self._domains[variable].min

    def _room(self, variable: int) -> tuple[int, int] | None:
        """The range of a constant, or of a variable that only holds the limits of a total."""
        is_private = self._uses[variable] == 1 or self._fixed(variable) is not None
        ranges = self._domains[variable].ranges
        return ranges[0] if is_private and len(ranges) == 1 else None

    def _equation(self, terms: Sequence[tuple[int, int]], limit: int) -> Measure | None:
        """A lone term against all the others is their total."""
        for sign in (1, -1):
            against = [(weight, x) for weight, x in terms if sign * weight < 0]
            is_lone = len(against) == 1 and against[0][0] == -sign and len(terms) > 1
            if is_lone and (room := self._room(against[0][1])):
                others = [(sign * weight, x) for weight, x in terms if sign * weight > 0]
                return self._sum(others, room[0] + sign * limit, room[1] + sign * limit)
        return self._sum(terms, limit, limit)

    def _sum(
        self, terms: Sequence[tuple[int, int]], low: int | None, high: int | None
    ) -> Measure | None:
        known = sum(weight * (self._fixed(x) or 0) for weight, x in terms)
        terms = [(weight, x) for weight, x in terms if weight and self._fixed(x) is None]
        low, high = (None if limit is None else limit - known for limit in (low, high))
        if all(weight < 0 for weight, _ in terms):
            terms = [(-weight, x) for weight, x in terms]
            low, high = (None if limit is None else -limit for limit in (high, low))
        ends = [(w * self._domains[x].min, w * self._domains[x].max) for w, x in terms]
        least, most = sum(map(min, ends)), sum(map(max, ends))
        return _measure(terms, None, (low, high), least, most)

    def _count(
        self, xs: Sequence[int], value: int | None, limits: tuple[int, int | None] | None
    ) -> Measure | None:
        if value is None or limits is None:
            return None
        return _measure([(1, x) for x in xs], value, limits, 0, len(xs))


def is_sliding(constraint: Constraint) -> bool:
    return constraint.predicate == "mddsat_sliding_sum"


def _derived(statements: Statements) -> Iterator[tuple[int, int]]:
    """As in `hours[n] = sum (d in Day) (x[n, d])`, where one variable is alone of its array."""
    model = statements.model
    arrays = {x: output.name for output in model.outputs for x in output.variables}
    for index in statements.constraints(range(len(statements.all))):
        predicate, arguments, _, _ = model.constraints[index]
        if predicate in (*_TOTALS, "int_eq"):
            scope = statements.inputs([index])
            sizes = Counter(map(arrays.get, scope))
            direct = (
                arguments[1]
                if predicate == "int_lin_eq"
                else variables_of(model.constraints[index])
            )
            lone = [x for x in direct if x in scope and x in arrays and sizes[arrays[x]] == 1]
            if len(lone) == 1 < len(scope):
                yield lone[0], index


def _measure(
    terms: Sequence[tuple[int, int]],
    counted: int | None,
    limits: tuple[int | None, int | None],
    least: int,
    most: int,
) -> Measure | None:
    low, high = least if limits[0] is None else limits[0], most if limits[1] is None else limits[1]
    limits_cross = None not in limits and low > high
    if not terms or limits_cross or max(map(abs, (low, high, least, most))) > _WIDEST_TOTAL:
        return None
    return Measure(terms, counted, low, high, least, most)
