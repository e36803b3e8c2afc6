"""A grid as coloured HTML tables that fit the width of a sheet of paper.

The page has no script to measure with, so widths are estimated from the text, in ems. A grid that
is too wide gets smaller type, then initials in place of its words, and then is continued below.
"""

from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

from mddsat._solve.grids import MOST_KINDS, Grid, size
from mddsat._solve.terminal import width_of
from mddsat._solve.values import Member, Set, Value, label

_PAPER_POINTS = 730  # within the margins of A4 and of Letter, both in landscape
_LARGEST_POINTS, _EASY_POINTS, _LEAST_POINTS = 11, 8, 6.5
_LARGEST_PIXELS, _LEAST_PIXELS = 15, 11
_CHARACTER_EMS, _PADDING_EMS = 0.6, 0.7
_WRAPPED_NAME, _WRAPPED_CELL = 22, 14  # characters, beyond which text takes another line
_UPRIGHT_HEADING = 6  # a longer word over a narrow column is turned on its side
_PALETTE = (
    *("#ffe08a", "#9fd3f5", "#c3aef0", "#a8e0b0", "#f7b2ad", "#f5c396"),
    *("#8fdcd4", "#f3b8e2", "#d5e38c", "#b5c0d8", "#dcc7ad", "#d9d9d9"),
)
_GOLDEN_ANGLE = 137.5  # spreads any number of hues

STYLE = f"""
.grid {{ overflow-x: auto }}
table {{ border-collapse: collapse; margin-bottom: .6em; font-size: inherit }}
th, td {{ border: 1px solid #aaa; padding: .3em .25em; text-align: center }}
td, .key span {{ -webkit-print-color-adjust: exact; print-color-adjust: exact }}
thead th {{ vertical-align: bottom }}
th[scope=row] {{ text-align: left; position: sticky; left: 0; background: #fff }}
th[scope=row] div, .side div {{ width: max-content; overflow-wrap: anywhere }}
th[scope=row] div {{ max-width: {_WRAPPED_NAME * _CHARACTER_EMS:.1f}em }}
.side div {{ writing-mode: vertical-rl; rotate: 180deg; margin: auto; text-align: left;
  height: max-content; max-height: 11em }}
tr {{ break-inside: avoid }}
.total {{ background: #f2f2f2 }} .faint {{ color: #777 }}
.key {{ display: none; break-before: avoid }}
.key span {{ border: 1px solid #aaa; padding: .1em .5em; margin-left: 1em }}
.key span:first-child {{ margin-left: 0 }}
@media print {{ .grid {{ overflow: visible }} th[scope=row] {{ position: static }} }}
"""


class _Column(NamedTuple):
    place: int
    ems: float
    is_turned: bool  # its heading


def html_of(table: Grid, name: str) -> str:
    """The name is for its style rules, and must be unique in the page."""
    names = max((width_of(label(row[0])) for row in table.rows), default=0)
    names_ems = _ems(min(names, _WRAPPED_NAME))
    initials = {} if _is_boolean(table) else table.initials()
    columns = full = _columns(table, {})
    if _PAPER_POINTS / (names_ems + sum(column.ems for column in full)) >= _EASY_POINTS:
        initials = {}
    if initials:
        columns = _columns(table, initials)
    blocks = _blocks(columns, _PAPER_POINTS / _LEAST_POINTS - names_ems)

    def widest(columns: Sequence[_Column]) -> float:
        widths = (sum(columns[column.place].ems for column in block) for block in blocks)
        return names_ems + max(widths, default=0)

    looks = _looks(table)
    parts = [f"<h2>{escape(table.name)}</h2>" if table.name else ""]
    parts.append(f"<style>{_sizes(name, widest(full), widest(columns), bool(initials))}</style>")
    parts.append(f'<div class="grid" id="{name}">')
    parts += (_table(table, block, looks, initials) for block in blocks)
    if initials:
        key = (f"<span{looks[k]}>{escape(s)}</span> {_text(k)}" for k, s in initials.items())
        parts.append(f'<p class="key">{" ".join(key)}</p>')
    return "\n".join([*parts, "</div>"])


