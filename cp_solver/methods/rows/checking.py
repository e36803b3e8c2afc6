"""Give a roster's paths to rows, and let the engine check them against all constraints."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, cmp_to_key
from itertools import accumulate, chain
from typing import TYPE_CHECKING, NamedTuple

from cp_solver.atoms import ONE
from cp_solver.engine.loading import LoadedProblem
from cp_solver.parameters import Parameters
from cp_solver.rows.finding import Source
from cp_solver.rows.operands import Lazy
from cp_solver.rows.parts import ORDER
from propagator import TRUE, Engine, Status
from propagator.turns import work

if TYPE_CHECKING:
    from cp_solver.rows.formulation import Group
    from cp_solver.rows.structure import Structure

Word = Sequence[int]
"""A choice for each layer. Choices number the values of a row's layers, one layer after another."""
Roster = Sequence[Word]
"""A word for each row, group by group."""

_LITERALS_PER_UNIT_OF_WORK = 4
_MANY_LITERALS = 300


class Verdict(NamedTuple):
    is_solved: bool  # the engine holds a solution at or near the roster
    keeps_rows: bool  # with its very words, in some order
    fits: bool  # and at the objective that was claimed
    work: int


class _Row:
    def __init__(
        self, loaded: LoadedProblem, sources: Sequence[Source | None], group: "Group"
    ) -> None:
        self._loaded = loaded
        self._sources, self._group = sources, group
        self.starts = [0, *accumulate(map(len, group.values))]
        self.cells: list[list[tuple[Source, Sequence[int]]]] = [[] for _ in group.values]
        """By layer, the variables that it decides, each with its value for each choice."""
        for source, (layer, values) in zip(sources, group.cells, strict=True):
            if source is not None and source[0]:
                self.cells[layer].append((source, values))
        self._literals = Lazy(self._literals_of)

    def _literals_of(self, choice: int) -> list[int]:
        layer, literals = bisect_left(self.starts, choice + 1) - 1, []
        for (variables, meant), values in self.cells[layer]:
            value = values[choice - self.starts[layer]]
            if meant is not None and not value:
                literals += [-self._loaded.equals(variable, meant) for variable in variables]
            elif len(variables) == 1:
                literals.append(
                    self._loaded.equals(variables[0], value if meant is None else meant)
                )
        return [literal for literal in literals if literal != TRUE]

    def in_engine(self, loaded: LoadedProblem) -> "_Row":
        return _Row(loaded, self._sources, self._group)

    def spelling(self, word: Word) -> list[int]:
        return list(chain.from_iterable(map(self._literals.__getitem__, word)))


