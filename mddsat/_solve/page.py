"""A result as one HTML page, which has no script and loads nothing."""

from html import escape

from mddsat._solve.grids import grids
from mddsat._solve.page_tables import STYLE, html_of
from mddsat._solve.plot import plot
from mddsat._solve.result import Result
from mddsat._solve.values import label

_STYLE = """
@page { size: landscape; margin: 10mm }
body { font: 15px Arial, Helvetica, sans-serif; color: #111; background: #fff; margin: 16px }
h1 { font-size: 1.4em; margin: 0 } h2 { font-size: 1.1em; margin: 1em 0 .4em; break-after: avoid }
h1, h2, p { overflow-wrap: anywhere } p { margin: .4em 0 }
svg { width: 640px; max-width: 100%; font-size: 12px; break-inside: avoid }
pre { white-space: pre-wrap; overflow-wrap: anywhere; break-inside: avoid }
path { fill: none; stroke-width: 2 }
.axis { stroke: #999; stroke-width: 1 } .objective { stroke: #0b5cad }
.bound { stroke: #b34700; stroke-dasharray: 5 3 } circle { fill: #0b5cad }
@media print { body { font-size: 9pt; margin: 0 } svg { width: 110mm } }
"""


def page(result: Result) -> str:
    parts = [f"<h1>{escape(result.title)}</h1>", f"<p>{escape(result.status)}</p>"]
    parts += (html_of(table, f"g{n}") for n, table in enumerate(grids(result.assignments)))
    parts += (
        f"<p>{escape(each.name)} = {escape(label(each.cells[0]))}</p>"
        for each in result.assignments
        if not each.axes
    )
    if result.report:
        report = escape("\n".join(result.report))
        parts += ["<h2>Why, and what is given up</h2>", f"<pre>{report}</pre>"]
    if picture := plot(result.history):
        parts += ["<h2>Objective and bound over time</h2>", picture]
    body = "\n".join(parts)
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(result.title)}</title>
<style>{_STYLE}{STYLE}</style>
</head>
<body>
{body}
</body>
</html>
"""
