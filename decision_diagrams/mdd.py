"""A finished diagram and the questions that it answers."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from decision_diagrams import _kernel
from decision_diagrams.value_set import ValueSet


class Edge(NamedTuple):
    """A step from a node to one of the next layer, on any value of the label."""

    source: int
    target: int
    label: ValueSet
    cost: int


class Mdd:
    """An immutable, reduced multi-valued decision diagram. The builders make these.

    A word has one value for each layer, and is accepted if a path from the root to the terminal
    spells it. Nodes are numbered layer by layer, from the root, 0, to the terminal. Each lies on
    such a path, no two of a layer have the same edges, and no two edges share their ends and cost.

    >>> from decision_diagrams import from_table
    >>> mdd = from_table([1, 2, 1, 3, 2, 3], [ValueSet.interval(1, 3)] * 2)
    >>> mdd
    <Mdd: 2 layers, 4 nodes, 4 edges>
    >>> list(mdd.words())
    [(1, 2), (1, 3), (2, 3)]
    """

    __slots__ = ("_native",)

    def __init__(self, native: _kernel.Mdd) -> None:
        self._native = native

    @property
    def arity(self) -> int:
        """The number of layers, which is the length of a word."""
        return self._native.arity

    @property
    def node_count(self) -> int:
        """The number of nodes, with the root and the terminal."""
        return self._native.node_count

    @property
    def edge_count(self) -> int:
        """The number of edges. An edge counts once, whatever the size of its label."""
        return self._native.edge_count

    @property
    def is_empty(self) -> bool:
        """Whether no word is accepted. Such a diagram has no nodes."""
        return self.node_count == 0

    @property
    def is_deterministic(self) -> bool:
        """Whether no two edges out of a node share a value, so that a word has at most one path."""
        return self._native.is_deterministic()

    @property
    def has_costs(self) -> bool:
        """Whether some edge has a cost other than zero."""
        return self._native.has_costs

    @property
    def layers(self) -> tuple[tuple[Edge, ...], ...]:
        """The edges of each layer, ordered by source. Each use makes a new copy of them all."""
        labels = [ValueSet.from_ranges(ranges) for ranges in self._native.labels()]
        return tuple(
            tuple(Edge(source, target, labels[i], cost) for source, target, i, cost in edges)
            for edges in map(self._native.edges, range(self.arity))
        )

    def supports(self) -> tuple[ValueSet, ...]:
        """For each layer, the values that some accepted word has there."""
        return tuple(map(ValueSet.from_ranges, self._native.supports()))

    def cost_range(self) -> tuple[int, int]:
        """The least and the greatest cost of a path. An empty diagram raises ValueError."""
        return self._native.cost_range()

    def accepts(self, word: Iterable[int]) -> bool:
        """Whether some path spells the word. One of another length is not accepted."""
        return self._native.accepts(tuple(word))

    def words(self) -> Iterator[tuple[int, ...]]:
        """Yield each accepted word once, in lexicographic order."""
        if self.is_empty:
            return
        if self.arity == 0:
            yield ()
            return
        edges_from: list[list[Edge]] = [[] for _ in range(self.node_count)]
        for layer in self.layers:
            for edge in layer:
                edges_from[edge.source].append(edge)
        word: list[int] = []
        pending = [_steps(edges_from[0])]
        while pending:
            step = next(pending[-1], None)
            if step is None:
                pending.pop()
                continue
            value, nodes = step
            word[len(pending) - 1 :] = [value]
            if len(word) == self.arity:
                yield tuple(word)
            else:
                pending.append(_steps([edge for node in nodes for edge in edges_from[node]]))

    def __repr__(self) -> str:
        return f"<Mdd: {self.arity} layers, {self.node_count} nodes, {self.edge_count} edges>"


def _steps(edges: list[Edge]) -> Iterator[tuple[int, set[int]]]:
    """Each value on the edges, in increasing order, with all the nodes that it leads to."""
    waiting = sorted((*pair, edge.target) for edge in edges for pair in edge.label.ranges)
    values = ValueSet.from_ranges((low, high) for low, high, _ in waiting)
    waiting.reverse()
    covering: list[tuple[int, int, int]] = []
    for value in values:
        covering = [piece for piece in covering if piece[1] >= value]
        while waiting and waiting[-1][0] == value:
            covering.append(waiting.pop())
        yield value, {target for _, _, target in covering}
