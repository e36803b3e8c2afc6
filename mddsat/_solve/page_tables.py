"""A grid as coloured HTML tables that fit the width of a sheet of paper.

The page has no script to measure with, so widths are estimated from the text, in ems. A grid that
is too wide gets smaller type, then initials in place of its words, and then is continued below.
"""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import NamedTuple

from mddsat._solve.grids import MOST_KINDS, Grid, size
from mddsat._solve.marks import HEADING
from mddsat._solve.terminal import width_of
from mddsat._solve.values import Member, Set, Value, label

_PAPER_POINTS = 730  # within the margins of A4 and of Letter, both in landscape
_LARGEST_POINTS, _EASY_POINTS, _LEAST_POINTS = 11, 8, 6.5
_LARGEST_PIXELS, _LEAST_PIXELS = 15, 11
_CHARACTER_EMS, _PADDING_EMS = 0.6, 0.7
_WRAPPED_NAME, _WRAPPED_CELL = 22, 14  # characters, beyond which text takes another line
_UPRIGHT_HEADING = 6  # a longer word over a narrow column is turned on its side
_TURNED_HEADING = 2  # the characters that it is then as wide as
_ROWS_ON_A_SHEET = 24
_DOT = "\N{MIDDLE DOT}"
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
tr, .whole {{ break-inside: avoid }}
.total {{ background: #f2f2f2 }} .faint {{ color: #777 }}
[data-given-up] {{ outline: 3px solid #c00; outline-offset: -2px; font-weight: bold }}
.key {{ display: none; break-before: avoid }}
.key span {{ border: 1px solid #aaa; padding: .1em .5em; margin-left: 1em }}
.key span:first-child {{ margin-left: 0 }}
@media print {{ .grid {{ overflow: visible }} th[scope=row] {{ position: static }} }}
"""


class _Widths(NamedTuple):
    table: float
    cell: float


class _Column(NamedTuple):
    place: int
    ems: float
    is_turned: bool  # its heading


def html_of(table: Grid, name: str) -> str:
    """The name is for its style rules, and must be unique in the page."""
    names = max((width_of(label(row[0])) for row in table.rows), default=0)
    names_ems = _ems(min(names, _WRAPPED_NAME))

    def is_easy(columns: Sequence[_Column]) -> bool:
        return names_ems + sum(column.ems for column in columns) <= _PAPER_POINTS / _EASY_POINTS

    full = _columns(table, {}, may_turn=False)
    if not is_easy(full):
        full = _columns(table, {}, may_turn=True)
    initials = {} if is_easy(full) or _is_boolean(table) else table.initials(_DOT)
    columns = _columns(table, initials, may_turn=True) if initials else full
    blocks = _blocks(columns, _PAPER_POINTS / _LEAST_POINTS - names_ems)

    def widths(columns: Sequence[_Column]) -> _Widths:
        sums = (sum(columns[column.place].ems for column in block) for block in blocks)
        return _Widths(names_ems + max(sums, default=0), columns[0].ems if table.width else 0)

    looks = _looks(table)
    parts = [f"<h2>{escape(table.name)}</h2>" if table.name else ""]
    sizes = _sizes(name, widths(full), widths(columns) if initials else None)
    parts += [f"<style>{sizes}</style>", f'<div class="grid" id="{name}">']
    parts += (_table(table, block, looks, initials) for block in blocks)
    if initials:
        key = (f"<span{looks[k]}>{escape(s)}</span> {_text(k)}" for k, s in initials.items())
        parts.append(f'<p class="key">{" ".join(key)}</p>')
    return "\n".join([*parts, "</div>"])


def _sizes(name: str, full: _Widths, short: _Widths | None) -> str:
    """The words stay in the page. Only paper and a narrow window show initials in their place."""

    def fitted(widths: _Widths) -> str:
        fit = f"{_LEAST_PIXELS}px, (100vw - 48px) / {widths.table:.0f}, {_LARGEST_PIXELS}px"
        cell = f"#{name} .over-cells {{ width: {max(0, widths.cell - _PADDING_EMS):.1f}em }}"
        return f"#{name} {{ font-size: clamp({fit}) }} {cell}"

    rules = [fitted(full)]
    if short:
        rules += [
            f"@media print, (max-width: {full.table * _LEAST_PIXELS:.0f}px) {{ {fitted(short)}",
            f"#{name} td span {{ display: none }} #{name} .key {{ display: block }}",
            f"#{name} td::before {{ content: attr(data-initial) }} }}",
        ]
    points = min(_LARGEST_POINTS, _PAPER_POINTS / (short or full).table)
    return "\n".join([*rules, f"@media print {{ #{name} {{ font-size: {points:.1f}pt }} }}"])


def _columns(table: Grid, initials: Mapping[Value, str], *, may_turn: bool) -> list[_Column]:
    """Those of the cells are all alike, and so are the headings of the others."""
    columns: list[_Column] = []
    for places in (range(table.width), range(table.width, len(table.headings))):
        needs = [_need({row[1 + place] for row in table.rows}, initials) for place in places]
        words = [_word(label(table.headings[place])) for place in places]
        is_turned = may_turn and max(words, default=0) > max([*needs, _UPRIGHT_HEADING])
        widths = list(map(max, needs, [_TURNED_HEADING] * len(needs) if is_turned else words))
        if places.stop == table.width:
            widths = [max(widths, default=0)] * len(widths)
        columns += (_Column(p, _ems(w), is_turned) for p, w in zip(places, widths, strict=True))
    return columns


def _need(cells: Iterable[Value], initials: Mapping[Value, str]) -> int:
    """In characters."""
    texts = (initials.get(cell) or _cell_text(cell) for cell in cells)
    return max((max(_word(t), min(width_of(t), _WRAPPED_CELL)) for t in texts), default=0)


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
    def marked(row: int, column: int, element: str) -> str:
        is_marked = (row, column) in table.marks
        return f"{element[:3]} data-given-up{element[3:]}" if is_marked else element

    headings = "".join(marked(HEADING, x.place, _heading(table, x)) for x in columns)
    whole = ' class="whole"' if len(table.rows) <= _ROWS_ON_A_SHEET else ""
    lines = [f"<table{whole}><thead><tr><td></td>{headings}</tr></thead><tbody>"]
    for number, (index, *row) in enumerate(table.rows):
        cells = ""
        for at, _, _ in columns:
            value, text = row[at], escape(_cell_text(row[at]))
            if number >= table.height or at >= table.width:
                cell = f'<td class="total">{text}</td>' if table.name else f"<td>{text}</td>"
            elif value in initials:
                initial = escape(initials[value])
                cell = f'<td{looks[value]} data-initial="{initial}"><span>{text}</span></td>'
            else:
                cell = f"<td{looks[value]}>{text}</td>"
            cells += marked(number, at, cell)
        name = marked(number, HEADING, f'<th scope="row"><div>{_text(index)}</div></th>')
        lines.append(f"<tr>{name}{cells}</tr>")
    return "\n".join([*lines, "</tbody></table>"])


def _heading(table: Grid, column: _Column) -> str:
    classes = ["over-cells"] * (column.place < table.width) + ["side"] * column.is_turned
    text = _text(table.headings[column.place])
    return f'<th scope="col" class="{" ".join(classes)}"><div>{text}</div></th>'


def _is_boolean(table: Grid) -> bool:
    return any(isinstance(kind, bool) for kind in table.kinds)


def _cell_text(value: Value) -> str:
    if isinstance(value, bool):
        return "\N{CHECK MARK}" if value else _DOT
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
