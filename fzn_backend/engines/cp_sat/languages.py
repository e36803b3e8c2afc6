"""Constraints over words: automata, diagrams, tables and sliding sums."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

from decision_diagrams import ValueSet
from fzn_backend.engines.cp_sat.conditions import (
    FALSE,
    AllOf,
    AnyOf,
    Condition,
    Literal,
    Term,
    between,
    difference,
    equals,
    has_value,
    member,
    total,
)
from fzn_backend.engines.cp_sat.formulation import Formulation, checked
from fzn_backend.engines.cp_sat.graphs import Arc, Graph

Ints = Sequence[int]

_LARGEST_LISTED_DOMAIN = 256
_LONGEST_LISTED_WINDOW = 32
_ROWS_PER_CALL = 10_000  # no signal is handled during a call


def accepted(f: Formulation, word: Ints, graph: Graph) -> Condition:
    """A literal for each node that the word reaches. Only a deterministic graph may have costs."""
    reached: dict[int, Condition] = {graph.start: AllOf(())}
    costs: list[Term] = []
    for x, layer in zip(word, graph.layers(f.domains[x] for x in word), strict=True):
        entering = defaultdict(list)
        for arc in layer:
            taken = f.literal(AllOf([reached[arc.source], f.literal(member(x, arc.label))]))
            entering[arc.target].append(taken)
            costs.append((arc.cost, taken))
        reached = {node: f.literal(AnyOf(arcs)) for node, arcs in entering.items()}
    ends = AnyOf([literal for node, literal in reached.items() if node in graph.accepting])
    return AllOf([ends, _pays(graph, costs)])


def post_path(f: Formulation, word: Ints, graph: Graph) -> None:
    """One unit of flow through a deterministic graph, which propagates better than `accepted`."""
    layers = graph.layers(f.domains[x] for x in word)
    if not layers or not layers[0]:
        f.require(accepted(f, word, graph))
        return
    balances: dict[int, list[Term]] = {graph.start: [(-1, f.new_variable(ValueSet([1])))]}
    costs: list[Term] = []
    for x, layer in zip(word, layers, strict=True):
        flows = [(arc, f.new_boolean()) for arc in layer]
        next_balances = defaultdict(list)
        for arc, flow in flows:
            f.require(f.literal(member(x, arc.label)), [flow])
            balances[arc.source].append((1, flow))
            next_balances[arc.target].append((-1, flow))
            costs.append((arc.cost, flow))
        for terms in balances.values():
            f.require(equals(terms, 0))
        f.model.add_exactly_one(f.literals(flow for _, flow in flows))
        _post_supports(f, x, flows)
        balances = next_balances
    f.require(_pays(graph, costs))


def _post_supports(f: Formulation, x: int, flows: Sequence[tuple[Arc, Literal]]) -> None:
    domain = f.domains[x]
    if domain.size > _LARGEST_LISTED_DOMAIN:
        return
    supports: dict[int, list[Literal]] = {value: [] for value in domain}
    for arc, flow in flows:
        for value in arc.label & domain:
            supports[value].append(flow)
    for value, literals in supports.items():
        f.require(AnyOf(literals), [f.literal(has_value(x, value))])


def _pays(graph: Graph, costs: Sequence[Term]) -> Condition:
    if graph.total is None:
        return AllOf(())
    return equals([*(term for term in costs if term[0]), (-1, graph.total)], 0)


def post_automaton(
    f: Formulation,
    word: Ints,
    _: int,
    first: int,
    last: int,
    moves: Ints,
    start: int,
    end: ValueSet,
) -> None:
    width = checked(last) - checked(first) + 1
    transitions = [
        (cell // width + 1, first + cell % width, target)
        for cell, target in enumerate(moves)
        if target != 0
    ]
    if word and transitions and end:
        f.model.add_automaton(f.select(word), start, list(end), transitions)
    elif word or start not in end:
        f.require(FALSE)


def in_table(f: Formulation, word: Ints, cells: Ints) -> Condition:
    return AnyOf(
        [AllOf([*map(f.literal, map(has_value, word, row))]) for row in _rows(f, word, cells)]
    )


def post_table(f: Formulation, word: Ints, cells: Ints) -> None:
    if rows := _rows(f, word, cells):
        table = f.model.add_allowed_assignments(f.select(word), rows[:1]).proto.table
        for start in range(1, len(rows), _ROWS_PER_CALL):
            table.values.extend([*chain.from_iterable(rows[start : start + _ROWS_PER_CALL])])
    else:
        f.require(FALSE)


def _rows(f: Formulation, word: Ints, cells: Ints) -> list[tuple[int, ...]]:
    """The distinct rows that fit the domains, and so are in CP-SAT's range."""
    columns = [cells[i :: len(word)] for i in range(len(word))]
    # A generator, since signals are handled only between steps of Python.
    rows = list(dict.fromkeys(row for row in zip(*columns, strict=True)))
    for i, x in enumerate(word):
        if foreign := {value for value in set(columns[i]) if value not in f.domains[x]}:
            rows = [row for row in rows if row[i] not in foreign]
    return rows


def sliding_sum(f: Formulation, low: int, up: int, window: int, word: Ints) -> Condition:
    starts = range(len(word) - window + 1)
    if window <= _LONGEST_LISTED_WINDOW:
        return AllOf([between(total(word[i : i + window]), low, up) for i in starts])
    sums = [f.new_variable(ValueSet([0]))]
    for x in word:
        terms = total([sums[-1], x])
        sums.append(f.new_variable(f.span(terms)))
        f.require(equals([*terms, (-1, sums[-1])], 0))
    return AllOf([between(difference(sums[i + window], sums[i]), low, up) for i in starts])
