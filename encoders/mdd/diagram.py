"""A diagram in which each node, edge and value is its literal, as in the paper's notation."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from decision_diagrams import Mdd
from encoders.cnf import Numbering
from encoders.mdd.values import values_of_labels


class Edge(NamedTuple):
    literal: int
    source: int
    target: int
    values: list[int]


class Layer(NamedTuple):
    values: list[int]
    nodes: range
    edges: list[Edge]


class Diagram:
    """The paper's false nodes, and the edges to them, are left out: their literals are false."""

    def __init__(
        self,
        mdd: Mdd,
        values: Sequence[Mapping[int, int]],
        numbering: Numbering,
        *,
        has_edge_literals: bool,
        condition: int | None,
    ) -> None:
        self.numbering = numbering
        self.has_costs = mdd.has_costs
        self.nodes = numbering.many(mdd.node_count)
        self.root, self.terminal = self.nodes[0], self.nodes[-1]
        self.edge_literals = numbering.many(mdd.edge_count if has_edge_literals else 0)
        # What a clause gains if it holds only when the diagram must.
        self.unless = [] if condition is None else [-condition]
        self.layers = list(self._layers(mdd, values))
        self.edges = [edge for layer in self.layers for edge in layer.edges]
        self.outgoing: dict[int, list[Edge]] = {node: [] for node in self.nodes[:-1]}
        self.incoming: dict[int, list[Edge]] = {node: [] for node in self.nodes[1:]}
        for edge in self.edges:
            self.outgoing[edge.source].append(edge)
            self.incoming[edge.target].append(edge)

    def steps(self) -> Iterator[tuple[int, int, Sequence[Edge]]]:
        """Each node and value, with the edges that they select: one at most, if deterministic."""
        for layer in self.layers:
            for node in layer.nodes:
                selected = by_value(self.outgoing[node])
                for value in layer.values:
                    yield node, value, selected.get(value, ())

    def _layers(self, mdd: Mdd, values: Sequence[Mapping[int, int]]) -> Iterator[Layer]:
        native = mdd._native
        node_starts, label_starts = native.node_starts, native.label_starts
        labels = values_of_labels(mdd, values)
        edge_literals = iter(self.edge_literals)
        for depth, literal_of in enumerate(values):
            own = range(label_starts[depth], label_starts[depth + 1])
            literals = {label: [literal_of[value] for value in labels[label]] for label in own}
            edges = [
                Edge(
                    next(edge_literals, 0), self.root + source, self.root + target, literals[label]
                )
                for source, target, label, _ in native.edges(depth)
            ]
            nodes = self.nodes[node_starts[depth] : node_starts[depth + 1]]
            yield Layer(list(literal_of.values()), nodes, edges)


def by_value(edges: Sequence[Edge]) -> dict[int, list[Edge]]:
    selected: dict[int, list[Edge]] = {}
    for edge in edges:
        for value in edge.values:
            selected.setdefault(value, []).append(edge)
    return selected
