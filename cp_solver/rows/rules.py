"""What the constraints of one block mean, as rules over its base variables."""

from collections import Counter
from collections.abc import Callable, Container, Sequence
from operator import itemgetter

from cp_solver.atoms import TRUE
from cp_solver.constraints import Clause, Constraint, Diagram, Linear
from cp_solver.constraints.builder import Builder
from cp_solver.rows.operands import Operands, Point, Reading, SymbolPool, TooWide
from cp_solver.rows.sums import Sum
from decision_diagrams import MAX_VALUE, Mdd, ValueSet, from_table
from decision_diagrams._conjunction import CONSTANT, Rule, Symbols

_AT_LEAST_ONE = (1, MAX_VALUE)
_LARGEST_CONSTANT = 2**50
_MOST_STEPS_PER_LAYER = 100_000


class Block:
    """Some constraints and their part of the objective.

    `anchors` are base variables in any case. `is_read` says whether a link or an atom reads one.
    """

    def __init__(
        self,
        problem: Builder,
        pool: SymbolPool,
        constraints: Sequence[Constraint],
        objective: Sum,
        anchors: Container[int],
        is_read: Callable[[int], bool],
    ) -> None:
        self._problem = problem
        self._pool = pool
        self.operands = operands = Operands(problem, pool, constraints, anchors)
        self.rules: list[Rule] = []
        """Clauses, words and tables."""
        self.sums: list[Rule] = []
        """The rules that allow one range of totals, and so could be resources."""
        self._bans: dict[int, tuple[Symbols, int]] = {}  # by base: a sum, and its only total
        self.prices: list[Rule] = []
        self.constant = objective.constant
        self.left_out: list[tuple[Constraint, str]] = []
        self._priced = dict(objective.variables)
        self._free_costs = self._find_free_costs(constraints, is_read)
        operands.resolve_definitions()
        for constraint in constraints:
            if id(constraint) not in operands.used:
                try:
                    self._add(constraint)
                except TooWide:
                    self.left_out.append((constraint, "has too many values"))
        self._add_prices(objective)
        self.rules += operands.rules
        self.rules += [Rule([x], [own], (least, least)) for x, (own, least) in self._bans.items()]

    def _find_free_costs(
        self, constraints: Sequence[Constraint], is_read: Callable[[int], bool]
    ) -> set[int]:
        """The costs of diagrams that nothing but the objective reads or limits."""
        diagrams = [c for c in constraints if type(c) is Diagram and c.cost is not None]
        if not diagrams:
            return set()
        uses = Counter(variable for c in constraints for variable in c.scope())
        return {
            cost
            for mdd, _, cost, *_ in diagrams
            if cost is not None and uses[cost] == 1 and not is_read(cost) and not mdd.is_empty
            if not ValueSet.interval(*mdd.cost_range()) - self._problem.domains[cost]
        }

    def _add(self, constraint: Constraint) -> None:
        operands = self.operands
        if type(constraint) is Clause:
            readings = list(map(operands.of_literal.__getitem__, constraint.literals))
            self.rules.append(_rule(readings, _AT_LEAST_ONE))
        elif type(constraint) is Linear:
            self._add_linear(constraint)
        elif type(constraint) is Diagram:
            self._add_diagram(constraint)
        else:
            self._add_table(constraint)

    def _add_linear(self, linear: Linear) -> None:
        operands, (terms, literal_terms, relation, constant, condition, _) = self.operands, linear
        readings = list(map(operands.of_term.__getitem__, terms))
        readings += operands.of_literal_sum(literal_terms)
        extents = list(map(self._pool.extents.__getitem__, map(id, map(itemgetter(1), readings))))
        least, most = sum(map(itemgetter(0), extents)), sum(map(itemgetter(1), extents))
        if max(-least, most, abs(constant)) > _LARGEST_CONSTANT:
            raise TooWide
        if relation == "!=":
            # A false condition lifts the sum clear of the constant.
            lift = operands.of_literal_term[abs(constant - least) + 1, -condition]
            totals = (-MAX_VALUE, constant - 1, constant + 1, MAX_VALUE)
            self.rules.append(_rule([*readings, lift], totals))
            return
        low = constant if relation != "<=" and least < constant else -MAX_VALUE
        high = constant if relation != ">=" and most > constant else MAX_VALUE
        if condition == TRUE and (high == least or low == most):
            self._ban(readings, 1 if high == least else -1)
            return
        if condition == TRUE:
            self._add_sum(readings, low, high)
            return
        # A false condition makes up all that the sum could lack, on each side.
        self._add_sum([*readings, operands.of_literal_term[constant - least, -condition]], low)
        self._add_sum([*readings, operands.of_literal_term[constant - most, -condition]], high=high)

    def _ban(self, readings: Sequence[Reading], sign: int) -> None:
        """A sum that must be at its extreme, such as "no nights", only rules out values."""
        pool, bans = self._pool, self._bans
        for base, symbols in readings:
            own = pool.scaled(symbols, sign)
            least = pool.extents[id(own)].least
            if (known := bans.get(base)) is not None:
                own, least = pool.added(known[0], own), known[1] + least
            bans[base] = own, least

    def _add_sum(
        self, readings: list[Reading], low: int = -MAX_VALUE, high: int = MAX_VALUE
    ) -> None:
        if (low, high) != (-MAX_VALUE, MAX_VALUE):
            self.sums.append(_rule(readings, (low, high)))

    def _add_diagram(self, diagram: Diagram) -> None:
        readings = list(map(self.operands.of_variable.__getitem__, diagram.variables))
        weight = 0
        if diagram.cost in self._free_costs:
            weight = self._priced.pop(diagram.cost, 0)
            if abs(weight) > _LARGEST_CONSTANT:
                raise OverflowError
        elif diagram.cost is not None and not diagram.mdd.is_empty:
            self._add_steps(diagram.mdd, readings, self.operands.of_term[-1, diagram.cost])
            return
        self.rules.append(_rule(readings, diagram.mdd._native, weight))

    def _add_steps(self, mdd: Mdd, readings: Sequence[Reading], minus_total: Reading) -> None:
        """A variable for the node and the cost at each layer makes the total a sum like any."""
        operands, pool = self.operands, self._pool
        if (key := ("steps", mdd)) not in pool.tables:
            pool.tables[key] = [_step_table(layer, pool) for layer in mdd.layers]
        node: Reading = CONSTANT, pool.intern((0,))
        costs = [minus_total]
        for reading, (table, targets, amounts) in zip(readings, pool.tables[key], strict=True):
            onward, cost = operands.new_base(0, targets), operands.new_base(0, amounts)
            self.rules.append(_rule([node, reading, onward, cost], table._native))
            node = onward
            costs.append(cost)
        self._add_sum(costs, 0, 0)

    def _add_table(self, constraint: Constraint) -> None:
        """Any constraint with a small scope is a table of its meaning."""
        operands, point = self.operands, Point()
        variables, literals = constraint.scope(), constraint.literal_scope()
        readings = [operands.of_variable[variable] for variable in variables]
        readings += [operands.of_literal[literal] for literal in literals]
        bases, _ = operands.bases_of(readings)
        cells: list[int] = []
        for word, values in operands.points(readings, bases):
            point.values = dict(zip(variables, values, strict=False))
            point.truths = dict(zip(literals, values[len(variables) :], strict=True))
            if constraint.holds(point):
                cells += (0, *word)  # the filler keeps a table without variables apart from none
        domains = [ValueSet([0]), *(ValueSet(operands.values[base]) for base in bases)]
        filler = CONSTANT, self._pool.intern((0,))
        readings = [filler, *((base, operands.values[base]) for base in bases)]
        self.rules.append(_rule(readings, from_table(cells, domains)._native))

    def _add_prices(self, objective: Sum) -> None:
        """A term that cannot be read counts with the least that it could be."""
        operands = self.operands
        for weights, read in (
            (self._priced, operands.of_term),
            (objective.literals, operands.of_literal_term),
        ):
            for key, weight in weights.items():
                try:
                    base, prices = read[weight, key]
                except TooWide:
                    term = (
                        Sum([(weight, key)])
                        if weights is self._priced
                        else Sum((), [(weight, key)])
                    )
                    base, prices = CONSTANT, term.reach(self._problem.domains)
                if base == CONSTANT:
                    self.constant += prices[0]
                else:
                    self.prices.append(Rule([base], [prices], None))


def _rule(readings: Sequence[Reading], language: object, weight: int = 0) -> Rule:
    variables, symbols = zip(*readings, strict=True) if readings else ((), ())
    return tuple.__new__(Rule, (variables, symbols, language, weight))  # at half the usual cost


def _step_table(layer: Sequence[tuple[int, int, ValueSet, int]], pool: SymbolPool) -> object:
    if sum(label.size for _, _, label, _ in layer) > _MOST_STEPS_PER_LAYER:
        raise TooWide
    rows = [(source, x, target, cost) for source, target, label, cost in layer for x in label]
    columns = [ValueSet(column) for column in zip(*rows, strict=True)]
    table = from_table([cell for row in rows for cell in row], columns)
    return table, pool.listed(columns[2]), pool.listed(columns[3])