class Checker:
    def __init__(
        self,
        loaded: LoadedProblem,
        structure: "Structure",
        parameters: Parameters,
        *,
        may_add_literals: bool = False,
    ) -> None:
        """The engines of a team must keep the same literals, so none may be added there."""
        self._may_add_literals = may_add_literals
        self._scalars = structure.formulation.scalars
        self._links = structure.formulation.links
        self._switch = 0
        self._took_shortcut = self._fits_neither_way = self._links_interfere = False
        self._has_order = any(reason == ORDER for _, reason in structure.left_out)
        self._loaded = loaded
        self._engine = loaded.engine
        self._parameters = parameters
        self._rows: list[_Row] = []
        self._groups: list[list[int]] = []
        kinds: defaultdict[object, list[int]] = defaultdict(list)
        own = range(1, len(loaded.problem.domains))
        for group in structure.formulation.groups:
            numbers = list(range(len(self._rows), len(self._rows) + len(group.rows)))
            self._groups.append(numbers)
            kinds[group.mdd, id(group.values), group.prices, group.resources, group.cells] += (
                numbers
            )
            for variables in group.rows:
                sources = [
                    ((x,), None) if x in own else structure.sources.get(x) for x in variables
                ]
                self._rows.append(_Row(loaded, sources, group))
        self._kinds = list(kinds.values())
        """Rows that differ only in their links, as they do under a limit on the largest load."""
        self._literals_tried = 0

    def within(self, scalar: int, low: int, high: int) -> list[int]:
        """The literals that confine a scalar, unless the engine lacks it or may get none."""
        source, loaded, engine = self._scalars[scalar].source, self._loaded, self._engine
        if source < 0:
            is_known = -source < len(loaded.problem.atoms)
            return [loaded.literals[source if high < 1 else -source]] * (is_known and low == high)
        if source >= len(loaded.problem.domains) or not self._may_add_literals:
            return []
        (variable,) = loaded.word([source])
        return [-engine.at_most(variable, low - 1), engine.at_most(variable, high)]

    def check(self, roster: Roster, objective: int, scalars: Sequence[int] = ()) -> Verdict:
        before, self._literals_tried = work(self._engine), 0
        outcome = self._solve(roster, objective, scalars)
        chores = self._literals_tried // _LITERALS_PER_UNIT_OF_WORK
        return Verdict(*outcome, work(self._engine) - before + chores)

    def _solve(
        self, roster: Roster, claimed: int, scalars: Sequence[int]
    ) -> tuple[bool, bool, bool]:
        objective = self._loaded.objective
        target = [] if objective is None else [self._engine.at_most(objective, claimed)]
        rows = self._spelt(roster)
        values = [self.within(number, value, value) for number, value in enumerate(scalars)]
        if any(values) and self._try_at_once([target, *rows, *values]):
            return True, True, True
        if self._try_at_once([target, *rows]):
            return True, True, True
        orders = dict.fromkeys(map(_frozen, (self._kinds, self._groups)))
        for classes in [own for own in orders if any(len(members) > 1 for members in own)]:
            for _ in range(2):
                self._fits_neither_way = False
                rows = self._spelt(self._ordered(roster, classes))
                if self._try_at_once([target, *rows]):
                    return True, True, True
                if self._links_interfere or not (self._has_order and self._fits_neither_way):
                    break
                self._links_interfere = True
        if self._took_shortcut and self._try([target, *rows]):
            return True, True, True
        core = set(self._engine.core())
        # The objective may have terms that the relaxation does not see.
        if target and self._try(rows):
            return True, True, False
        return self._repair([target, *rows], core), False, False

    def _spelt(self, roster: Roster) -> list[list[int]]:
        return list(map(_Row.spelling, self._rows, roster))

    def _try(self, parts: Sequence[Sequence[int]]) -> bool:
        literals = list(chain.from_iterable(parts))
        self._literals_tried += len(literals)
        status = self._engine.solve(literals, conflicts=self._parameters.checking_conflicts)
        return status is Status.SATISFIED

    def _try_at_once(self, parts: Sequence[Sequence[int]]) -> bool:
        """Each assumption wakes the long sums. So many go behind one literal, and give no core."""
        self._took_shortcut = self._may_add_literals and sum(map(len, parts)) >= _MANY_LITERALS
        if not self._took_shortcut:
            return self._try(parts)
        self.retract()
        self._switch = self._engine.new_literal()
        for literal in chain.from_iterable(parts):
            self._engine.add_clause([-self._switch, literal])
            self._literals_tried += _LITERALS_PER_UNIT_OF_WORK
        return self._try([[self._switch]])

    def retract(self) -> None:
        """To be called after a check, once its solution has been read."""
        if self._switch:
            self._engine.add_clause([-self._switch])
            self._switch = 0

    def _ordered(self, roster: Roster, classes: Sequence[Sequence[int]]) -> Roster:
        """The order that a symmetry constraint wants, whatever it compares."""
        ordered = list(roster)
        for members in classes:
            if len(members) < 2:
                continue
            compare = self._comparison(*(self._rows[row] for row in members[:2]))
            words = sorted(sorted(roster[row] for row in members), key=cmp_to_key(compare))  # type: ignore[type-var]
            for row, word in zip(members, words, strict=True):
                ordered[row] = word
        return ordered

    def _comparison(self, first: _Row, second: _Row) -> Callable[[Word, Word], int]:
        """It asks which way round two words fit the first two rows.

        An order passes a limit on to all later rows, which the links may then refuse either way.
        Once that has spoilt a roster, it asks an engine that lacks them.
        """
        engine = self._engine
        if self._links_interfere:
            engine = self._unlinked.engine
            first, second = first.in_engine(self._unlinked), second.in_engine(self._unlinked)

        def compare(a: Word, b: Word) -> int:
            orders = (first.spelling(x) + second.spelling(y) for x, y in ((b, a), (a, b)))
            backwards, forwards = (engine.propagate(own, ()) is not None for own in orders)
            self._fits_neither_way |= not (backwards or forwards)
            return backwards - forwards

        return compare

    @cached_property
    def _unlinked(self) -> LoadedProblem:
        problem, linking = self._loaded.problem, {x for link in self._links for x in link.origins}
        rules = [rule for rule in problem.constraints if rule.origin not in linking]
        return LoadedProblem(problem._replace(constraints=rules), Engine())

    def _repair(self, parts: list[list[int]], core: set[int]) -> bool:
        """Free the last row of each core until the engine can complete the others."""
        end = work(self._engine) + self._parameters.repair_work
        for _ in range(self._parameters.repairs):
            blamed = [part for part in parts if not core.isdisjoint(part)]
            if not blamed or work(self._engine) > end:
                break
            parts.remove(blamed[-1])
            if self._try(parts):
                return True
            core = set(self._engine.core())
        return False

    def known_choices(self, values: Sequence[int]) -> list[list[int]]:
        """For each row, the choices that agree with the solution that has these readings."""

        def choices(row: _Row) -> Iterator[int]:
            for start, end, cells in zip(row.starts, row.starts[1:], row.cells, strict=False):
                fitting: Iterable[int] = range(end - start)
                for (variables, meant), own in cells:
                    if all(map(self._places.__contains__, variables)):
                        places = map(self._places.__getitem__, variables)
                        read = [1 - values[i] if negated else values[i] for i, negated in places]
                        value = read[0] if meant is None else int(meant in read)
                        fitting = [choice for choice in fitting if own[choice] == value]
                yield from (start + choice for choice in fitting)

        return [list(choices(row)) for row in self._rows]

    @cached_property
    def _places(self) -> dict[int, tuple[int, bool]]:
        """Where a variable is among the readings, and whether negated."""
        problem, places = self._loaded.problem, {}
        for place, (variable, literal) in enumerate(zip(*problem.readings, strict=True)):
            if variable:
                places[variable] = place, False
            elif abs(literal) > TRUE:
                subject, values = problem.atoms[abs(literal)]
                if values == ONE and problem.domains[subject].ranges == ((0, 1),):
                    places[subject] = place, literal < 0
        return places


def _frozen(classes: Sequence[Sequence[int]]) -> tuple[tuple[int, ...], ...]:
    return tuple(map(tuple, classes))
