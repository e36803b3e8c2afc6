"""A small diagram, node by node, with the name of each layer beside its edges."""

from collections.abc import Iterator, Sequence

from graphviz import Digraph

from decision_diagrams.drawing import markup
from decision_diagrams.drawing.figures import Figure
from decision_diagrams.drawing.grid import Panel, framed
from decision_diagrams.drawing.wording import Caption, label_text
from decision_diagrams.mdd import Edge

# Dark enough for text. A single value has the same colour in every figure.
_COLOURS = ("#7f7f7f", "#0072b2", "#d55e00", "#008060", "#a0459b", "#946b00", "#c0203a", "#4b4bc8")
_LABEL_COLUMNS = 20


def network_panel(name: str, figure: Figure, caption: Caption) -> Panel:
    cluster = framed(name, caption)
    layer_names = () if figure.mdd.is_empty else caption.layers
    if not figure.mdd.is_empty:
        _add_network(cluster, name, figure)
    top, bottom = _add_ruler(cluster, name, layer_names)
    depth = len(layer_names)
    return Panel(cluster, top, bottom, 2 * depth, 160 + 30 * figure.most_edges, 100 + 50 * depth)


def _add_network(graph: Digraph, prefix: str, figure: Figure) -> None:
    mdd = figure.mdd
    for node in range(mdd.node_count - 1):
        graph.node(f"{prefix}n{node}")
    graph.node(f"{prefix}n{mdd.node_count - 1}", shape="square", fillcolor=markup.INK)
    for number, (edge, text, sources) in enumerate(_bundles(figure)):
        colour = _COLOURS[edge.label.min % len(_COLOURS)] if edge.label.size == 1 else markup.INK
        # The label is a node on the way: one beside an edge is easily taken for its neighbour's.
        middle = f"{prefix}e{number}"
        _add_text(graph, middle, markup.text(text, _LABEL_COLUMNS), colour)
        for source in sources:
            graph.edge(f"{prefix}n{source}", middle, color=colour, arrowhead="none")
        graph.edge(middle, f"{prefix}n{edge.target}", color=colour)


def _bundles(figure: Figure) -> Iterator[tuple[Edge, str, list[int]]]:
    """Edges that differ only in their sources share a label, which spares many crossings."""
    mdd = figure.mdd
    for edges, pairs, support in zip(mdd.layers, figure.value_names, mdd.supports(), strict=True):
        names = dict(pairs)
        bundles: dict[Edge, list[int]] = {}
        for edge in edges:
            bundles.setdefault(edge._replace(source=0), []).append(edge.source)
        for edge, sources in bundles.items():
            cost = f" ({edge.cost:+})" if edge.cost else ""
            yield edge, label_text(edge.label, names, support) + cost, sources


def _add_ruler(graph: Digraph, prefix: str, layer_names: Sequence[str]) -> tuple[str, str]:
    """An unseen chain as long as the diagram puts each name beside its layer. Returns its ends."""
    joints = [f"{prefix}j{depth}" for depth in range(len(layer_names) + 1)]
    for joint in joints:
        graph.node(joint, style="invis")
    for depth, name in enumerate(layer_names):
        link = f"{prefix}r{depth}"
        _add_text(graph, link, markup.text(name), markup.FAINT)
        graph.edge(joints[depth], link, style="invis", weight="100")
        graph.edge(link, joints[depth + 1], style="invis", weight="100")
    return joints[0], joints[-1]


def _add_text(graph: Digraph, name: str, content: str, colour: str) -> None:
    graph.node(name, markup.label(content), shape="plain", style="solid", fontcolor=colour)
