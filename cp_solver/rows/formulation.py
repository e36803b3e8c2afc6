"""The relaxation as plain data: groups of alike rows, links and scalars.

`kernel/relaxation/relaxation.h` writes out the program that these stand for.
"""

from collections import defaultdict
from collections.abc import Sequence, Set
from contextlib import suppress
from itertools import count
from math import gcd, prod
from operator import itemgetter
from typing import NamedTuple

from cp_solver import _kernel
from cp_solver.atoms import BOOLEAN, ONE
from cp_solver.constraints import NO_ORIGIN
from cp_solver.rows.compiling import CompiledRow, LayerTerms, Resource
from cp_solver.rows.costs import Points
from cp_solver.rows.finding import NO_ROW, Finder
from cp_solver.rows.linking import Link
from cp_solver.rows.operands import Reading, TooWide
from cp_solver.rows.parts import Parts
from cp_solver.rows.rules import Block
from cp_solver.rows.sums import Sum, without_names
from decision_diagrams import Mdd
from decision_diagrams._conjunction import CONSTANT, Symbols

_EDGE_SHARE = 0.15

_Entry = tuple[int, int, Symbols]
"""A link, a layer, and what each of the layer's values adds to the link."""


class Group(NamedTuple):
    """Rows that the relaxation cannot tell apart."""

    mdd: Mdd
    values: tuple[Symbols, ...]  # by layer
    prices: LayerTerms
    resources: tuple[Resource, ...]
    entries: tuple[_Entry, ...]
    rows: Sequence[Sequence[int]] = ()  # the variables of each; 0 for one that is only the row's
    cells: LayerTerms = ()  # for each of a row's variables, its value by the values of one layer


class LinkCost(NamedTuple):
    points: Points
    reach: tuple[int, int]
    origins: tuple[int, ...]


class Scalar(NamedTuple):
    """A variable or a literal outside the rows."""

    low: int
    high: int
    cost: int
    entries: list[tuple[int, int]]  # a link, and the weight in it
    source: int = 0  # the variable, or a literal with a minus sign


class Formulation(NamedTuple):
    """The problem's objective is at least `offset + divisor * ` the relaxation's."""

    groups: Sequence[Group]
    links: Sequence[LinkCost]
    scalars: Sequence[Scalar]
    constant: int
    divisor: int
    offset: int

    @property
    def is_refuted(self) -> bool:
        """Whether a row or a link allows nothing, so that there is no relaxation to solve."""
        return any(g.mdd.is_empty for g in self.groups) or not all(x.points for x in self.links)

    def relaxation(self) -> _kernel.Relaxation:
        """Raises `OverflowError` if the numbers are too large."""
        ends = [
            x for link in self.links for point in (link.points[0], link.points[-1]) for x in point
        ]
        if max(map(abs, [self.constant, *ends, *(x for s in self.scalars for x in s[:3])])) > 2**50:
            raise OverflowError
        return _kernel.Relaxation.of(
            [
                (g.mdd._native, g.values, len(g.rows), g.prices, g.entries, g.resources)
                for g in self.groups
            ],
            [
                (points, points[0][0] <= low, points[-1][0] >= high)
                for points, (low, high), _ in self.links
            ],
            [scalar[:4] for scalar in self.scalars],
            self.constant,
        )


