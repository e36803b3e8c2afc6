"""Panels in rows, held in place by unseen edges.

Graphviz's own `pack` is not used: version 2.42 reads freed memory there, and at times crashes.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from graphviz import Digraph

from decision_diagrams.drawing import markup
from decision_diagrams.drawing.wording import Caption

_ASPECT = 1.4  # of the whole, as far as the panels allow


class Panel(NamedTuple):
    """A cluster, the two nodes by which it hangs in its column, and its rough size in points."""

    cluster: Digraph
    top: str
    bottom: str
    ranks: int  # from the top to the bottom
    width: int
    height: int


def framed(name: str, caption: Caption) -> Digraph:
    """A cluster with only its caption so far."""
    label = markup.label(markup.caption_table(caption))
    attributes = {"style": "rounded", "color": "#cccccc", "label": label}
    cluster: Digraph = Digraph(f"cluster_{name}", graph_attr=attributes)
    return cluster


def add_rows(graph: Digraph, *groups: Sequence[Panel]) -> None:
    """The panels of a row share their ranks, so each group, which is alike, has rows of its own."""
    area = sum(panel.width * panel.height for group in groups for panel in group)
    rows = [row for group in groups if group for row in _rows(group, math.sqrt(_ASPECT * area))]
    for panel in chain(*rows):
        graph.subgraph(panel.cluster)
    for upper, lower in pairwise(rows):
        ranks = max(panel.ranks for panel in upper)
        for column, panel in enumerate(lower):
            above = upper[min(column, len(upper) - 1)]
            graph.edge(above.bottom, panel.top, style="invis", minlen=str(ranks - above.ranks + 1))


def _rows(panels: Sequence[Panel], width: float) -> Iterator[Sequence[Panel]]:
    count = max(1, round(sum(panel.width for panel in panels) / width))
    length = math.ceil(len(panels) / count)
    return (panels[start : start + length] for start in range(0, len(panels), length))
