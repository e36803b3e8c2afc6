"""Arrays as rows and columns with their totals, which the terminal, page and sheet share."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from math import fsum
from typing import NamedTuple

from mddsat._solve.marks import Marks, marks_of
from mddsat._solve.values import Assignment, Member, Set, Span, Value, label

# More kinds of value than this are neither counted nor shortened: they would swamp the grid.
MOST_KINDS = 12
# A value is the background of a grid if it is so many times as frequent as any other.
_BACKGROUND_RATIO = 1.5
_NOTHING = ("false", "0", "{}", "<>")


class Grid(NamedTuple):
    """Totals and lists follow the cells, to the right and below. Their corner is empty.

    Lists that have no array to stand beside make a grid without a name and without cells.
    """

    name: str
    headings: list[Value]
    rows: list[list[Value]]  # each begins with its index
    height: int  # of the cells alone
    width: int
    kinds: list[Value]  # the distinct values of the cells, in order
    marks: Marks

    @property
    def cells(self) -> list[Value]:
        return [cell for row in self.rows[: self.height] for cell in row[1 : 1 + self.width]]

    def background(self) -> list[Value]:
        """The values that mean nothing, or else the one that fills most cells, if any does."""
        if nothing := [kind for kind in self.kinds if label(kind) in _NOTHING]:
            return nothing
        common = Counter(self.cells).most_common(2)
        stands_out = len(common) == 2 and common[0][1] >= _BACKGROUND_RATIO * common[1][1]
        return [common[0][0]] if stands_out else []

    def initials(self, dot: str) -> dict[Value, str]:
        """For each of a few words the shortest start that no other has; the background is a dot."""
        kinds, background = self.kinds, self.background()[:1]
        if len(kinds) > MOST_KINDS or not any(isinstance(kind, Member | bool) for kind in kinds):
            return {}
        words = {kind: label(kind) for kind in kinds if kind not in background}

        def initial(word: str) -> str:
            others = [other for other in words.values() if other != word]
            starts = (word[:length] for length in range(1, len(word)))
            return next((s for s in starts if not any(o.startswith(s) for o in others)), word)

        return {kind: initial(word) for kind, word in words.items()} | dict.fromkeys(
            background, dot
        )


def grids(assignments: Sequence[Assignment]) -> list[Grid]:
    """A list over an enum stands beside the first grid that has that enum for a side."""
    tables = [grid(array) for array in assignments if len(array.axes) > 1]
    lists = [each for each in assignments if len(each.axes) == 1]
    for each in [*lists, *filter(None, map(_tally, tables))]:
        [axis] = each.axes
        is_named = any(isinstance(index, Member) for index in axis)
        marked = [place for place, _ in marks_of(each.broken, len(axis), 1)]
        for table in (table for table in tables if is_named or not table.name):
            if axis == [row[0] for row in table.rows[: table.height]]:
                table.marks.update((place, len(table.headings)) for place in marked)
                table.headings.append(each.name)
                padded = [*each.cells, *[""] * (len(table.rows) - table.height)]
                for row, cell in zip(table.rows, padded, strict=True):
                    row.append(cell)
                break
            if axis == table.headings[: table.width]:
                padding = [""] * (len(table.headings) - table.width)
                table.marks.update((len(table.rows), place) for place in marked)
                table.rows.append([each.name, *each.cells, *padding])
                break
        else:
            rows = [list(pair) for pair in zip(axis, each.cells, strict=True)]
            tables.append(Grid("", [each.name], rows, len(rows), 0, [], {(x, 0) for x in marked}))
    return tables


def grid(array: Assignment) -> Grid:
    """Of two dimensions or more, the last runs across and the others down."""
    (*down, columns), cells = _chosen(array) or (array.axes, array.cells)
    indices = [at[0] if len(at) == 1 else ", ".join(map(label, at)) for at in product(*down)]
    width = len(columns)
    body = [cells[row * width : (row + 1) * width] for row in range(len(indices))]
    kinds = sorted(set(cells), key=_order)
    totals = _totals(kinds)
    rows = [
        [index, *row, *(total(row) for _, total in totals)]
        for index, row in zip(indices, body, strict=True)
    ]
    for name, total in totals:
        rows.append([name, *map(total, zip(*body, strict=True)), *[""] * len(totals)])
    headings = [*columns, *(name for name, _ in totals)]
    broken = [{x * len(cells) // len(array.cells) for x in scope} for scope in array.broken]
    marks = marks_of(broken, len(body), width)
    return Grid(array.name, headings, rows, len(body), width, kinds, marks)


def size(value: Value) -> float:
    """A number itself, and for a set how many members it has."""
    match value:
        case Set(parts):
            return sum(size(part) if isinstance(part, Span) else 1 for part in parts)
        case Span(int(low), int(high)):
            return max(0, high - low + 1)
    return value if isinstance(value, int | float) else 0


def _tally(table: Grid) -> Assignment | None:
    """How often each member occurs, where they are too many to be counted in each line."""
    members: list[Value] = [kind for kind in table.kinds if isinstance(kind, Member)]
    if not members or len(table.kinds) <= MOST_KINDS:
        return None
    counts = Counter(table.cells)
    return Assignment(f"# in {table.name}", [members], [counts[each] for each in members], "")


def _chosen(array: Assignment) -> tuple[list[list[Value]], list[Value]] | None:
    """Truth values that choose at most one member of the last enum, as that member."""
    *others, members = array.axes
    if len(others) < 2 or not members or not isinstance(members[0], Member):
        return None
    count = len(members)
    runs = [array.cells[start : start + count] for start in range(0, len(array.cells), count)]
    if not all(run.count(1) <= 1 and run.count(0) + run.count(1) == count for run in runs):
        return None
    return others, [members[run.index(1)] if 1 in run else None for run in runs]


def _order(value: Value) -> tuple[bool, float, list[float], str]:
    if isinstance(value, Member):
        return False, value.rank, list(map(size, value.arguments)), label(value)
    return value is None, size(value), [], label(value)


_Total = Callable[[Sequence[Value]], Value]


def _totals(kinds: list[Value]) -> list[tuple[str, _Total]]:
    """Members of an enum are counted kind by kind; numbers, Booleans and sets' sizes are added."""
    if any(isinstance(kind, Member) for kind in kinds):
        counted = kinds if len(kinds) <= MOST_KINDS else []
        return [(f"# {label(kind)}", _counter(kind)) for kind in counted]
    if any(isinstance(kind, int | float | Set) for kind in kinds):
        return [("Total", _sum)]
    return []


def _counter(kind: Value) -> _Total:
    return lambda line: line.count(kind)


def _sum(line: Iterable[Value]) -> float:
    sizes = list(map(size, line))
    if any(isinstance(each, float) for each in sizes):
        return float(f"{fsum(sizes):.15g}")  # or 0.1 and 0.2 would make 0.30000000000000004
    return sum(sizes)
