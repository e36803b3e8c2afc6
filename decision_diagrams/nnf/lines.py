"""What the c2d and d4 formats share: lines of a letter and integers."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from decision_diagrams.text_files import FileError, FilePath, normalised, quoted

MAX_VARIABLE = 2**31 - 1

_INTEGER = re.compile(r"[-+]?[0-9]{1,99}")


class Line(NamedTuple):
    path: FilePath
    number: int
    words: list[str]

    def fault(self, cause: str) -> FileError:
        return FileError(self.path, self.number, cause)

    def integers(self, start: int) -> list[int]:
        for word in self.words[start:]:
            if not _INTEGER.fullmatch(word):
                raise self.fault(f"expected an integer, but found {quoted(word)}.")
        return list(map(int, self.words[start:]))

    def check_literal(self, literal: int, variable_count: int) -> None:
        if not 0 < abs(literal) <= variable_count:
            raise self.fault(f"{literal} is no literal of the variables 1 to {variable_count}.")


def lines_of(text: str, path: FilePath) -> Iterator[Line]:
    """The lines that are neither blank nor comments."""
    for number, line in enumerate(normalised(text).split("\n"), 1):
        words = line.split()
        if words and not words[0].startswith("c"):
            yield Line(path, number, words)
