"""The values of a solution, read from the assignments that MiniZinc or the solver prints."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

_TOKEN = re.compile(
    r"""'[^'\n]*'|"(?:\\.|[^"\\])*"|-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|\.\.|<>|\w+|\S"""
)
_WORDS = {"true": True, "false": False, "<>": None}
_ESCAPES = {"n": "\n", "t": "\t"}


@dataclass(frozen=True)
class Member:
    """A member of an enum. One such as `Extra(2)` has arguments."""

    name: str
    arguments: tuple["Value", ...] = ()
    rank: int = field(default=0, compare=False)  # orders the members of one enum, as far as known


@dataclass(frozen=True)
class Span:
    low: "Value"
    high: "Value"


@dataclass(frozen=True)
class Set:
    parts: tuple["Value", ...]


Value = bool | int | float | str | Member | Span | Set | None


class Assignment(NamedTuple):
    name: str
    axes: list[list[Value]]  # the indices of each dimension; a scalar has none
    cells: list[Value]  # the last index runs fastest
    source: str  # as a line of a data file
    broken: Sequence[Collection[int]] = ()  # for each constraint that is given up, its cells


def label(value: Value) -> str:
    """The value as a reader would write it.

    >>> label(Set((Member("Zoë"), Member("Extra", (2,)))))
    '{Zoë, Extra(2)}'
    """
    match value:
        case None:
            return "<>"
        case bool():
            return str(value).lower()
        case Member(name, arguments):
            return f"{name}({', '.join(map(label, arguments))})" if arguments else name
        case Span(low, high):
            return f"{label(low)}..{label(high)}"
        case Set(parts):
            return f"{{{', '.join(map(label, parts))}}}"
    return str(value)


def read_assignments(text: str, members: Sequence[str] = ()) -> list[Assignment]:
    """Raises `ValueError` on text that is not a list of assignments.

    `members` are the enums' names as string literals, in the order of their declaration.

    >>> read_assignments("x = [| Mon: Tue: | 'A b': 1, 2 |];")[0].cells
    [1, 2]
    """
    ranks = {_unquoted(literal): rank for rank, literal in enumerate(members, 1)}
    return list(_Reader(text, ranks).assignments())


class _Reader:
    def __init__(self, text: str, ranks: Mapping[str, int]) -> None:
        self._text = text
        self._ranks = ranks
        self._tokens = list(_TOKEN.finditer(text))
        self._at = 0

    def assignments(self) -> Iterator[Assignment]:
        while self._at < len(self._tokens):
            start = self._tokens[self._at].start()
            name = self._next().strip("'")
            self._expect("=")
            axes, cells = self._right_side()
            self._expect(";")
            source = self._text[start : self._tokens[self._at - 1].end()]
            yield Assignment(name, axes, cells, source)

    def _right_side(self) -> tuple[list[list[Value]], list[Value]]:
        if self._accept("["):
            if self._accept("|"):
                return self._matrix()
            indices, cells = self._run("]")
            return [indices or _numbers(len(cells))], cells
        if not re.fullmatch(r"array\dd", self._peek()):
            return [], [self._value()]
        self._next()
        self._expect("(")
        index_sets = []
        while not self._accept("["):
            index_sets.append(self._value())
            self._expect(",")
        _, cells = self._run("]")
        self._expect(")")
        axes: list[list[Value]] = []
        for index_set in index_sets:
            match index_set:
                case Set((Span(int(low), int(high)),)):
                    axes.append(list(range(low, high + 1)))
                case Set(parts) if not any(isinstance(part, Span) for part in parts):
                    axes.append(list(parts))
                case _:
                    return [_numbers(len(cells))], cells
        return axes, cells

    def _matrix(self) -> tuple[list[list[Value]], list[Value]]:
        rows: list[Value] = []
        columns: list[Value] = []
        cells: list[Value] = []
        height = 0
        while not self._accept("]"):
            indices, row = self._run("|")
            if row:
                rows += indices
                cells += row
                height += 1
            else:
                columns = indices
        return [rows or _numbers(height), columns or _numbers(len(cells) // (height or 1))], cells

    def _run(self, end: str) -> tuple[list[Value], list[Value]]:
        """The values up to `end`: those that a colon marks as indices, and the others."""
        indices: list[Value] = []
        cells: list[Value] = []
        while not self._accept(end):
            value = self._value()
            (indices if self._accept(":") else cells).append(value)
            self._accept(",")
        return indices, cells

    def _value(self) -> Value:
        value = self._atom()
        if self._accept(".."):
            value = Set((Span(value, self._atom()),))
        if isinstance(value, Set) and self._accept("union"):
            rest = self._value()
            return Set(value.parts + (rest.parts if isinstance(rest, Set) else (rest,)))
        return value

    def _atom(self) -> Value:
        word = self._next()
        if word in _WORDS:
            return _WORDS[word]
        if word == "{":
            return Set(tuple(self._run("}")[1]))
        if word[0] == '"':
            return _unquoted(word)
        if re.match(r"-?\d", word):
            return int(word) if word.lstrip("-").isdigit() else float(word)
        if not re.match(r"['\w]", word):
            raise ValueError(f"`{word}` stands where a value should")
        name, arguments = word.strip("'"), tuple(self._run(")")[1]) if self._accept("(") else ()
        return Member(name, arguments, self._ranks.get(name, 0))

    def _peek(self) -> str:
        if self._at == len(self._tokens):
            raise ValueError("the text ends within an assignment")
        return self._tokens[self._at][0]

    def _next(self) -> str:
        word = self._peek()
        self._at += 1
        return word

    def _accept(self, word: str) -> bool:
        found = self._peek() == word
        self._at += found
        return found

    def _expect(self, word: str) -> None:
        if not self._accept(word):
            raise ValueError(f"`{self._peek()}` stands where `{word}` should")


def _unquoted(literal: str) -> str:
    return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), literal[1:-1])


def _numbers(count: int) -> list[Value]:
    return list(range(1, count + 1))
