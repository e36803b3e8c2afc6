"""The statements of a roster, grouped as a planner thinks of them: a rule holds for every row."""

import re
from collections.abc import Hashable, Iterable, Sequence

from fzn_backend.explaining.notation import Notation
from fzn_backend.explaining.statements import Statements
from fzn_backend.explaining.trials import Rows

Entry = tuple[int, ...]
"""Statements that are kept or dropped together."""

_NUMBERS = re.compile(r"(?:=|in) [\d.]+$|\d+")


class Grouping:
    def __init__(self, statements: Statements, notation: Notation, rows: Rows) -> None:
        self._statements = statements
        self._notation = notation
        self._rows = rows
        cells = {x: (row, place) for row, xs in enumerate(rows) for place, x in enumerate(xs)}
        self._cells = [
            [cells[x] for x in statements.scope([statement]) if x in cells]
            for statement in range(len(statements.all))
        ]

    def rows_touched(self, statement: int) -> int:
        return len({row for row, _ in self._cells[statement]})

    def by_rule(self, statements: Iterable[int]) -> list[Entry]:
        """All instances of one expression are together, or else all of one shape."""
        return _grouped((self._rule(statement), statement) for statement in statements)

    def by_form(self, statements: Iterable[int]) -> list[Entry]:
        """Statements of one form that each lie within a row are together, and others alone."""
        return _grouped(
            (self._form(statement) if self.rows_touched(statement) == 1 else statement, statement)
            for statement in statements
        )

    def by_place(self, entries: Iterable[Entry]) -> list[Entry]:
        """The entries, with a rule for short stretches of a row split up by stretch."""
        return _grouped(
            ((number, self._stretch(statement)), statement)
            for number, entry in enumerate(entries)
            for statement in entry
        )

    def _rule(self, statement: int) -> Hashable:
        constraints, source = self._statements.all[statement]
        shapes = frozenset(_NUMBERS.sub("", self._notation.form(i)[0]) for i in constraints)
        return source.span or (source.names, shapes, self.rows_touched(statement) > 1)

    def _form(self, statement: int) -> Hashable:
        constraints, source = self._statements.all[statement]
        forms = frozenset(map(self._notation.form, constraints))
        return source._replace(labels=(), bindings=()), forms

    def _stretch(self, statement: int) -> Sequence[int]:
        cells = self._cells[statement]
        is_short = cells and 2 * len(cells) <= len(self._rows[cells[0][0]])
        return tuple(sorted(place for _, place in cells)) if is_short else ()


def _grouped(keyed: Iterable[tuple[Hashable, int]]) -> list[Entry]:
    groups: dict[Hashable, list[int]] = {}
    for key, statement in keyed:
        groups.setdefault(key, []).append(statement)
    return list(map(tuple, groups.values()))
