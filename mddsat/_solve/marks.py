"""Where a table shows that something is given up."""

from collections.abc import Collection, Iterable

HEADING = -1
"""As a row, that of the columns' headings. As a column, that of the rows' names."""

Marks = set[tuple[int, int]]
"""Rows and columns."""


def marks_of(scopes: Iterable[Collection[int]], height: int, width: int) -> Marks:
    """For constraints that are broken on these sets of cells, which are counted row by row.

    What concerns a day or a person as a whole is marked at the heading.

    >>> sorted(marks_of([{4}, {2, 5}, {0, 1, 2}], 2, 3))
    [(-1, 2), (0, -1), (1, 1)]
    """
    marks: Marks = set()
    for scope in scopes:
        cells = {divmod(place, width) for place in scope}
        rows, columns = {row for row, _ in cells}, {column for _, column in cells}
        if len(columns) == 1 < width and len(rows) > 1:
            marks.add((HEADING, min(columns)))
        elif len(rows) == 1 < height and len(columns) > max(1, width // 2):
            marks.add((min(rows), HEADING))
        elif len(cells) == 1 or len(cells) < height * width:
            marks |= cells
    return marks
