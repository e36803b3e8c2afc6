"""Statements under the places where they stand in the model, within a number of lines."""

import os
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from decision_diagrams import ValueSet
from fzn_backend.explaining.cells import listed, set_text
from fzn_backend.explaining.listing import Bindings, Enums, Instance, bindings_text, merged
from fzn_backend.explaining.sources import Quotations, Source
from fzn_backend.explaining.statements import Statements

_MOST_LABELS = 3
_MOST_APART = 12  # lines with no place in the model are merged only if there are more
_LONGEST_HEADING = 98
_SHORTEST_QUOTATION = 40


class Item(NamedTuple):
    """What there is to say of some statements that stand in one place."""

    statements: Sequence[int]
    text: str
    entry: int | None = None  # each is numbered at its first line


class _Line(NamedTuple):
    text: str
    items: Sequence[Item]


class Layout:
    def __init__(self, statements: Statements, is_temporary: bool, enums: Enums) -> None:
        self._statements = statements
        self._enums = enums
        self._quotations = Quotations()
        self.is_temporary = is_temporary
        """Whether the FlatZinc file is deleted after the run, so that its lines mean nothing."""

    def is_quoted(self, statement: int) -> bool:
        span = self._source(statement).span
        return span is not None and bool(self._quotations[span])

    def legible(self, statement: int, text: str, otherwise: str) -> str:
        """Where the compiler has made up the names, the model's own text says more."""
        return otherwise if "X_INTRODUCED_" in text and self.is_quoted(statement) else text

    def height(self, items: Sequence[Item]) -> int:
        return len(self._merged(items))

    def section(
        self, items: Sequence[Item], room: int, numbers: Iterator[int] | None = None
    ) -> list[str]:
        """Where room is short, each place loses lines, and at last the later places go."""
        places: dict[str, list[Item]] = {}
        for item in items:
            places.setdefault(self._heading(self._source(item.statements[0])), []).append(item)
        ordered = sorted(places.items(), key=lambda pair: bool(pair[0]))
        blocks = [(heading, self._merged(own)) for heading, own in ordered]
        depth = room
        while depth and sum(bool(name) + min(len(own), depth) for name, own in blocks) > room:
            depth -= 1
        numbers, numbered = numbers or count(1), set[int | None]([None])
        lines: list[str] = []
        for heading, own in blocks:
            indent, label = "    " if heading else "  ", ""
            lines += [f"  {heading}"] * bool(heading)
            shown = own[: depth if heading else max(1, depth)]
            for text, said in shown:
                entries = {item.entry for item in said}
                label = " " * len(label) if entries <= numbered else f"[{next(numbers)}] "
                numbered |= entries
                lines.append(indent + label + text)
            if hidden := sum(len(x.statements) for line in own[len(shown) :] for x in line.items):
                lines[-1] += f" (and {hidden:,} more)" if shown else f" ({hidden:,} of them)"
        if len(lines) > room:
            lines[room - 1 :] = [f"  ... and in {len(lines) - room + 1:,} more places."]
        return lines

    def _source(self, statement: int) -> Source:
        return self._statements.all[statement].source

    def _heading(self, source: Source) -> str:
        words = [f'"{name}"' for name in source.names]
        if source.span is None:
            return " ".join(words)
        words += [f"(called on line {call.start[0]})" for call in source.calls[:1]]
        place = " ".join([f"{os.path.basename(source.span.file)}:{source.span.start[0]}", *words])
        quotation = self._quotations[source.span]
        longest = max(_SHORTEST_QUOTATION, _LONGEST_HEADING - len(place) - 2)
        if len(quotation) > longest:
            quotation = quotation[: longest - 3] + "..."
        return place + f": {quotation}" * bool(quotation)

    def _merged(self, items: Sequence[Item]) -> list[_Line]:
        source = self._source(items[0].statements[0])
        may_merge = source.span or self.is_temporary or len(items) > _MOST_APART
        single = [item for item in items if may_merge and len(item.statements) == 1]
        instances = [Instance(self._source(x.statements[0]).bindings, x.text) for x in single]
        lines = [
            self._line([single[place] for place in places], bindings, text)
            for places, bindings, text in merged(instances)
        ]
        return lines + [
            self._line([item], [self._source(x).bindings for x in item.statements], item.text)
            for item in items
            if not may_merge or len(item.statements) > 1
        ]

    def _line(self, items: Sequence[Item], bindings: Sequence[Bindings], text: str) -> _Line:
        """It begins with any labels and loop variables, and the lines in a file that is kept."""
        statements = [statement for item in items for statement in item.statements]
        sources = list(map(self._source, statements))
        labels = dict.fromkeys(f'"{label}"' for source in sources for label in source.labels)
        parts = [listed(list(labels), _MOST_LABELS), bindings_text(bindings, self._enums)]
        if sources[0].span is None and not self.is_temporary:
            constraints = self._statements.model.constraints
            lines = ValueSet(constraints[i].line for i in self._statements.constraints(statements))
            parts.append(f"line{'s' * (lines.size > 1)} {set_text(lines)}")
        place = ", ".join(filter(None, parts))
        return _Line(": ".join(filter(None, [place, text])) or "as written", items)
