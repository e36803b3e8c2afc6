"""A problem taken apart: the constraints and costs of each row, and those outside the rows."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from math import gcd, prod
from typing import Any

from cp_solver.atoms import BOOLEAN, TRUE
from cp_solver.constraints import Clause, Constraint, Diagram, Linear
from cp_solver.parameters import Parameters
from cp_solver.rows.compiling import RowCompiler
from cp_solver.rows.finding import NO_ROW, Finder, scope_of
from cp_solver.rows.operands import MOST_TUPLES, MOST_VALUES
from cp_solver.rows.strays import fix_strays
from cp_solver.rows.sums import Sum, is_equation, without_names
from decision_diagrams import ValueSet

# A row's share of a link gets a layer of its own if it has so many variables, and the link at most
# so many rows: a limit on a load then cuts the row's paths, and not just their average.
_LONG_SHARE = 4
_MOST_ROWS_WITH_TOTALS = 2
_MOST_TOTAL_VALUES = 1000
_MOST_DECOMPOSED_VARIABLES = 60
_FEW_VALUES = 64
_SHORT_RULE = 4
_WORK_PER_CONSTRAINT = 15

ORDER = "only orders two alike rows"
"""A reason to leave a constraint out."""


class Parts:
    """`row_of` is by variable, and `owners` by constraint; both have `NO_ROW` for the outside."""

    def __init__(
        self,
        finder: Finder,
        row_of: list[int],
        owners: list[int],
        parameters: Parameters,
        allowance: int | None = None,
    ) -> None:
        self.problem = finder.problem.extension()
        self.compiler = RowCompiler(parameters, max(1, max(row_of) + 1), allowance)
        row_of, owners = list(row_of), list(owners)
        self.under, self.tested, self.row_of = list(finder.under), list(finder.tested), row_of
        self.with_atoms = finder.with_atoms
        self.constraints: list[list[Constraint]] = [[] for _ in range(max(row_of) + 1)]
        self.left_out: list[tuple[int, str]] = []
        """The origin of each constraint that the relaxation goes without, and the reason."""
        self.sort_keys: set[int] = set()
        """Variables by which alike rows must be ordered. A path has to tell their values."""
        self.is_lone = len(self.constraints) == 1
        self._row_totals: dict[object, int] = {}
        self._evict_wide_variables(finder, owners)
        self._evict_comparisons(finder, owners)
        outside: list[Constraint] = []
        for index, constraint in enumerate(finder.problem.constraints):
            if index in finder.chains:
                self.left_out.append((constraint.origin, ORDER))
            elif index not in finder.naming:
                (outside if owners[index] == NO_ROW else self.constraints[owners[index]]).append(
                    constraint
                )
        outside = self._without_fixed_strays(outside)
        self._adopt_lone_cells(outside)
        objective = Sum()
        objective.add(finder.objective, 1)
        self.outside = without_names(
            outside,
            objective,
            self.problem.domains,
            lambda x: self.row_of[x] == NO_ROW and x not in self.with_atoms,
        )
        inside, self.shared_objective = self.split(objective)
        self.objectives = [Sum() for _ in self.constraints]
        for row, share in self.by_row(inside).items():
            self.objectives[row] = share

    def _evict_wide_variables(self, finder: Finder, owners: list[int]) -> None:
        """A slack in minutes cannot be a layer, so its sums are links. A result can be a view."""
        problem = finder.problem
        distinct = dict(zip(map(id, problem.domains), problem.domains, strict=True))
        wide = {key for key, domain in distinct.items() if domain.size > MOST_VALUES}
        for variable, domain in enumerate(problem.domains) if wide else ():
            if id(domain) in wide and self.row_of[variable] != NO_ROW:
                users = finder.graph.users(variable)
                own = [problem.constraints[index] for index in users if owners[index] != NO_ROW]
                if all(type(rule) is Linear and not is_equation(rule) for rule in own):
                    self.row_of[variable] = NO_ROW
                    for index in users:
                        owners[index] = NO_ROW

    def _evict_comparisons(self, finder: Finder, owners: list[int]) -> None:
        """A Boolean that compares two rows is neither's choice. Its short rules leave with it."""
        constraints = finder.problem.constraints
        for index in [index for index, owner in enumerate(owners) if owner == NO_ROW]:
            rule = constraints[index]
            if type(rule) is not Linear or len(rule.terms) != 2 or index in finder.chains:
                continue
            variable = self.tested[abs(rule.condition)]
            if self.row_of[variable] != NO_ROW and self.problem.domains[variable] is BOOLEAN:
                users = finder.graph.users(variable)
                if all(len(self.scope(constraints[user])) <= _SHORT_RULE for user in users):
                    self.row_of[variable] = NO_ROW
                    for user in users:
                        owners[user] = NO_ROW

    def _without_fixed_strays(self, outside: Sequence[Constraint]) -> list[Constraint]:
        fixed, rest = fix_strays(
            self.problem, outside, self.scope, lambda x: self.row_of[x] == NO_ROW
        )
        if fixed:
            self.under = [0 if x in fixed else x for x in self.under]
            self.tested = [0 if x in fixed else x for x in self.tested]
        return rest

    def _adopt_lone_cells(self, outside: Sequence[Constraint]) -> None:
        """A day that holidays cut off from its row is a row too: its values exclude each other."""
        for constraint in outside:
            if type(constraint) is Linear and len(constraint.literal_terms) > 2:
                cells = [self.tested[abs(literal)] for _, literal in constraint.literal_terms]
                strays = [x for x in cells if x and self.row_of[x] == NO_ROW]
                for cell in strays if len(strays) < len(cells) else ():
                    if (
                        self.row_of[cell] == NO_ROW
                        and 2 < self.problem.domains[cell].size <= _FEW_VALUES
                    ):
                        self.row_of[cell] = len(self.constraints)
                        self.constraints.append([])

    # Variables

    def new_variable(self, domain: ValueSet, row: int = NO_ROW) -> int:
        variable = self.problem.new_variable(domain)
        self._catch_up(row)
        return variable

    def equals(self, variable: int, value: int) -> int:
        literal = self.problem.compare(variable, "==", value)
        self._catch_up(NO_ROW)
        return literal

    def member(self, variable: int, values: Sequence[int]) -> int:
        literal = self.problem.member(variable, ValueSet(values))
        self._catch_up(NO_ROW)
        return literal

    def _catch_up(self, row: int) -> None:
        """Take in the variables and atoms that the problem has got since."""
        problem, known = self.problem, len(self.under)
        new = range(known, len(problem.domains))
        self.under += [variable if problem.domains[variable].size > 1 else 0 for variable in new]
        self.row_of += [row] * len(new)
        self.tested += [self.under[atom.variable] for atom in problem.atoms[len(self.tested) :]]
        for variable in new:
            if variable in problem.indicators:
                self.under[variable] = self.tested[abs(problem.indicators[variable])]

    def scope(self, constraint: Constraint) -> set[int]:
        return scope_of(constraint, self.under, self.tested)

    def row_of_literal(self, literal: int) -> int:
        return self.row_of[self.tested[abs(literal)]]

    def variables_of(self, total: Sum) -> set[int]:
        variables = set(map(self.tested.__getitem__, total.literals))
        return variables.union(map(self.under.__getitem__, total.variables)) - {0}

    # Sums

    def _rows_of(self, total: Sum) -> set[int]:
        return set(map(self.row_of.__getitem__, self.variables_of(total)))

    def by_row(self, total: Sum) -> dict[int, Sum]:
        """Each row's share, and under `NO_ROW` the rest, without the constant."""
        shares: defaultdict[int, Sum] = defaultdict(Sum)
        row_of, under, tested = self.row_of, self.under, self.tested
        for variable, weight in total.variables.items():
            shares[row_of[under[variable]]].variables[variable] = weight
        for literal, weight in total.literals.items():
            shares[row_of[tested[literal]]].literals[literal] = weight
        return shares

    def split(self, total: Sum) -> tuple[Sum, Sum]:
        """What the rows add, and the rest with the constant."""
        inside, rest = Sum(), Sum(constant=total.constant)
        row_of, under, tested = self.row_of, self.under, self.tested
        for variable, weight in total.variables.items():
            (rest if row_of[under[variable]] == NO_ROW else inside).variables[variable] = weight
        for literal, weight in total.literals.items():
            (rest if row_of[tested[literal]] == NO_ROW else inside).literals[literal] = weight
        return inside, rest

    def objective_of(self, scalars: Iterable[int]) -> Sum:
        """The terms of the shared objective that these variables decide."""
        own = Sum()
        for scalar in scalars:
            if scalar in self._priced:
                own.add(self._priced[scalar], 1)
        return own

    @cached_property
    def _priced(self) -> dict[int, Sum]:
        priced: defaultdict[int, Sum] = defaultdict(Sum)
        for variable, weight in self.shared_objective.variables.items():
            priced[self.under[variable]].variables[variable] = weight
        for literal, weight in self.shared_objective.literals.items():
            priced[self.tested[literal]].literals[literal] = weight
        return dict(priced)

    def name_row_totals(self, total: Sum, origin: int) -> None:
        """Replace each row's long share of a link by a variable of that row."""
        if self.is_lone or len(self._rows_of(total) - {NO_ROW}) > _MOST_ROWS_WITH_TOTALS:
            return
        shares = self.by_row(total)
        shares.pop(NO_ROW, None)
        for row, share in shares.items():
            weights = share.literals or share.variables
            factor = gcd(*share.variables.values(), *share.literals.values())
            factor *= 1 if weights[min(weights)] > 0 else -1
            least, most = sorted(end // factor for end in share.reach(self.problem.domains))
            if len(self.variables_of(share)) < _LONG_SHARE or most - least > _MOST_TOTAL_VALUES:
                continue
            key = tuple(
                frozenset((x, weight // factor) for x, weight in own.items())
                for own in (share.variables, share.literals)
            )
            if key not in self._row_totals:
                name = self._row_totals[key] = self.new_variable(
                    ValueSet.interval(least, most), row
                )
                equation = Sum([(-factor, name)])
                equation.add(share, 1)
                self.constraints[row].append(equation.compared("==", 0, TRUE, origin))
            total.add(share, -1)
            total.add(Sum([(factor, self._row_totals[key])]), 1)

    def is_load(self, variable: int) -> bool:
        """Whether a variable of a row names a long sum over that row."""
        return self.problem.domains[variable].size <= _MOST_TOTAL_VALUES and any(
            is_equation(rule) and variable in rule.scope() and len(self.scope(rule)) > _LONG_SHARE
            for rule in self.constraints[self.row_of[variable]]
        )

    def orders_two_rows(self, total: Sum) -> bool:
        """Whether it compares the same function of two rows that have the same costs."""
        if len(self._rows_of(total)) != 2 or len(shares := self.by_row(total)) != 2:
            return False
        (first, ours), (second, theirs) = shares.items()
        return self._shape(ours, 1) == self._shape(theirs, -1) and (
            self._shape(self.objectives[first], 1) == self._shape(self.objectives[second], 1)
        )

    def _shape(self, total: Sum, sign: int) -> Counter[object]:
        atoms = self.problem.atoms
        shape = Counter[object](sign * weight for weight in total.variables.values())
        shape.update((sign * weight, atoms[x].values) for x, weight in total.literals.items())
        return shape

    # Constraints

    def leave_out(self, constraints: Iterable[Constraint], reason: str) -> None:
        self.left_out += [(constraint.origin, reason) for constraint in constraints]

    def simple_constraints(self, row: int) -> list[Constraint]:
        """The row's constraints, with those decomposed that are too wide for a table."""
        problem, simple = self.problem, []
        pending: list[Any] = list(self.constraints[row])
        for constraint in pending:  # which grows
            self.compiler.spend(_WORK_PER_CONSTRAINT)
            if type(constraint) in (Clause, Linear, Diagram) or not self._needs_decomposing(
                constraint
            ):
                simple.append(constraint)
            elif len(constraint.scope()) > _MOST_DECOMPOSED_VARIABLES:
                self.leave_out([constraint], "is too wide to merge")
            else:
                problem.origin, problem.constraints = constraint.origin, []
                constraint.decompose(problem)
                self._catch_up(row)
                pending += problem.constraints
        return simple

    def _needs_decomposing(self, constraint: Any) -> bool:
        read = constraint.arguments() if hasattr(constraint, "shape") else constraint.scope()
        sizes = [self.problem.domains[x].size for x in set(map(self.under.__getitem__, read)) if x]
        is_small = (
            len(sizes) < 2 or prod(sizes) * 2 ** len(constraint.literal_scope()) <= MOST_TUPLES
        )
        return not is_small and hasattr(constraint, "decompose")