def take_divisor(parts: Parts) -> tuple[int, int]:
    """Take the constant and the common divisor out of the objective, and return both."""
    shares = [*parts.objectives, parts.shared_objective]
    tables = [table for share in shares for table in (share.variables, share.literals)]
    divisor = gcd(*(weight for table in tables for weight in table.values())) or 1
    for table in tables:
        table.update({key: weight // divisor for key, weight in table.items()})
    offset, parts.shared_objective.constant = parts.shared_objective.constant, 0
    return divisor, offset


def _bases(block: Block, variables: Set[int]) -> set[int]:
    bases = set()
    for variable in variables:
        with suppress(TooWide):
            bases.add(block.operands.of_variable[variable][0])
    return bases - {CONSTANT}


def _is_read(cells: Set[int], linked: Set[int]) -> bool:
    """Not just at its edge, as counters are whose first element is the first day's flag."""
    return _EDGE_SHARE * len(cells) < len(cells & linked)


class Formulator:
    """Compiles the rows, each over the variables that links read and the model's other cells."""

    def __init__(self, parts: Parts, links: Sequence[Link], finder: Finder, *, fuses: bool) -> None:
        self._fuses = fuses
        self._parts = parts
        self._links = links
        self._terms: list[tuple[list[int], list[int]]] = [([], []) for _ in parts.constraints]
        """By row, for variables and for literals: a link, a weight and a key, again and again."""
        self._shifts = [0] * len(links)
        self._scalars: dict[int, Scalar] = {}
        self._constant = parts.shared_objective.constant
        self.merged_rules = 0
        linked: set[int] = set()
        for number, link in enumerate(links):
            linked |= parts.variables_of(link.total)
            self._share_out(link.total, number)
        self._add_scalars(parts.shared_objective, None)
        # A word or an array is kept whole if links read it.
        cells = [set(own) - {0} for own in (*finder.words, *(own for _, own in finder.arrays))]
        self._anchors = set().union(*(own for own in cells if not linked or _is_read(own, linked)))
        grids = [(shape, own) for shape, own in finder.arrays if len(shape) > 1]
        grids = [grid for grid in grids if self._anchors.issuperset(filter(None, grid[1]))] or grids
        self._grids = [(shape, dict(zip(own, count(), strict=False))) for shape, own in grids]
        self._cells: list[list[int]] = [[] for _ in parts.constraints]
        # A lone table that is kept has its days in order as it is declared.
        if sum(len(shape) - 1 for shape, _ in grids) > 1 or not self._anchors:
            for variable in set().union(*(own for _, own in grids)):
                if parts.row_of[variable] != NO_ROW:
                    self._cells[parts.row_of[variable]].append(variable)
        self._members: list[list[int]] = [[] for _ in parts.constraints]
        for variable in sorted(linked | self._anchors | parts.sort_keys):
            if parts.row_of[variable] != NO_ROW:
                self._members[parts.row_of[variable]].append(variable)

    def formulate(self, divisor: int, offset: int) -> Formulation | None:
        """None if some row is too large."""
        alike: defaultdict[Group, list[Sequence[int]]] = defaultdict(list)
        alphabets: dict[tuple[Symbols, ...], tuple[Symbols, ...]] = {}
        for row in range(len(self._members)):
            block, readings, compiled = self._compile(row)
            if compiled is None:
                return None
            self._constant += block.constant
            values = tuple([block.operands.values[base] for base in compiled.bases])
            layers = {base: layer for layer, base in enumerate(compiled.bases)}
            terms = [(link, compiled.read(reading)) for link, reading in readings]
            entries = tuple([(link, layers[base], own) for link, (base, own) in terms])
            cells = [compiled.read((x, block.operands.values[x])) for x in compiled.cells]
            values = alphabets.setdefault(values, values)
            group = Group(compiled.mdd, values, compiled.prices, compiled.resources, entries)
            group = group._replace(cells=tuple([(layers[base], own) for base, own in cells]))
            alike[group].append([block.operands.variables[base] for base in compiled.cells])
        links = [
            LinkCost(
                tuple([(x - shift, y) for x, y in points]), (low - shift, high - shift), origins
            )
            for (_, points, (low, high), origins), shift in zip(
                self._links, self._shifts, strict=True
            )
        ]
        groups = [group._replace(rows=rows) for group, rows in alike.items()]
        scalars = [scalar for scalar in self._scalars.values() if scalar.entries]
        for low, high, cost, linked, _ in self._scalars.values():
            self._constant += 0 if linked else min(cost * low, cost * high)
        return Formulation(groups, links, scalars, self._constant, divisor, offset)

    def _compile(self, row: int) -> tuple[Block, list[tuple[int, Reading]], CompiledRow | None]:
        parts, members = self._parts, set(self._members[row])
        constraints = parts.simple_constraints(row)
        self.merged_rules += len(constraints)
        objective = parts.objectives[row]

        def is_read(variable: int) -> bool:
            return variable in members or variable in parts.with_atoms

        simpler = without_names(
            constraints,
            objective,
            parts.problem.domains,
            lambda x: not is_read(x),
        )
        block = Block(
            parts.problem, parts.compiler.pool, simpler, objective, self._anchors, is_read
        )
        parts.left_out += [(constraint.origin, reason) for constraint, reason in block.left_out]
        readings = self._read_links(row, block)
        kept = {base for _, (base, _) in readings}
        kept |= _bases(block, members & parts.sort_keys)
        anchors = _bases(block, members & self._anchors)
        # A row with no layer still has a least cost, which a layer with one value can carry.
        kept = (kept | anchors) or {block.operands.new_base(0, parts.compiler.pool.intern((0,)))[0]}
        days = [x for x in self._by_day(self._cells[row]) if x in block.operands.of_variable]
        days = [block.operands.of_variable[variable][0] for variable in days]
        compiled = parts.compiler.compile(block, kept, anchors or kept, days, fuses=self._fuses)
        if compiled is not None and compiled.unmerged:
            parts.left_out += [
                (NO_ORIGIN, "would make a row's diagram too large")
            ] * compiled.unmerged
        return block, readings, compiled

    def _by_day(self, cells: Sequence[int]) -> list[int]:
        """The row's cells of the model's arrays, by their place along the row's longest axis."""
        times: dict[int, float] = {}
        for shape, places in self._grids if cells else ():
            own = [(places[x], x) for x in cells if x in places]
            axes = [(prod(shape[axis + 1 :]), length) for axis, length in enumerate(shape)]
            stride, length = max(axes, key=lambda a: len({i // a[0] % a[1] for i, _ in own}))
            times |= {x: (place // stride % length + 1) / length for place, x in own}
        return sorted(times, key=lambda x: (times[x], x))

    def _share_out(self, total: Sum, link: int) -> None:
        parts, outside, terms = self._parts, Sum(), self._terms
        row_of = parts.row_of
        for kind, weights, bases, rest in (
            (0, total.variables, parts.under, outside.variables),
            (1, total.literals, parts.tested, outside.literals),
        ):
            for key, weight in weights.items():
                if (row := row_of[bases[key]]) == NO_ROW:
                    rest[key] = weight
                else:
                    terms[row][kind].extend((link, weight, key))
        if outside:
            self._add_scalars(outside, link)

    def _read_links(self, row: int, block: Block) -> list[tuple[int, Reading]]:
        """A variable that is too wide for a layer counts as a scalar, free within its bounds."""
        operands, (variables, literals) = block.operands, self._terms[row]
        readings: list[tuple[int, Reading]] = []
        with suppress(TooWide):
            own = operands.of_literal_terms(literals[1::3], literals[2::3])
            readings, literals = list(zip(literals[::3], own, strict=True)), []
        for flat, read in ((variables, operands.of_term), (literals, operands.of_literal_term)):
            for link, weight, key in zip(flat[::3], flat[1::3], flat[2::3], strict=True):
                try:
                    readings.append((link, read[weight, key]))
                except TooWide:
                    term = [(weight, key)]
                    self._add_scalars(Sum(term) if flat is variables else Sum((), term), link)
        for link, (base, symbols) in readings:
            if base == CONSTANT:
                self._shifts[link] += symbols[0]
        return sorted([pair for pair in readings if pair[1][0] != CONSTANT], key=itemgetter(0))

    def _add_scalars(self, share: Sum, link: int | None) -> None:
        """To a link or the objective. A literal is freed from its variable, if that is wider."""
        problem = self._parts.problem
        flags = Sum(
            (),
            [
                (w, problem.indicators[x])
                for x, w in share.variables.items()
                if x in problem.indicators
            ],
        )
        flags.add(Sum((), [(weight, x) for x, weight in share.literals.items()]), 1)
        terms = [
            (x, weight) for x, weight in share.variables.items() if x not in problem.indicators
        ]
        for literal, weight in flags.literals.items():
            variable, values = problem.atoms[literal]
            domain = problem.domains[variable]
            if domain.min == domain.max:
                flags.constant += weight * (domain.min in values)
            else:
                terms.append(
                    (variable if values is ONE and domain is BOOLEAN else -literal, weight)
                )
        for key, weight in [*terms, (0, flags.constant)]:  # the variable 0 is always 1
            if not weight:
                continue
            domain = problem.domains[key] if key >= 0 else BOOLEAN
            if domain.min == domain.max:
                if link is None:
                    self._constant += weight * domain.min
                else:
                    self._shifts[link] += weight * domain.min
                continue
            scalar = self._scalars.setdefault(key, Scalar(domain.min, domain.max, 0, [], key))
            if link is None:
                self._scalars[key] = scalar._replace(cost=scalar.cost + weight)
            else:
                scalar.entries.append((link, weight))
