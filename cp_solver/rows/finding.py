"""Which variables make a row. `kernel/rows/graph.h` describes the method."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from math import prod
from operator import itemgetter
from typing import NamedTuple

from cp_solver._kernel import ConstraintGraph, Partition
from cp_solver.atoms import BOOLEAN
from cp_solver.constraints import Clause, Constraint, Diagram, Linear
from cp_solver.problem import Problem
from cp_solver.rows.sums import Sum, is_equation

NO_ROW = -1
LONG_DIAGRAM = 5
"""A diagram over so many variables names a row outright."""


Source = tuple[tuple[int, ...], int | None]
"""What a variable of a restated problem stands for: one variable of the given problem, or with a
value, the Boolean that one of these variables has that value. With no variable, it is not read."""


class Rows(NamedTuple):
    partition: Partition
    is_named: bool  # by long diagrams


def scope_of(constraint: Constraint, under: Sequence[int], tested: Sequence[int]) -> set[int]:
    """The variables that decide it, without constants. `Finder` says what the two tables are."""
    scope = set(map(tested.__getitem__, map(abs, constraint.literal_scope())))
    scope.update(map(under.__getitem__, constraint.scope()))
    scope.discard(0)
    return scope


class Finder:
    """The constraint graph of a problem, without the equations that only name the objective."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        domains = problem.domains
        distinct = dict(zip(map(id, domains), domains, strict=True))
        fixed = {key for key, domain in distinct.items() if domain.min == domain.max}
        self.under = [0 if id(domain) in fixed else x for x, domain in enumerate(domains)]
        """For each variable, the one whose value decides it, or 0 if it is a constant."""
        self.tested = list(map(self.under.__getitem__, map(itemgetter(0), problem.atoms)))
        """The same for each atom."""
        for variable, literal in problem.indicators.items():
            self.under[variable] = self.tested[abs(literal)]
        is_boolean = [domain is BOOLEAN for domain in domains]
        self.graph = ConstraintGraph.of(
            problem.constraints, Clause, Linear, self.under, self.tested, is_boolean
        )
        self.naming: set[int] = set()
        """The constraints that were written out in the objective."""
        self.chains: set[int] = set()
        """Those that only put two sequences in order, if they were looked for."""
        self.objective = self._written_out_objective()

    @cached_property
    def with_atoms(self) -> set[int]:
        return set(self.tested).union(self.problem.indicators)

    def scope(self, constraint: Constraint) -> set[int]:
        return scope_of(constraint, self.under, self.tested)

    def _written_out_objective(self) -> Sum:
        """Else the objective would join all rows. A subtotal whose domain binds keeps its name."""
        problem = self.problem
        if problem.objective is None:
            return Sum()
        objective, root = Sum([(1, problem.objective)]), abs(problem.objective)
        pending = [root]
        while pending:
            name = pending.pop()
            users = set(self.graph.users(name)) - self.naming
            if name not in objective.variables or name in self.with_atoms:
                continue
            equations = [index for index in users if is_equation(problem.constraints[index])]
            if len(equations) != 1 or (len(users) > 1 and name != root):
                continue
            linear = problem.constraints[equations[0]]
            assert type(linear) is Linear
            if abs((equation := Sum.excess_of(linear)).variables.get(name, 0)) != 1:
                continue
            value, domain = equation.solved_for(name), problem.domains[name]
            least, most = value.reach(problem.domains)
            if name == root or (domain.min <= least and most <= domain.max):
                objective.replace(name, value)
                pending += value.variables
                if len(users) == 1:
                    self.naming.add(equations[0])
                self.graph.ignore(equations[0])
        return objective

    @cached_property
    def words(self) -> list[list[int]]:
        """The variables of the long diagrams that share none, the longest and largest first."""
        diagrams = [rule for rule in self.problem.constraints if type(rule) is Diagram]
        diagrams.sort(key=lambda rule: (rule.mdd.arity, rule.mdd.edge_count), reverse=True)
        words: list[list[int]] = []
        used: set[int] = set()
        for diagram in diagrams:
            if diagram.mdd.arity < max(LONG_DIAGRAM, diagrams[0].mdd.arity // 2):
                break
            word = [x for x in dict.fromkeys(map(self.under.__getitem__, diagram.variables)) if x]
            if len(word) > 2 and used.isdisjoint(word):
                words.append(word)
                used.update(word)
        return words

    @cached_property
    def arrays(self) -> list[tuple[Sequence[int], list[int]]]:
        """The shape of each of the model's arrays, and the variable behind each of its cells."""
        variables, literals = self.problem.readings
        return [
            (shape, [self.under[variables[i]] or self.tested[abs(literals[i])] for i in places])
            for shape, places in self.problem.directions.arrays
        ]

    def grown(self, seeds: Sequence[Sequence[int]]) -> Partition:
        labels = [NO_ROW] * len(self.under)
        for row, variables in enumerate(seeds):
            for variable in variables:
                labels[variable] = row
        labels[0] = NO_ROW
        return self.graph.grown(labels)

    def best(self) -> Rows | None:
        """The best partition into several rows, or else the one row that a long diagram names."""
        candidates = [Rows(self.grown(seeds), False) for seeds in self._slices()]
        candidates.append(Rows(self.graph.suggested(), False))
        candidates = [rows for rows in candidates if rows.partition.rows > 1]
        if not self.words:
            return min(candidates, key=lambda rows: rows.partition.score, default=None)
        # A long diagram that is cut is lost to the relaxation, so no other reading may cut one.
        named = Rows(self.grown(self.words), True)
        candidates += [Rows(self.grown(seeds), True) for seeds in self._teamed(named.partition)]
        candidates = [
            rows._replace(is_named=True)
            for rows in candidates
            if len(self.words) > 1 and self._keeps_words_whole(rows.partition.variables)
        ]
        return min([named, *candidates], key=lambda rows: rows.partition.score)

    def _teamed(self, named: Partition) -> Iterator[list[list[int]]]:
        """A person may have diagrams over several views of their days, such as shifts and work.

        Those words are then joined in pairs, and in teams of one size. So are rows that are
        ordered, but they have the same diagram.
        """
        labels, rules = named.variables, self.problem.constraints
        if named.pairs <= named.covers or len({r.mdd for r in rules if type(r) is Diagram}) < 2:
            return
        teams = [{row} for row in range(named.rows)]
        kinds: list[set[object]] = [set() for _ in teams]
        for rule, owner in zip(rules, named.constraints, strict=True):
            if owner == NO_ROW:
                rows = {labels[x] for x in self.scope(rule)}
                if len(rows := rows - {NO_ROW}) == 2:
                    team = set().union(*map(teams.__getitem__, rows))
                    for row in team:
                        teams[row] = team
            elif type(rule) is Diagram and rule.mdd.arity >= LONG_DIAGRAM:
                kinds[owner].add(rule.mdd)
        distinct = sorted(set(map(tuple, map(sorted, teams))))
        are_views = all(
            kinds[a].isdisjoint(kinds[b]) for team in distinct for a, b in combinations(team, 2)
        )
        if are_views and {len(team) for team in distinct} in ({2}, {3}, {4}):
            yield [[x for row in team for x in self.words[row]] for team in distinct]

    def _keeps_words_whole(self, labels: Sequence[int]) -> bool:
        """And not all in one row, which cuts little only because it is the whole problem."""
        rows = {frozenset(map(labels.__getitem__, word)) for word in self.words}
        return len(rows) > 1 and all(len(own) == 1 and NO_ROW not in own for own in rows)

    def _slices(self) -> Iterator[list[list[int]]]:
        """For each axis of the two largest arrays, the cells by their place on it."""
        tables = [array for array in self.arrays if len(array[0]) > 1]
        for shape, cells in sorted(tables, key=lambda array: -len(set(array[1])))[:2]:
            for axis, length in enumerate(shape):
                stride = prod(shape[axis + 1 :])
                slices: list[list[int]] = [[] for _ in range(length)]
                for start in range(0, len(cells), stride):
                    slices[start // stride % length] += cells[start : start + stride]
                are_apart = sum(len(set(own) - {0}) for own in slices) <= len(set(cells))
                if are_apart and 1 < length <= len(cells) // 3:
                    yield [own for own in slices if any(own)]
