"""The rules of one row as a diagram with costs, and resources for the sums that are too wide."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence, Set
from itertools import accumulate
from math import gcd
from typing import NamedTuple

from cp_solver.parameters import Parameters
from cp_solver.rows.layers import Layers
from cp_solver.rows.operands import Reading, SymbolPool
from cp_solver.rows.ordering import Orders, is_word, readable
from cp_solver.rows.rules import Block
from decision_diagrams import MAX_VALUE, DiagramTooLarge, Mdd
from decision_diagrams._conjunction import CONSTANT, Conjoiner, Conjunction, Rule, Symbols

# A sum is a resource if it spans more than the first of these shares of its row. If the diagram is
# still too large, the next share is tried, which then also leaves out wider rules of other kinds.
_WIDE_SHARES: tuple[float, ...] = (0.5, 0.24, 0.1, 0.0)
_CLEARLY_SMALLER = 2
_STEP_GROWTH = 5
_MOST_RESOURCES = 400
_STEPS_PER_WORK = 4

LayerTerms = tuple[tuple[int, Symbols], ...]
"""Layers, each with a number for each of its values. A layer may come several times."""


class Resource(NamedTuple):
    uses: LayerTerms
    low: int
    high: int


class CompiledRow(NamedTuple):
    mdd: Mdd
    bases: Sequence[int]  # of the block, by layer
    read: Callable[[Reading], Reading]  # a kept base, as a function of one of those
    cells: Sequence[int]  # the bases that the layers decide, in order
    prices: LayerTerms
    resources: tuple[Resource, ...]
    unmerged: int  # rules that were left out, as they would make the diagram too large


class _Draft(NamedTuple):
    """A row's diagram in one order, before any wide sum is unrolled."""

    base: Conjunction
    wide: list[Rule]
    unmerged: int

    @property
    def size(self) -> int:
        return self.base.mdd.edge_count * (1 + len(self.wide)) * (1 + self.unmerged)


