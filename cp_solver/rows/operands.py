"""The variables and literals of some constraints, each as a function of one *base* variable.

A literal is a function of its atom's variable. So is the result of a lookup, a square or a shift of
one variable, however long the chain of them. Only base variables can become layers of a diagram.
"""

from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from functools import cache
from itertools import product
from math import gcd, prod
from operator import add
from typing import Any, NamedTuple

from cp_solver.atoms import Terms
from cp_solver.constraints import Constraint, Linear
from cp_solver.constraints.builder import Builder
from cp_solver.rows.sums import is_equation
from decision_diagrams import Mdd, ValueSet, from_table
from decision_diagrams._conjunction import CONSTANT, Rule, Symbols

MOST_VALUES = 5000
"""Of a base variable, since each is a choice."""
MOST_TUPLES = 30_000
"""That a constraint is evaluated at, to make a table of its meaning."""
_LARGEST_SYMBOL = 2**40
_FEW_VALUES = 64
_DEEPEST_CHAIN = 100

Reading = tuple[int, Symbols]
"""A base variable by its local number, or `CONSTANT`, and what each of its values gives."""


class TooWide(Exception):
    """A variable has too many values, or a number is too large."""


class Extent(NamedTuple):
    least: int
    most: int
    step: int  # which divides all differences


class Lazy(dict[Any, Any]):
    """A dictionary that computes what it lacks, since a hit then costs no call."""

    def __init__(self, compute: Callable[[Any], Any]) -> None:
        self._compute = compute

    def __missing__(self, key: Any) -> Any:
        value = self[key] = self._compute(key)
        return value


