"""Many figures as one graph, and that graph as a file's content."""

import os
import shutil
from collections.abc import Sequence

import graphviz

from decision_diagrams.drawing import markup
from decision_diagrams.drawing.figures import Figure
from decision_diagrams.drawing.grid import add_rows
from decision_diagrams.drawing.network import network_panel
from decision_diagrams.drawing.profile import profile_panel
from decision_diagrams.drawing.wording import caption_of
from decision_diagrams.text_files import FileError, FilePath

MOST_FIGURES = 100

_FORMATS = ("svg", "png", "pdf", "dot")
_FONT = {"fontname": "Helvetica", "fontsize": "11", "fontcolor": markup.INK}
_LEGIBLE_EDGES_IN_LAYER, _LEGIBLE_EDGES, _LEGIBLE_EDGES_IN_SHEET = 24, 300, 3000
_LEGIBLE_LAYERS = 40


def format_of(path: FilePath) -> str:
    """The format that a file's name asks for. Raises `FileError` if it cannot be made."""
    name = os.path.splitext(path)[1].removeprefix(".").lower()
    if name not in _FORMATS:
        raise FileError(path, 0, "the name of a picture must end in .svg, .png, .pdf or .dot.")
    if name != "dot" and shutil.which("dot") is None:
        cure = "Install Graphviz (on Debian, `apt install graphviz`), or write a .dot file."
        raise FileError(path, 0, f"drawing needs Graphviz's `dot`, which is not on PATH. {cure}")
    return name


def picture(figures: Sequence[Figure], path: FilePath, title: str, max_edges: int | None) -> bytes:
    """The content for a file of this name. Raises `FileError`."""
    name, graph = format_of(path), _sheet(figures, title, max_edges)
    if name == "dot":
        return str(graph.source).encode()
    try:
        return bytes(graphviz.pipe("dot", name, graph.source.encode(), quiet=True))
    except graphviz.CalledProcessError as error:
        complaint = error.stderr.decode(errors="replace").strip() or f"code {error.returncode}"
        raise FileError(path, 0, f"Graphviz's `dot` failed: {complaint}") from None


def _sheet(figures: Sequence[Figure], title: str, max_edges: int | None) -> graphviz.Digraph:
    if len(figures) > MOST_FIGURES:
        title = f"{title} (the first {MOST_FIGURES} of {len(figures):,} diagrams)".strip()
        figures = figures[:MOST_FIGURES]
    graph: graphviz.Digraph = graphviz.Digraph("diagrams")
    graph.graph_attr.update(_FONT, ranksep="0.2", nodesep="0.25", pad="0.15")
    graph.graph_attr.update(labelloc="t", labeljust="l")
    graph.node_attr.update(_FONT, label="", shape="circle", width="0.14", height="0.14")
    graph.node_attr.update(style="filled", fillcolor="white", color=markup.INK)
    graph.edge_attr.update(arrowsize="0.5")
    if title:
        heading = markup.element("FONT", markup.text(title), point_size=16)
        graph.graph_attr.update(label=markup.label(heading))
    networks, charts = [], []
    for number, figure in enumerate(figures, 1):
        name, caption = f"d{number}", caption_of(figure, number if len(figures) > 1 else None)
        if _is_small(figure, len(figures), max_edges):
            networks.append(network_panel(name, figure, caption))
        else:
            charts.append(profile_panel(name, figure, caption))
    add_rows(graph, charts, networks)
    return graph


def _is_small(figure: Figure, figures: int, max_edges: int | None) -> bool:
    edges = figure.mdd.edge_count
    if max_edges is not None:
        return edges <= max(max_edges, 0)
    return figure.mdd.is_empty or (
        edges <= min(_LEGIBLE_EDGES, _LEGIBLE_EDGES_IN_SHEET // figures)
        and figure.mdd.arity <= _LEGIBLE_LAYERS
        and figure.most_edges <= _LEGIBLE_EDGES_IN_LAYER
    )
