"""Dictionaries from the text of an argument to its value, so that most cost one look-up.

A miss is worked out from the text if that is a plain literal, and is otherwise a `KeyError`, which
sends the line to the grammar.
"""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from decision_diagrams import ValueSet
from fzn_backend.parser.scope import ELEMENT_KINDS, PARAMETER_KINDS, Scope
from fzn_backend.signatures import Kind

# Arrays are split a piece at a time, as a million short strings would dwarf the array itself.
_PIECE_LENGTH = 1 << 16
_MAX_SHARED_INTEGERS = 1 << 16
_SAFE_DIGITS = 18  # no number this short passes 64 bits
_SAFE_MAGNITUDE = 10**_SAFE_DIGITS
_WITHOUT_NUMBERS = str.maketrans("", "", "-0123456789, ")

split_at_commas = re.compile(r"( ?\[[^\]]*\]| ?\{[^}]*\}|[^,]*),").findall
"""The parts of a text that ends in a comma. Commas in brackets or braces do not part it."""


def _integer(text: str) -> int:
    digits = text.removeprefix("-")
    if digits.isdigit() and digits.isascii() and len(digits) <= _SAFE_DIGITS:
        return int(text)
    raise KeyError(text)


def _pieces(text: str, start: int, stop: int) -> Iterator[str]:
    """A list's text, cut at commas."""
    while (comma := text.find(",", start + _PIECE_LENGTH, stop)) >= 0:
        yield text[start:comma]
        start = comma + 1
    yield text[start:stop]


class Words(dict[str, Any]):
    """The names and the literals that can stand for one kind."""

    def __init__(self, scope: Scope, kind: Kind) -> None:
        super().__init__(scope.values[kind])
        self._scope = scope
        self._kind = kind
        self._parameter_kind = PARAMETER_KINDS.get(kind)

    def __missing__(self, text: str) -> Any:
        word = text.strip(" ")
        if word in self:
            return self[word]
        if self._parameter_kind and word in self._scope.types:
            if word not in self._scope.values[self._parameter_kind]:
                raise KeyError(text)
            return self._scope.look_up(word, self._kind)
        return self._literal(word, text)

    def _literal(self, word: str, text: str) -> Any:
        raise KeyError(text)

    def elements(self, text: str, start: int, stop: int) -> tuple[Any, ...]:
        """The values of the list in `text[start:stop]`."""
        if start == stop:
            return ()
        return tuple(chain.from_iterable(map(self._convert, _pieces(text, start, stop))))

    def _convert(self, piece: str) -> Iterator[Any]:
        return map(self.__getitem__, piece.split(","))


class _Integers(Words):
    def _literal(self, word: str, text: str) -> int:
        value = _integer(word)
        if len(self) < _MAX_SHARED_INTEGERS:
            self[text] = value
        return value

    def _convert(self, piece: str) -> Iterator[int]:
        if len(self) < _MAX_SHARED_INTEGERS or piece.translate(_WITHOUT_NUMBERS):
            return super()._convert(piece)
        # With this many different numbers, converting costs less than missing.
        try:
            values = list(map(int, piece.split(",")))
        except ValueError:
            raise KeyError(piece) from None
        if max(-min(values), max(values)) >= _SAFE_MAGNITUDE:
            raise KeyError(piece)
        return iter(values)


class _IntegerVariables(Words):
    def _literal(self, word: str, text: str) -> int:
        index = self[text] = self._scope.constant(_integer(word), False)
        return index


class _Sets(Words):
    def _literal(self, word: str, text: str) -> ValueSet:
        if word == "{}":
            values = ValueSet()
        elif word[:1] == "{" and word[-1] == "}":
            values = ValueSet([_integer(member.strip(" ")) for member in word[1:-1].split(",")])
        else:
            low, _, high = word.partition("..")
            values = ValueSet.interval(_integer(low), _integer(high))
        values = self[text] = self._scope.shared(values)
        return values

    def elements(self, text: str, start: int, stop: int) -> tuple[Any, ...]:
        if text.find("{", start, stop) < 0:
            return super().elements(text, start, stop)
        return tuple(map(self.__getitem__, split_at_commas(text[start:stop] + ",")))


class _Arrays(Words):
    def __init__(self, scope: Scope, kind: Kind, members: Words) -> None:
        super().__init__(scope, kind)
        self._members = members
        self._member = members.__getitem__
        self._is_flat = kind is not Kind.SET_ARRAY

    def __missing__(self, text: str) -> Any:
        if text[:1] != "[" or text[-1] != "]":
            return super().__missing__(text)
        if self._is_flat and 2 < len(text) < _PIECE_LENGTH:
            return tuple(map(self._member, text[1:-1].split(",")))
        return self._members.elements(text, 1, len(text) - 1)

    def _literal(self, word: str, text: str) -> Any:
        if word == text:
            raise KeyError(text)
        return self[word]


def install_words(scope: Scope) -> dict[Kind, Words]:
    """Make the scope keep its names in `Words`, so that both routes see every declaration."""
    words = {
        Kind.INT: _Integers(scope, Kind.INT),
        Kind.BOOL: Words(scope, Kind.BOOL),
        Kind.SET: _Sets(scope, Kind.SET),
        Kind.VAR_INT: _IntegerVariables(scope, Kind.VAR_INT),
        Kind.VAR_BOOL: Words(scope, Kind.VAR_BOOL),
    }
    for array, element in ELEMENT_KINDS.items():
        words[array] = _Arrays(scope, array, words[element])
    scope.values.update(words)
    return words
