"""The families of clauses, under the paper's labels.

Two things are more general than there. An edge has a set of values, so T4 is a disjunction. A node
and a value may select several edges, so M1 and P1 end in one too; with none they forbid the pair.
"""

from collections.abc import Callable, Iterator

from encoders.cnf import Clause
from encoders.mdd.diagram import Diagram, by_value
from encoders.one_of import linear_at_most_one, linear_exactly_one

Family = Callable[[Diagram], Iterator[Clause]]


def root_holds(mdd: Diagram) -> Iterator[Clause]:
    """The root is true."""
    yield [*mdd.unless, mdd.root]


def terminal_holds(mdd: Diagram) -> Iterator[Clause]:
    """The terminal is true."""
    yield [mdd.terminal]


# In M1 to M4 and T1 to T5, a node is true if the rest of the word leads from it to the terminal.


def node_needs_child(mdd: Diagram) -> Iterator[Clause]:
    """M1 (B2, B4): a true node has a true child for the value that is taken."""
    for node, value, edges in mdd.steps():
        yield [-node, -value, *dict.fromkeys(edge.target for edge in edges)]


def child_gives_node(mdd: Diagram) -> Iterator[Clause]:
    """M2 (B1, B3): a node is true if its child for the value that is taken is."""
    for edge in mdd.edges:
        for value in edge.values:
            yield [-edge.target, -value, edge.source]


def all_children_give_node(mdd: Diagram) -> Iterator[Clause]:
    """M3 (B5): a node that rejects no value is true if all its children are."""
    for layer in mdd.layers:
        for node in layer.nodes:
            edges = mdd.outgoing[node]
            if len(by_value(edges)) == len(layer.values):
                yield [node, *dict.fromkeys(-edge.target for edge in edges)]


def node_needs_some_child(mdd: Diagram) -> Iterator[Clause]:
    """M4 (B6): a true node has a true child."""
    for node, edges in mdd.outgoing.items():
        yield [-node, *dict.fromkeys(edge.target for edge in edges)]


def node_needs_edge(mdd: Diagram) -> Iterator[Clause]:
    """T1: a true node has a true edge out."""
    for node, edges in mdd.outgoing.items():
        yield [-node, *[edge.literal for edge in edges]]


def edge_gives_source(mdd: Diagram) -> Iterator[Clause]:
    """T2: a true edge leaves a true node."""
    for edge in mdd.edges:
        yield [-edge.literal, edge.source]


def edge_needs_target(mdd: Diagram) -> Iterator[Clause]:
    """T3: a true edge enters a true node."""
    for edge in mdd.edges:
        yield [-edge.literal, edge.target]


def edge_needs_value(mdd: Diagram) -> Iterator[Clause]:
    """T4: one of a true edge's values is taken."""
    for edge in mdd.edges:
        yield [-edge.literal, *edge.values]


def target_and_value_give_edge(mdd: Diagram) -> Iterator[Clause]:
    """T5: an edge is true if it enters a true node and one of its values is taken."""
    for edge in mdd.edges:
        for value in edge.values:
            yield [-edge.target, -value, edge.literal]


# With P1 to P4 in place of T5, a node or an edge is true if the word's path goes through it.


def path_has_ends(mdd: Diagram) -> Iterator[Clause]:
    """The root and the terminal are on the path. There is none if the diagram need not hold."""
    for end in dict.fromkeys([mdd.root, mdd.terminal]):
        yield [*mdd.unless, end]
        for excuse in mdd.unless:
            yield [-excuse, -end]


def node_and_value_give_edge(mdd: Diagram) -> Iterator[Clause]:
    """P1: the path leaves a node by the edge for the value that is taken."""
    for node, value, edges in mdd.steps():
        yield [-node, -value, *[edge.literal for edge in edges]]


def node_is_entered(mdd: Diagram) -> Iterator[Clause]:
    """P2: the path enters each of its nodes but the root by an edge."""
    for node, edges in mdd.incoming.items():
        yield [-node, *[edge.literal for edge in edges]]


def value_has_edge(mdd: Diagram) -> Iterator[Clause]:
    """P3: a value that is taken lies on an edge that is taken."""
    for layer in mdd.layers:
        edges_with = by_value(layer.edges)
        for value in layer.values:
            yield [*mdd.unless, -value, *[edge.literal for edge in edges_with.get(value, ())]]


def one_node_per_layer(mdd: Diagram) -> Iterator[Clause]:
    """P4: the path has exactly one node of each layer, as an at-most-one and a clause."""
    for layer in mdd.layers[1:]:
        yield [*mdd.unless, *layer.nodes]
        yield from linear_at_most_one([*mdd.unless, *layer.nodes], mdd.numbering)


def one_node_per_layer_completely(mdd: Diagram) -> Iterator[Clause]:
    """P4 with Kučera and Savický's exactly-one. The paper's is not propagation complete."""
    for layer in mdd.layers[1:]:
        yield from linear_exactly_one([*mdd.unless, *layer.nodes], mdd.numbering)


def one_parallel_edge(mdd: Diagram) -> Iterator[Clause]:
    """Of edges that share their ends, the path has at most one.

    Only costs keep such edges apart. The paper's have a value each, and those exclude each other.
    """
    if not mdd.has_costs:
        return
    parallel: dict[tuple[int, int], list[int]] = {}
    for edge in mdd.edges:
        parallel.setdefault((edge.source, edge.target), []).append(edge.literal)
    for literals in parallel.values():
        yield from linear_at_most_one(literals, mdd.numbering)
