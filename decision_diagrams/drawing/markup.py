"""Graphviz's HTML-like labels. All text of a picture passes through `text`."""

import html
import textwrap
from collections.abc import Iterable

from decision_diagrams.drawing.wording import Caption

INK, FAINT = "#222222", "#666666"

_TITLE_COLUMNS, _CAPTION_COLUMNS = 64, 80


def text(plain: str, columns: int | None = None) -> str:
    """Markup that shows just this, broken at spaces into lines of at most `columns`."""
    # XML has no way to write most control characters.
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in plain)
    lines = textwrap.wrap(shown, columns, break_long_words=False) if columns else [shown]
    # Even in markup, Graphviz reads `\N` and the like as the names of its own objects.
    return "<BR/>".join(html.escape(line).replace("\\", "\\\\") for line in lines) or " "


def element(tag: str, content: str = "", **attributes: object) -> str:
    pairs = "".join(f' {k.upper().replace("_", "-")}="{v}"' for k, v in attributes.items())
    return f"<{tag}{pairs}>{content}</{tag}>"


def table(rows: Iterable[Iterable[str]], **attributes: object) -> str:
    """Rows of `TD` elements, with no border or space unless that is asked for."""
    plain = {"border": 0, "cellspacing": 0, "cellpadding": 0}
    content = "".join(element("TR", "".join(row)) for row in rows)
    return element("TABLE", content, **plain | attributes)


def caption_table(caption: Caption) -> str:
    lines = [
        element("FONT", element("B", text(caption.title, _TITLE_COLUMNS)), point_size=13),
        *(text(line, _CAPTION_COLUMNS) for line in caption.lines),
    ]
    return table(
        [element("TD", line, align="left", balign="left", cellpadding=1)] for line in lines
    )


def label(markup: str) -> str:
    """The value of a `label` attribute."""
    return f"<{markup}>"
