"""The tokeniser. No token spans lines, so it takes a line only when it needs one."""

import re
from collections.abc import Iterator

from cp_solver.errors import InputError
from decision_diagrams.text_files import quoted

# Numbers are cut generously here and judged when they are converted.
_TOKEN = re.compile(
    r'[A-Za-z_]\w*|-?\d\w*(?:\.\d\w*)?(?:(?<=[eE])[-+]\d+)?|::|\.\.|"(?:[^"\\]|\\.)*+"|%.*|\S',
    re.ASCII,
)


class Tokens:
    """A cursor over the tokens of numbered lines, which it shares with the scanner."""

    def __init__(self, lines: Iterator[tuple[int, str]]) -> None:
        self._lines = lines
        self._ahead: list[str] = []  # the rest of the current line, last token first
        self.line = 1

    def load(self, number: int, text: str) -> None:
        """Make a line the current one."""
        tokens = _TOKEN.findall(text)
        if tokens and tokens[-1][0] == "%":
            tokens.pop()
        if not text.isascii():
            tokens = [token for token in tokens if not token.isspace() and token != "\ufeff"]
        if tokens:
            tokens.reverse()
            self._ahead, self.line = tokens, number

    def at_end_of_line(self) -> bool:
        return not self._ahead

    def peek(self) -> str:
        """The next token, which must exist."""
        while not self._ahead:
            line = next(self._lines, None)
            if line is None:
                cause = "the file ends inside an item: it is cut off, or a `;` is missing."
                raise InputError(self.line, cause)
            self.load(*line)
        return self._ahead[-1]

    def take(self) -> str:
        if not self._ahead:
            self.peek()
        return self._ahead.pop()

    def accept(self, token: str) -> bool:
        """Take the next token if it is this one."""
        if self.peek() != token:
            return False
        self._ahead.pop()
        return True

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.unexpected(self.peek(), f"`{token}`")

    def take_name(self) -> str:
        token = self.take()
        if not is_name(token):
            raise self.unexpected(token, "a name")
        return token

    def unexpected(self, token: str, wanted: str) -> InputError:
        found = "a string with no closing quote" if token == '"' else quoted(token)
        return InputError(self.line, f"expected {wanted} but found {found}.")


def is_name(text: str) -> bool:
    return text.isidentifier() and text.isascii()