def _sizes(name: str, full_ems: float, ems: float, has_initials: bool) -> str:
    """The words stay in the page. Only paper and a narrow window show initials in their place."""

    def fitted(ems: float) -> str:
        fit = f"(100vw - 48px) / {ems:.0f}"
        return f"#{name} {{ font-size: clamp({_LEAST_PIXELS}px, {fit}, {_LARGEST_PIXELS}px) }}"

    rules = [fitted(full_ems)]
    if has_initials:
        rules += [
            f"@media print, (max-width: {full_ems * _LEAST_PIXELS:.0f}px) {{ {fitted(ems)}",
            f"#{name} td span {{ display: none }} #{name} .key {{ display: block }}",
            f"#{name} td::before {{ content: attr(data-initial) }} }}",
        ]
    points = min(_LARGEST_POINTS, _PAPER_POINTS / ems)
    return "\n".join([*rules, f"@media print {{ #{name} {{ font-size: {points:.1f}pt }} }}"])


def _columns(table: Grid, initials: Mapping[Value, str]) -> list[_Column]:
    columns = []
    for place, heading in enumerate(table.headings):
        cells = {row[1 + place] for row in table.rows}
        texts = [initials.get(cell) or _cell_text(cell) for cell in cells]
        need = max((max(_word(t), min(width_of(t), _WRAPPED_CELL)) for t in texts), default=0)
        word = _word(label(heading))
        is_turned = word > max(need, _UPRIGHT_HEADING) and table.width > 7
        columns.append(_Column(place, _ems(max(need, 3 if is_turned else word)), is_turned))
    if any(column.is_turned for column in columns[: table.width]):  # then all alike
        columns[: table.width] = [c._replace(is_turned=True) for c in columns[: table.width]]
    return columns


def _blocks(columns: Sequence[_Column], room: float) -> list[Sequence[_Column]]:
    """As few as fit, and of like width."""
    total = sum(column.ems for column in columns)
    share = total / (total // room + 1)
    blocks: dict[float, list[_Column]] = {}
    start = 0.0
    for column in columns:
        blocks.setdefault((start + column.ems / 2) // share, []).append(column)
        start += column.ems
    return list(blocks.values())


def _looks(table: Grid) -> dict[Value, str]:
    """For each value its attributes: a colour of its own, or among many amounts a shade."""
    looks: dict[Value, str] = dict.fromkeys(table.background(), ' class="faint"')
    kinds = [kind for kind in table.kinds if kind not in looks]
    low, high = min(map(size, kinds), default=0), max(map(size, kinds), default=0)
    for place, kind in enumerate(kinds):
        if len(kinds) <= MOST_KINDS:
            colour = _PALETTE[place]
        elif isinstance(kind, Member):
            colour = f"hsl({place * _GOLDEN_ANGLE % 360:.0f}, 70%, {78 + place % 3 * 5}%)"
        else:
            colour = f"hsl(205, 75%, {93 - 25 * (size(kind) - low) / (high - low or 1):.0f}%)"
        looks[kind] = f' style="background: {colour}"'
    return looks


def _table(
    table: Grid,
    columns: Sequence[_Column],
    looks: Mapping[Value, str],
    initials: Mapping[Value, str],
) -> str:
    headings = "".join(_heading(table.headings[at], is_turned) for at, _, is_turned in columns)
    lines = [f"<table><thead><tr><td></td>{headings}</tr></thead><tbody>"]
    for number, (index, *row) in enumerate(table.rows):
        cells = ""
        for at, _, _ in columns:
            value, text = row[at], escape(_cell_text(row[at]))
            if number >= table.height or at >= table.width:
                cells += f'<td class="total">{text}</td>' if table.name else f"<td>{text}</td>"
            elif value in initials:
                initial = escape(initials[value])
                cells += f'<td{looks[value]} data-initial="{initial}"><span>{text}</span></td>'
            else:
                cells += f"<td{looks[value]}>{text}</td>"
        lines.append(f'<tr><th scope="row"><div>{_text(index)}</div></th>{cells}</tr>')
    return "\n".join([*lines, "</tbody></table>"])


def _heading(value: Value, is_turned: bool) -> str:
    if is_turned:
        return f'<th scope="col" class="side"><div>{_text(value)}</div></th>'
    return f'<th scope="col">{_text(value)}</th>'


def _is_boolean(table: Grid) -> bool:
    return any(isinstance(kind, bool) for kind in table.kinds)


def _cell_text(value: Value) -> str:
    if isinstance(value, bool):
        return "\N{CHECK MARK}" if value else "\N{MIDDLE DOT}"
    if isinstance(value, Set):
        return ", ".join(map(label, value.parts))
    return "\N{EN DASH}" if value is None else label(value)


def _text(value: Value) -> str:
    return escape(label(value))


def _word(text: str) -> int:
    """The width of the longest."""
    return max(map(width_of, text.split()), default=0)


def _ems(characters: int) -> float:
    return characters * _CHARACTER_EMS + _PADDING_EMS
