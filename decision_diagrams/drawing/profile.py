"""A large diagram as a bar chart of its width in each layer."""

from collections.abc import Sequence

from decision_diagrams.drawing.figures import Figure
from decision_diagrams.drawing.grid import Panel, framed
from decision_diagrams.drawing.markup import FAINT, element, label, table, text
from decision_diagrams.drawing.wording import Caption, counted

_WIDTH, _HEIGHT = 560, 90  # in points
_WIDEST_BAR = 60
_MOST_BARS = 140
_MOST_NUMBERED_BARS = 32
_NUMBER_HEIGHT = 12
_BAR_COLOUR, _PEAK_COLOUR = "#8fb8d8", "#0072b2"


def profile_panel(name: str, figure: Figure, caption: Caption) -> Panel:
    """The diagram must have an edge."""
    cluster = framed(name, caption)
    cluster.node(name, label(_chart(figure.widths, caption.layers)), shape="plain", style="solid")
    return Panel(cluster, name, name, 0, _WIDTH + 40, _HEIGHT + 130)


def _chart(widths: Sequence[int], layer_names: Sequence[str]) -> str:
    step = -(-len(widths) // _MOST_BARS)
    heights = [max(widths[start : start + step]) for start in range(0, len(widths), step)]
    peak = max(heights)
    pitch = min(_WIDTH // len(heights), _WIDEST_BAR)
    is_numbered = len(heights) <= _MOST_NUMBERED_BARS
    bars = table([[_bar(height, peak, pitch, is_numbered) for height in heights]])
    summary = f"Nodes in each layer: at most {peak:,}, at {layer_names[widths.index(peak)]}"
    if step > 1:
        summary += f". A bar is the widest of {counted(step, 'layer')}"
    return table(
        [
            [_note(summary, "left", colspan=2)],
            [element("TD", bars, colspan=2)],
            [_note(layer_names[0], "left"), _note(layer_names[-1], "right")],
        ]
    )


def _bar(nodes: int, peak: int, pitch: int, is_numbered: bool) -> str:
    """Graphviz stretches a table to fill its cell, so each column is made equally high."""
    height = max(1, round(_HEIGHT * nodes / peak))
    number = element("FONT", str(nodes), point_size=8) if is_numbered else ""
    above = element("TD", number, height=_HEIGHT - height + _NUMBER_HEIGHT, valign="bottom")
    colour = _PEAK_COLOUR if nodes == peak else _BAR_COLOUR
    bar = element("TD", width=pitch - 1, height=height, bgcolor=colour)
    return element("TD", table([[above, element("TD", width=1, rowspan=2)], [bar]]))


def _note(plain: str, align: str, **attributes: object) -> str:
    content = element("FONT", text(plain), color=FAINT)
    return element("TD", content, align=align, cellpadding=1, **attributes)
