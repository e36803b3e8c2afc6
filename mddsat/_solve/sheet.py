"""A result as CSV for a spreadsheet."""

import csv
import io

from mddsat._solve.grids import grids
from mddsat._solve.result import Result
from mddsat._solve.values import Value, label


def sheet(result: Result) -> str:
    """The byte-order mark is what makes Excel read the file as UTF-8."""
    rows: list[list[Value]] = []
    for table in grids(result.assignments):
        rows += [[table.name, *table.headings], *table.rows, []]
    for each in result.assignments:
        if not each.axes:
            rows += [[each.name, *each.cells], []]
    rows += ([line] for line in (result.status, *result.report))
    output = io.StringIO()
    csv.writer(output).writerows(map(_cell, row) for row in rows)
    return "\N{BYTE ORDER MARK}" + output.getvalue()


def _cell(value: Value) -> str:
    """An apostrophe keeps text from being run as a formula.

    Where the list separator is a semicolon, a cell may also begin after one.
    """
    if isinstance(value, int | float):
        return label(value)
    parts = label(value).split(";")
    return ";".join("'" * p.lstrip(' \t\r\n"').startswith(tuple("=+-@")) + p for p in parts)