class SymbolPool:
    """Equal tuples of symbols are one object, which lives as long as the pool."""

    def __init__(self, spend: Callable[[int], None] = lambda _: None) -> None:
        self.spend = spend
        """Is told the work of making tables."""
        self._interned: dict[Symbols, Symbols] = {}
        self._derived: dict[tuple[int, int, int], Symbols] = {}
        self.extents: dict[int, Extent] = {}
        """By the tuple's identity."""
        self.tables: dict[Hashable, Any] = {}
        self.partial_sums: dict[Hashable, Symbols] = {}
        self.listed = cache(self._list)

    def intern(self, symbols: Symbols) -> Symbols:
        known = self._interned.get(symbols)
        if known is None:
            least, most = min(symbols), max(symbols)
            if max(-least, most) > _LARGEST_SYMBOL:
                raise TooWide
            known = self._interned[symbols] = symbols
            self.extents[id(known)] = Extent(least, most, gcd(*[x - least for x in symbols]))
        return known

    def scaled(self, symbols: Symbols, weight: int) -> Symbols:
        if weight == 1:
            return symbols
        key = id(symbols), weight, 0
        if key not in self._derived:
            self._derived[key] = self.intern(tuple([weight * symbol for symbol in symbols]))
        return self._derived[key]

    def truths(self, symbols: Symbols, members: ValueSet, sign: int) -> Symbols:
        """1 where the symbol is among the members, or for the sign -1 where it is not."""
        key = id(symbols), id(members), sign  # the problem keeps its sets alive
        if key not in self._derived:
            truths = [int((symbol in members) == (sign > 0)) for symbol in symbols]
            self._derived[key] = self.intern(tuple(truths))
        return self._derived[key]

    def added(self, symbols: Symbols, others: Symbols) -> Symbols:
        if (key := (id(symbols), id(others), 2)) not in self._derived:
            self._derived[key] = self.intern(tuple(map(add, symbols, others)))
        return self._derived[key]

    def picked(self, symbols: Symbols, places: tuple[int, ...]) -> Symbols:
        """The conjoiner keeps the places alive."""
        if (key := (id(symbols), id(places), 3)) not in self._derived:
            self._derived[key] = self.intern(tuple(map(symbols.__getitem__, places)))
        return self._derived[key]

    def levelled(self, symbols: Symbols, divisor: int) -> Symbols:
        """Less the first, and divided."""
        if (key := (id(symbols), divisor, 4)) not in self._derived:
            self._derived[key] = self.intern(tuple([(x - symbols[0]) // divisor for x in symbols]))
        return self._derived[key]

    def _list(self, domain: ValueSet, offset: int = 0, step: int = 1) -> Symbols:
        """The values that leave `offset` when divided by `step`."""
        if domain.size > MOST_VALUES * step:
            raise TooWide
        starts = ((low + (offset - low) % step, high) for low, high in domain.ranges)
        values = tuple([x for low, high in starts for x in range(low, high + 1, step)])
        return self.intern(values or (domain.min,))


class Point:
    """An `Assignment` of a few variables and literals."""

    def __init__(self) -> None:
        self.values: dict[int, int] = {}
        self.truths: dict[int, int] = {}

    def value(self, variable: int) -> int:
        return self.values[variable] if variable > 0 else -self.values[-variable]

    def is_true(self, literal: int) -> bool:
        return bool(self.truths[literal])


class Operands:
    """`anchors` are base variables whatever defines them. Reading one may raise `TooWide`."""

    def __init__(
        self,
        problem: Builder,
        pool: SymbolPool,
        constraints: Sequence[Constraint],
        anchors: Container[int],
    ) -> None:
        self._problem = problem
        self.pool = pool
        self.variables: list[int] = []
        """The problem's variable for each local number, or 0 for one that it does not have."""
        self.values: list[Symbols] = []
        self.of_variable = Lazy(self._read_variable)
        self.of_literal = Lazy(self._read_literal)
        self.of_term = Lazy(lambda term: self._weighted(term[0], self.of_variable[term[1]]))
        self.of_literal_term = Lazy(lambda term: self._weighted(term[0], self.of_literal[term[1]]))
        """These four give a `Reading`."""
        self.rules: list[Rule] = []
        """What the definitions that were used demand of base variables."""
        self.used: set[int] = set()
        """The identities of those definitions."""
        self._definitions: dict[int, Any] = {}
        self._equations: dict[int, Linear] = {}
        self._depth = 0
        self._find_definitions(constraints, anchors)

    def new_base(self, variable: int, values: Symbols) -> Reading:
        self.variables.append(variable)
        self.values.append(values)
        return len(self.values) - 1, values

    def resolve_definitions(self) -> None:
        """Afterwards `rules` and `used` are complete."""
        for variable in list(self._definitions):
            try:
                self.of_variable[variable]
            except TooWide:
                continue

    def _find_definitions(self, constraints: Sequence[Constraint], anchors: Container[int]) -> None:
        indicators, atoms = self._problem.indicators, self._problem.atoms
        equations: list[Any] = []
        for constraint in constraints:
            if hasattr(constraint, "shape") and hasattr(constraint, "result"):
                if (result := abs(constraint.result)) not in anchors and result not in indicators:
                    self._definitions.setdefault(result, constraint)
            elif is_equation(constraint):
                equations.append(constraint)
        for equation in equations:
            units = [x for weight, x in equation.terms if abs(weight) == 1 and x not in indicators]
            self._equations.update(dict.fromkeys(units, equation))
            units = [x for x in units if x not in anchors and x not in self._definitions]
            if units and len(equation.terms) <= 2:
                scope = {atoms[abs(literal)].variable for _, literal in equation.literal_terms}
                if len(scope.union(equation.scope())) == 2:
                    self._definitions[max(units)] = equation

    def of_literal_sum(self, terms: Terms) -> list[Reading]:
        """One reading for each base. A long sum has many terms, so this makes no call for each."""
        atoms, of_variable, known = self._problem.atoms, self.of_variable, self.pool.partial_sums
        sums: dict[int, Symbols] = {}
        for weight, literal in terms:
            variable, members = atoms[abs(literal)]
            base, values = of_variable[variable]
            key = id(before := sums.get(base)), id(values), id(members), weight, literal > 0
            if (after := known.get(key)) is None:
                after = self.of_literal_term[weight, literal][1]
                after = known[key] = after if before is None else self.pool.added(before, after)
            sums[base] = after
        return list(sums.items())

    def of_literal_terms(self, weights: Iterable[int], literals: Iterable[int]) -> list[Reading]:
        """The same with one reading for each term."""
        atoms, of_variable, known = self._problem.atoms, self.of_variable, self.pool.partial_sums
        readings, nothing = [], id(None)
        for weight, literal in zip(weights, literals, strict=True):
            variable, members = atoms[abs(literal)]
            base, values = of_variable[variable]
            key = nothing, id(values), id(members), weight, literal > 0
            if (symbols := known.get(key)) is None:
                symbols = known[key] = self.of_literal_term[weight, literal][1]
            readings.append((base, symbols))
        return readings

    def _weighted(self, weight: int, reading: Reading) -> Reading:
        return reading[0], self.pool.scaled(reading[1], weight)

    def _read_literal(self, literal: int) -> Reading:
        variable, members = self._problem.atoms[abs(literal)]
        base, values = self.of_variable[variable]
        return base, self.pool.truths(values, members, 1 if literal > 0 else -1)

    def _read_variable(self, variable: int) -> Reading:
        """A variable that is met again on the way to its own value is a base."""
        if (literal := self._problem.indicators.get(variable)) is not None:
            reading: Reading = self.of_literal[literal]
            return reading
        domain = self._problem.domains[variable]
        if domain.min == domain.max:
            return CONSTANT, self.pool.listed(domain)
        if self._depth < _DEEPEST_CHAIN and (definition := self._definitions.pop(variable, None)):
            self._depth += 1
            try:
                defined = self._defined(variable, definition)
            except TooWide:
                defined = None
            finally:
                self._depth -= 1
            if defined is not None:
                self.used.add(id(definition))
                return defined
        lattice = self._lattice(variable) if domain.size > _FEW_VALUES else (0, 1)
        if variable in self.of_variable:
            known: Reading = self.of_variable[variable]
            return known
        return self.new_base(variable, self.pool.listed(domain, *lattice))

    def _lattice(self, variable: int) -> tuple[int, int]:
        """An offset and a step that all its values have, as a total of minutes does."""
        if (
            self._depth >= _DEEPEST_CHAIN
            or (equation := self._equations.pop(variable, None)) is None
        ):
            return 0, 1
        self._depth += 1
        try:
            readings = self._other_terms(equation, variable)
        except TooWide:
            return 0, 1
        finally:
            self._depth -= 1
        extents = [self.pool.extents[id(symbols)] for _, symbols in readings]
        step = gcd(*[extent.step for extent in extents]) or 1
        sign = sum(weight for weight, x in equation.terms if x == variable)
        offset = sign * (equation.constant - sum(extent.least for extent in extents))
        return (offset % step, step) if abs(sign) == 1 else (0, 1)

    def _other_terms(self, equation: Linear, variable: int) -> list[Reading]:
        readings = [self.of_term[term] for term in equation.terms if term[1] != variable]
        return readings + self.of_literal_sum(equation.literal_terms)

    def _defined(self, variable: int, definition: Any) -> Reading | None:
        """The reading that the definition gives the variable, if it gives one."""
        domain = self._problem.domains[variable]
        if type(definition) is Linear:
            readings = self._other_terms(definition, variable)
            sign = sum(weight for weight, x in definition.terms if x == variable)
            shape: tuple[object, ...] = sign, definition.constant

            def evaluate(values: Sequence[int]) -> int | None:
                return int(sign * (definition.constant - sum(values)))

            if abs(sign) != 1:
                return None
        else:
            arguments, point = definition.arguments(), Point()
            readings = [self.of_variable[argument] for argument in arguments]
            shape = type(definition), definition.shape(), definition.result > 0

            def evaluate(values: Sequence[int]) -> int | None:
                point.values = dict(zip(arguments, values, strict=True))
                result: int | None = definition.evaluate(point)
                return result if result is None or definition.result > 0 else -result

        if variable in self.of_variable:
            return None
        bases, key = self.bases_of(readings)
        if (key := (shape, key, domain)) not in self.pool.tables:
            results = [evaluate(values) for _, values in self.points(readings, bases)]
            results = [x if x is not None and x in domain else None for x in results]
            self.pool.tables[key] = self._tabulated(results, bases)
        symbols, table, is_undefined = self.pool.tables[key]
        if table is not None:
            base, _ = reading = self.new_base(variable, symbols)
            self.add_table(table, [*bases, base])
            return reading
        base = bases[0] if bases else CONSTANT
        if is_undefined is not None:
            self.rules.append(Rule([base], [is_undefined], (0, 0)))
        return base, symbols

    def _tabulated(
        self, results: list[int | None], bases: Sequence[int]
    ) -> tuple[Symbols, Mdd | None, Symbols | None]:
        """For one base, the results and where there is none. For more, their values and a table."""
        reached = sorted({result for result in results if result is not None}) or [0]
        if len(bases) < 2:
            symbols = tuple([reached[0] if result is None else result for result in results])
            gaps = tuple([int(result is None) for result in results])
            return self.pool.intern(symbols), None, self.pool.intern(gaps) if any(gaps) else None
        rows = zip(product(*map(self.values.__getitem__, bases)), results, strict=True)
        cells = [cell for row, result in rows if result is not None for cell in (*row, result)]
        domains = [*(ValueSet(self.values[base]) for base in bases), ValueSet(reached)]
        return self.pool.intern(tuple(reached)), from_table(cells, domains), None

    def add_table(self, table: Mdd, bases: Sequence[int]) -> None:
        self.rules.append(Rule(bases, [self.values[base] for base in bases], table._native))

    def bases_of(self, readings: Sequence[Reading]) -> tuple[list[int], Hashable]:
        """The distinct bases, and a key for how the readings depend on them."""
        bases = [base for base in dict(readings) if base != CONSTANT]
        if prod(len(self.values[base]) for base in bases) > MOST_TUPLES:
            raise TooWide
        places = {base: place for place, base in enumerate([*bases, CONSTANT])}
        key = [(places[base], id(symbols)) for base, symbols in readings]
        return bases, (*key, *[id(self.values[base]) for base in bases])

    def points(
        self, readings: Sequence[Reading], bases: Sequence[int]
    ) -> list[tuple[tuple[int, ...], list[int]]]:
        """For each assignment of the bases, in order: its values, and what the readings give."""
        places = {base: place for place, base in enumerate([*bases, CONSTANT])}
        located = [(places[base], symbols) for base, symbols in readings]
        alphabets = [self.values[base] for base in bases]
        self.pool.spend(prod(map(len, alphabets)) * (1 + len(readings)) // 2)
        numbers = product(*[range(len(values)) for values in alphabets], [0])
        return [
            (word, [symbols[chosen[place]] for place, symbols in located])
            for word, chosen in zip(product(*alphabets), numbers, strict=True)
        ]