class RowCompiler:
    """It remembers its work, so alike rows cost little and get the same `Mdd`."""

    def __init__(self, parameters: Parameters, rows: int, allowance: int | None) -> None:
        """Past so much work, it raises `OutOfSteps`."""
        self.pool = SymbolPool(self.spend)
        self.conjoiner = Conjoiner(None if allowance is None else allowance * _STEPS_PER_WORK)
        self._unroller = Conjoiner()  # its work has limits of its own, and is no bad sign
        self._twins: dict[Mdd, Mdd] = {}
        self._by_size: defaultdict[tuple[int, int, int], list[Mdd]] = defaultdict(list)
        self._parameters = parameters
        self._most_edges = min(parameters.unrolled_edges, parameters.all_unrolled_edges // rows)
        self._shares = _WIDE_SHARES  # a share that has failed is not tried on later rows
        self._growths: dict[float, float] = {}  # by a sum's states, if unrolling one was too much
        self._way, self._fair_size = 0, parameters.fair_row_size
        self._steps = max(1, parameters.row_steps // _STEP_GROWTH**2)

    def spend(self, work: int) -> None:
        self.conjoiner.spend(work * _STEPS_PER_WORK)

    def compile(
        self, block: Block, kept: Set[int], anchors: Set[int], days: Sequence[int], *, fuses: bool
    ) -> CompiledRow | None:
        """The layers decide the kept bases and those that resources read. None if too large.

        The anchors are kept. `Orders` says what they and the `days` are for.
        """
        orders = Orders(block, anchors, days)

        def draft(way: int, steps: int) -> _Draft | None:
            return self._draft(block, orders[way], kept, anchors, steps, fuses=fuses)

        while self._shares and (chosen := self._chosen(orders.ways, draft)) is None:
            self._shares = self._shares[1:]
        if not self._shares or chosen is None:
            return None
        base, wide, unmerged = chosen
        fused = Layers(block.operands, base)
        needed = set(map(fused.base_of, kept))
        result, wide = self._unrolled(block, fused.conjunction, needed, fused.sums(wide))
        layers = {variable: layer for layer, variable in enumerate(result.variables)}
        prices = [(layer, own) for layer, own in enumerate(result.prices) if any(own)]
        return CompiledRow(
            self._interned(result.mdd),
            result.variables,
            fused.read,
            [x for x in base.variables if fused.base_of(x) in layers],
            tuple([(layer, self.pool.intern(own)) for layer, own in prices]),
            tuple([_resource(rule, layers) for rule in wide]),
            unmerged,
        )

    def _chosen(
        self, ways: Sequence[int], draft: Callable[[int, int], _Draft | None]
    ) -> _Draft | None:
        """The spans of the rules only hint at the size of a diagram, so the orders have a race.

        The winner serves the later rows too, until one of them comes out far larger.
        """
        most_steps = self._parameters.row_steps
        if len(ways) == 1:
            return draft(0, most_steps)
        best = draft(self._way, self._steps)
        if best is not None and best.size <= self._fair_size:
            return best
        rivals = [way for way in ways if way != self._way and (way or self._way in ways)]
        while True:
            for way in rivals:
                own = draft(way, self._steps)
                if own is not None and (best is None or _CLEARLY_SMALLER * own.size < best.size):
                    best, self._way = own, way
            if best is not None:
                self._fair_size = max(self._fair_size, _CLEARLY_SMALLER**2 * best.size)
            if best is not None or self._steps >= most_steps:
                return best
            self._steps, rivals = min(_STEP_GROWTH * self._steps, most_steps), list(ways)

    def _draft(
        self,
        block: Block,
        order: Sequence[int],
        kept: Set[int],
        anchors: Set[int],
        steps: int,
        *,
        fuses: bool,
    ) -> _Draft | None:
        rules, span, share = readable(block.rules, order), _Spans(order, anchors), self._shares[0]
        wide = [rule for rule in block.sums if span(rule) > share]
        if len(wide) > 2 * _MOST_RESOURCES:  # each has two limits
            return None
        narrow = [rule for rule in block.sums if span(rule) <= share]
        if share != _WIDE_SHARES[0]:
            rules = [rule for rule in rules if is_word(rule) or span(rule) <= 2 * share]
        try:
            base = self.conjoiner.conjoin(
                block.operands.values,
                [*rules, *narrow, *block.prices],
                order,
                _layers(kept, wide),
                self._parameters.row_steps,
                kept if fuses else None,
                steps,
            )
        except DiagramTooLarge:
            return None
        return _Draft(base, wide, len(block.rules) - len(rules))

    def _interned(self, mdd: Mdd) -> Mdd:
        """Rows may come to one diagram from rules that were simplified in different ways."""
        if mdd not in self._twins:
            alike = self._by_size[mdd.arity, mdd.node_count, mdd.edge_count]
            self._twins[mdd] = next((other for other in alike if _are_equal(mdd, other)), mdd)
            if self._twins[mdd] is mdd:
                alike.append(mdd)
        return self._twins[mdd]

    def _unrolled(
        self, block: Block, base: Conjunction, kept: Set[int], sums: Sequence[Rule]
    ) -> tuple[Conjunction, list[Rule]]:
        """Merge the wide sums too, the cheapest first, while the diagram stays small."""
        most_edges, values = self._most_edges, block.operands.values
        if 2 * base.mdd.edge_count > most_edges:
            return base, list(sums)
        pending = sorted(sums, key=self._states, reverse=True)
        while pending and not base.mdd.is_empty:
            states = self._states(pending[-1])
            if base.mdd.edge_count * self._growths.get(states, 1 + states / 3) > most_edges:
                break
            word = Rule(base.variables, [values[x] for x in base.variables], base.mdd._native, 1)
            pairs = zip(base.variables, base.prices, strict=True)
            rules = [word, pending[-1], *(Rule([x], [own], None) for x, own in pairs if own)]
            try:
                wider = self._unroller.conjoin(
                    values, rules, base.variables, _layers(kept, pending[:-1]), 20 * most_edges
                )
            except DiagramTooLarge:
                break
            if wider.mdd.edge_count > most_edges:
                self._growths[states] = wider.mdd.edge_count / base.mdd.edge_count
                break
            base = wider
            pending.pop()
        return base, pending

    def _states(self, rule: Rule) -> float:
        """About how many partial sums a diagram would have to tell apart."""
        extents = [self.pool.extents[id(symbols)] for symbols in rule.symbols]
        least, most = (sum(extent[side] for extent in extents) for side in (0, 1))
        low, high = _limits(rule)
        states = min(most, high) - least, most - max(least, low)
        return min(states) / (gcd(*(extent.step for extent in extents)) or 1)


class _Spans:
    """The share of the anchors that lie between a rule's first variable and its last."""

    def __init__(self, order: Sequence[int], anchors: Set[int]) -> None:
        passed = accumulate(variable in anchors for variable in order)
        self._places = dict(zip(order, passed, strict=True))
        self._length = max(1, len(anchors))

    def __call__(self, rule: Rule) -> float:
        places = [self._places[variable] for variable in set(rule.variables) - {CONSTANT}]
        return (max(places) - min(places)) / self._length if places else 0


def _are_equal(first: Mdd, second: Mdd) -> bool:
    a, b = first._native, second._native
    return (
        (a.node_starts, a.label_starts) == (b.node_starts, b.label_starts)
        and a.labels() == b.labels()
        and all(a.edges(layer) == b.edges(layer) for layer in range(a.arity))
    )


def _layers(kept: Set[int], resources: Iterable[Rule]) -> set[int]:
    return set(kept).union(*(rule.variables for rule in resources))


def _limits(rule: Rule) -> tuple[int, int]:
    assert type(rule.language) is tuple
    return rule.language[0], rule.language[1]


def _resource(rule: Rule, layers: dict[int, int]) -> Resource:
    readings = list(zip(rule.variables, rule.symbols, strict=True))
    fixed = sum([symbols[0] for variable, symbols in readings if variable == CONSTANT])
    uses = [(layers[variable], symbols) for variable, symbols in readings if variable != CONSTANT]
    low, high = (max(-MAX_VALUE, min(limit - fixed, MAX_VALUE)) for limit in _limits(rule))
    return Resource(tuple(uses), low, high)
