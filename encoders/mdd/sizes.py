"""How large an encoding will be, in time that does not grow with its clauses."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise
from operator import itemgetter

from decision_diagrams import Mdd
from encoders.cnf import Size, total
from encoders.mdd import families as f
from encoders.mdd.encodings import sound_encoding
from encoders.mdd.values import check_arity, values_of_labels
from encoders.one_of import linear_at_most_one, linear_exactly_one, size_of


def mdd_encoding_size(
    mdd: Mdd,
    values: Sequence[Collection[int]],
    encoding: str = "complete-path",
    *,
    implied_by: int | None = None,
    equivalent_to: int | None = None,
) -> Size:
    """A close upper bound on what `encode_mdd` makes of the same arguments.

    Only the keys of `values` matter, so each layer may also be a list or a range of values.

    >>> from decision_diagrams import ValueSet, from_table
    >>> differ = from_table([0, 1, 1, 0], [ValueSet([0, 1])] * 2)
    >>> mdd_encoding_size(differ, [range(2)] * 2, "nnf-path")
    Size(variables=8, clauses=30, literals=64)
    """
    check_arity(mdd, values)
    chosen = sound_encoding(encoding, is_equivalence=equivalent_to is not None)
    unless = int(implied_by is not None or equivalent_to is not None)
    if mdd.is_empty:
        return Size(0, 1, unless)
    of_family = _family_sizes(mdd, values, unless)
    parts = [of_family[family] for family in chosen.families]
    parts.append(Size(mdd.node_count + mdd.edge_count * chosen.has_edge_literals, 0, 0))
    if equivalent_to is not None:
        parts.append(Size(0, 1, 2))
    return total(parts)


def _family_sizes(mdd: Mdd, values: Sequence[Collection[int]], unless: int) -> dict[f.Family, Size]:
    widths = [end - start for start, end in pairwise(mdd._native.node_starts)][:-1]
    nodes, edges = sum(widths), mdd.edge_count
    domain_sizes = list(map(len, values))
    steps = sum(width * size for width, size in zip(widths, domain_sizes, strict=True))
    arcs, parallel = _arcs_and_parallel_edges(mdd, values)
    levels = [width + unless for width in widths[1:]]
    return {
        f.root_holds: Size(0, 1, 1 + unless),
        f.terminal_holds: Size(0, 1, 1),
        f.node_needs_child: Size(0, steps, 2 * steps + arcs),
        f.child_gives_node: Size(0, arcs, 3 * arcs),
        f.all_children_give_node: Size(0, nodes, nodes + edges),
        f.node_needs_some_child: Size(0, nodes, nodes + edges),
        f.node_needs_edge: Size(0, nodes, nodes + edges),
        f.edge_gives_source: Size(0, edges, 2 * edges),
        f.edge_needs_target: Size(0, edges, 2 * edges),
        f.edge_needs_value: Size(0, edges, edges + arcs),
        f.target_and_value_give_edge: Size(0, arcs, 3 * arcs),
        f.path_has_ends: Size(0, 2 + 2 * unless, 2 + 6 * unless),
        f.node_and_value_give_edge: Size(0, steps, 2 * steps + arcs),
        f.node_is_entered: Size(0, nodes, nodes + edges),
        f.value_has_edge: Size(0, sum(domain_sizes), (1 + unless) * sum(domain_sizes) + arcs),
        f.one_node_per_layer: total(
            [Size(0, len(levels), sum(levels)), *(size_of(linear_at_most_one, n) for n in levels)]
        ),
        f.one_node_per_layer_completely: total(size_of(linear_exactly_one, n) for n in levels),
        f.one_parallel_edge: Size(parallel // 2, 3 * parallel, 6 * parallel),
    }


def _arcs_and_parallel_edges(mdd: Mdd, values: Sequence[Collection[int]]) -> tuple[int, int]:
    """The pairs of an edge and one of its values, and the edges with the ends of an earlier one."""
    label_sizes = list(map(len, values_of_labels(mdd, values)))
    arcs = parallel = 0
    for edges in map(mdd._native.edges, range(mdd.arity)):
        uses = Counter(map(itemgetter(2), edges))
        arcs += sum(label_sizes[label] * count for label, count in uses.items())
        if mdd.has_costs:
            parallel += len(edges) - len(set(map(itemgetter(0, 1), edges)))
    return arcs, parallel
