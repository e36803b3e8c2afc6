"""Linear expressions, and the substitution of variables that only name one."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Self

from cp_solver.atoms import TRUE, Relation, Terms
from cp_solver.constraints import Constraint, Linear
from decision_diagrams import ValueSet

# A name stays if writing out its sum in all its uses would add more terms than this.
_SHORT = 8
_MOST_ADDED_TERMS = 3000


class Sum:
    """Weighted variables and literals, and a constant. No weight is 0, and no key negative."""

    __slots__ = ("constant", "literals", "variables")

    def __init__(self, terms: Terms = (), literal_terms: Terms = (), constant: int = 0) -> None:
        self.variables: dict[int, int] = {}
        self.literals: dict[int, int] = {}
        self.constant = constant
        for weight, variable in terms:
            _add(self.variables, abs(variable), weight if variable > 0 else -weight)
        if len(literal_terms) > _SHORT:  # which mostly has nothing to add up or to turn round
            plain = {literal: weight for weight, literal in literal_terms if weight and literal > 0}
            if len(plain) == len(literal_terms):
                self.literals = plain
                return
        for weight, literal in literal_terms:
            self.constant += weight if literal < 0 else 0
            _add(self.literals, abs(literal), weight if literal > 0 else -weight)

    @classmethod
    def excess_of(cls, linear: Linear) -> Self:
        """By how much the left side passes the right."""
        return cls(linear.terms, linear.literal_terms, -linear.constant)

    def __len__(self) -> int:
        return len(self.variables) + len(self.literals)

    def add(self, other: "Sum", factor: int) -> None:
        self.constant += factor * other.constant
        for own, added in ((self.variables, other.variables), (self.literals, other.literals)):
            if factor and own.keys().isdisjoint(added):
                own.update(added if factor == 1 else {x: factor * w for x, w in added.items()})
                continue
            for key, weight in added.items():
                _add(own, key, factor * weight)

    def solved_for(self, variable: int) -> "Sum":
        """What the variable, whose weight is 1 or -1, equals if this sum is 0."""
        value = Sum()
        value.add(self, -self.variables[variable])
        del value.variables[variable]
        return value

    def replace(self, variable: int, value: "Sum") -> None:
        self.add(value, self.variables.pop(variable, 0))

    def reach(self, domains: Sequence[ValueSet]) -> tuple[int, int]:
        """What it can be neither below nor above."""
        least = self.constant + sum([weight for weight in self.literals.values() if weight < 0])
        most = self.constant + sum([weight for weight in self.literals.values() if weight > 0])
        for variable, weight in self.variables.items():
            ends = weight * domains[variable].min, weight * domains[variable].max
            least, most = least + min(ends), most + max(ends)
        return least, most

    def compared(self, relation: Relation, constant: int, condition: int, origin: int) -> Linear:
        terms = [(weight, variable) for variable, weight in self.variables.items()]
        literal_terms = [(weight, literal) for literal, weight in self.literals.items()]
        return Linear(terms, literal_terms, relation, constant - self.constant, condition, origin)


def _add(weights: dict[int, int], key: int, weight: int) -> None:
    if total := weights.get(key, 0) + weight:
        weights[key] = total
    else:
        weights.pop(key, None)


def is_equation(constraint: Constraint) -> bool:
    return type(constraint) is Linear and constraint[2] == "==" and constraint.condition == TRUE


def without_names(
    constraints: Sequence[Constraint],
    objective: Sum,
    domains: Sequence[ValueSet],
    may_go: Callable[[int], bool],
) -> Sequence[Constraint]:
    """Write out the variables that an equation defines and only sums use, also in the objective.

    Named penalties thus become costs, and a difference of two prefix sums a window. A domain that
    binds stays, as limits on the sum. `may_go` must refuse any variable that has an atom.
    """
    equations = [i for i, c in enumerate(constraints) if is_equation(c) and c[0]]  # type: ignore[index]
    if not equations:
        return constraints
    return _Substitution(constraints, objective, domains, may_go).run(equations)


class _Substitution:
    def __init__(
        self,
        constraints: Sequence[Constraint],
        objective: Sum,
        domains: Sequence[ValueSet],
        may_go: Callable[[int], bool],
    ) -> None:
        self._constraints = constraints
        self._objective = objective
        self._domains = domains
        self._may_go = may_go
        self._linears: dict[int, Linear] = {}
        self._users: defaultdict[int, set[int]] = defaultdict(set)
        self._blocked: set[int] = set()
        self._changed: dict[int, Sum] = {}
        self._limits: dict[int, ValueSet] = {}  # of the sums that equations have become
        for index, constraint in enumerate(constraints):
            if type(constraint) is not Linear:
                self._blocked.update(constraint.scope())
            elif constraint.terms:
                self._linears[index] = constraint
                for _, variable in constraint.terms:
                    self._users[variable].add(index)

    def run(self, equations: list[int]) -> list[Constraint]:
        """Short equations go first, so that a long sum is written out once at the most."""
        linears = self._linears
        equations.sort(key=lambda i: len(linears[i].terms) + len(linears[i].literal_terms) > 3)
        pending = set(equations)
        for index in equations:
            pending.remove(index)
            self._use(index, pending)
        return list(self._result())

    def _sum(self, index: int) -> Sum:
        known = self._changed.get(index)
        return Sum.excess_of(self._linears[index]) if known is None else known

    def _use(self, index: int, pending: set[int]) -> None:
        known, domains = self._changed.get(index), self._domains
        terms = (
            self._linears[index].terms if known is None else map(_swapped, known.variables.items())
        )
        names = [
            variable
            for weight, variable in terms
            if abs(weight) == 1 and variable not in self._blocked and self._may_go(variable)
        ]
        names = [variable for variable in names if len(domains[variable].ranges) == 1]
        if not names:
            return
        name, equation = max(names, key=lambda x: (domains[x].size, x)), self._sum(index)
        if abs(equation.variables.get(name, 0)) != 1:
            return
        value, others = equation.solved_for(name), self._users[name] - {index}
        least, most = value.reach(domains)
        binds = least < domains[name].min or most > domains[name].max
        # A balance that goes up and down between limits is best kept as the state that it is.
        signs = {weight > 0 for weight in (*value.variables.values(), *value.literals.values())}
        is_balance = binds and not others.isdisjoint(pending) and len(value) > 1
        is_balance = is_balance and (len(signs) > 1 or value.constant < 0)
        if is_balance or (len(others) - 1) * len(value) > _MOST_ADDED_TERMS:
            return
        for other in others:
            total = self._changed[other] = self._sum(other)
            total.replace(name, value)
            for variable in value.variables:
                self._users[variable].add(other)
        self._objective.replace(name, value)
        self._changed[index], self._limits[index] = value, domains[name]

    def _result(self) -> Iterator[Constraint]:
        for index, constraint in enumerate(self._constraints):
            if (total := self._changed.get(index)) is None:
                yield constraint
            elif (limits := self._limits.get(index)) is None:
                _, _, relation, _, condition, origin = self._linears[index]
                yield total.compared(relation, 0, condition, origin)
            else:
                least, most = total.reach(self._domains)
                if least < limits.min:
                    yield total.compared(">=", limits.min, TRUE, constraint.origin)
                if most > limits.max:
                    yield total.compared("<=", limits.max, TRUE, constraint.origin)


def _swapped(pair: tuple[int, int]) -> tuple[int, int]:
    return pair[1], pair[0]
