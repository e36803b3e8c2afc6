"""A result as plain text."""

import unicodedata
from collections.abc import Iterator, Sequence

from mddsat._solve.grids import Grid, grids
from mddsat._solve.marks import HEADING
from mddsat._solve.naming import SEPARATOR
from mddsat._solve.result import Result
from mddsat._solve.values import Assignment, Value, label


def text(result: Result, width: int | None) -> str:
    """A table wider than `width` is shortened, and continued below with its row names repeated."""
    solutions = (_solution(each, width) for each in [*result.earlier, result.assignments])
    ending = "\n".join([result.status, *result.report])
    return "\n\n".join(filter(None, [f"\n{SEPARATOR}\n".join(solutions), ending]))


def width_of(text: str) -> int:
    """In columns of a terminal."""
    spacing = (c for c in text if not unicodedata.combining(c))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in spacing)


def _solution(assignments: Sequence[Assignment], width: int | None) -> str:
    scalars = [f"{_shown(a.name)} = {_shown(a.cells[0])}" for a in assignments if not a.axes]
    blocks = [block for table in grids(assignments) for block in _table(table, width)]
    return "\n\n".join(filter(None, [*blocks, "\n".join(scalars)]))


def _table(table: Grid, width: int | None) -> list[str]:
    lines = [list(map(_shown, line)) for line in ([table.name, *table.headings], *table.rows)]
    blocks = list(_blocks(_starred(lines, table), width))
    if len(blocks) == 1:
        return blocks
    initials = {kind: _shown(initial) for kind, initial in table.initials(".").items()}
    for line, row in zip(lines[1 : 1 + table.height], table.rows, strict=False):
        for place in range(1, 1 + table.width):
            line[place] = initials.get(row[place], line[place])
    counts = {f"# {_shown(kind)}": f"# {initial}" for kind, initial in initials.items()}
    lines[0] = [counts.get(heading, heading) for heading in lines[0]]
    lines = _starred(lines, table)
    key = "   ".join(f"{initial} {_shown(kind)}" for kind, initial in initials.items())
    return [*_blocks([*_in_two_lines(lines[0]), *lines[1:]], width), key]


def _starred(lines: list[list[str]], table: Grid) -> list[list[str]]:
    return [
        [cell + "*" * ((row, column) in table.marks) for column, cell in enumerate(line, HEADING)]
        for row, line in enumerate(lines, HEADING)
    ]


def _in_two_lines(headings: list[str]) -> list[list[str]]:
    """Each heading breaks at its first space, if any has one."""
    pairs = [heading.split(" ", 1) if " " in heading else ["", heading] for heading in headings]
    return [list(line) for line in zip(*pairs, strict=True) if any(line)]


def _blocks(rows: list[list[str]], width: int | None) -> Iterator[str]:
    first, *others = map(_padded, zip(*rows, strict=True))
    lines = first
    for column in others:
        if width and lines is not first and width_of(f"{lines[0]} {column[0]}") > width:
            yield _joined(lines)
            lines = first
        lines = [f"{line} {cell}" for line, cell in zip(lines, column, strict=True)]
    yield _joined(lines)


def _joined(lines: list[str]) -> str:
    return "\n".join(filter(None, map(str.rstrip, lines)))


def _padded(cells: tuple[str, ...]) -> list[str]:
    width = max(map(width_of, cells))
    return [cell + " " * (width - width_of(cell)) for cell in cells]


def _shown(value: Value) -> str:
    """A control character in a name is spelt out, since the terminal would obey it."""
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in label(value))
