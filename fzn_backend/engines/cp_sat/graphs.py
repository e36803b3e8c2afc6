"""Automata and diagrams as graphs in which a word spells a path."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from decision_diagrams import ValueSet

Ints = Sequence[int]
Sets = Sequence[ValueSet]


class Arc(NamedTuple):
    source: int
    label: ValueSet
    target: int
    cost: int


class Graph(NamedTuple):
    arcs_from: Mapping[int, Sequence[Arc]]
    start: int
    accepting: ValueSet
    total: int | None = None  # the variable that equals the path's cost

    def layers(self, domains: Iterable[ValueSet]) -> list[list[Arc]]:
        """For each position of a word within the domains, the arcs of accepting paths."""
        layers = []
        reached = {self.start}
        for domain in domains:
            arcs = (arc for node in sorted(reached) for arc in self.arcs_from.get(node, ()))
            layers.append([arc for arc in arcs if arc.label & domain])
            reached = {arc.target for arc in layers[-1]}
        alive = {node for node in reached if node in self.accepting}
        for layer in reversed(layers):
            layer[:] = [arc for arc in layer if arc.target in alive]
            alive = {arc.source for arc in layer}
        return layers


def dfa(_states: int, first: int, last: int, moves: Ints, start: int, final: ValueSet) -> Graph:
    steps = ((cell, target, 0) for cell, target in enumerate(moves))
    return Graph(_transitions(first, last, steps), start, final)


def nfa(_states: int, first: int, last: int, moves: Sets, start: int, final: ValueSet) -> Graph:
    steps = ((cell, target, 0) for cell, targets in enumerate(moves) for target in targets)
    return Graph(_transitions(first, last, steps), start, final)


def cost_dfa(
    _states: int, symbols: int, moves: Ints, start: int, final: ValueSet, costs: Ints, total: int
) -> Graph:
    steps = zip(range(len(moves)), moves, costs, strict=True)
    return Graph(_transitions(1, symbols, steps), start, final, total)


def mdd(levels: Ints, sources: Ints, labels: Sets, targets: Ints) -> Graph:
    return cost_mdd(levels, sources, labels, [0] * len(sources), targets, None)


def cost_mdd(
    _levels: Ints, sources: Ints, labels: Sets, costs: Ints, targets: Ints, total: int | None
) -> Graph:
    arcs_from = defaultdict(list)
    for arc in map(Arc, sources, labels, targets, costs):
        arcs_from[arc.source].append(arc)
    return Graph(arcs_from, 1, ValueSet([0]), total)


def _transitions(
    first: int, last: int, steps: Iterable[tuple[int, int, int]]
) -> dict[int, list[Arc]]:
    """The arcs for steps, each a cell of the transition table with a target and a cost."""
    symbols = defaultdict(list)
    for cell, target, cost in steps:
        row, column = divmod(cell, last - first + 1)
        if target != 0:
            symbols[row + 1, target, cost].append(first + column)
    arcs_from = defaultdict(list)
    for (source, target, cost), label in symbols.items():
        arcs_from[source].append(Arc(source, ValueSet(label), target, cost))
    return arcs_from
