"""Which count a DIMACS file asks for, in the comments of the Model Counting Competition.

The format is that of Fichte and Hecher, Model Counting Competition 2021: Call for Benchmarks,
section 2. `c t` names the type of count, `c p show` lists the variables to project on, and
`c p weight` gives a literal's weight. `c ind` is the older spelling of `c p show`.

A variable without weights has 1 for both literals. A lone weight w leaves 1 - w to the negation,
and must lie within 0 and 1. A weight outside the projection has no effect, and `c ind` is ignored
under `mc` or `wmc`; both get a warning. Two weights for one literal are refused, as is a projection
or a weight that the type excludes.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from decision_diagrams.text_files import FileError, FilePath, quoted
from encoders.rationals import parse_rational

_GAP = r"[^\S\n]"
# A comment in prose may start with `t` or `ind` too, so those two need a fitting next word.
_DIRECTIVE = re.compile(
    rf"\n{_GAP}*c{_GAP}+"
    rf"(p{_GAP}+(?:show|weight)|ind(?={_GAP}+[-+]?[0-9])|t(?={_GAP}+[a-z]{{0,3}}mc\b))"
    r"(?!\S)([^\n]*)",
    re.IGNORECASE,
)
_INTEGER = re.compile(r"[-+]?[0-9]{1,99}")
_TYPES = ("mc", "pmc", "wmc", "pwmc")


class CountingTask(NamedTuple):
    """The sum, over the models projected on `shown`, of the product of their literals' weights."""

    shown: frozenset[int] | None = None  # None: all variables
    weights: Mapping[int, tuple[Fraction, Fraction]] = {}  # of false and true; by default 1 and 1

    @property
    def type(self) -> str:
        """As a line `c t` has it."""
        return ("" if self.shown is None else "p") + ("wmc" if self.weights else "mc")


def parse_counting_task(
    text: str, variable_count: int, *, path: FilePath, warn: Callable[[str], object]
) -> CountingTask:
    r"""Raises `FileError` for a line that is malformed or contradicts another.

    >>> parse_counting_task("p cnf 3 0\nc p show 1 3 0", 3, path="a.cnf", warn=print).shown
    frozenset({1, 3})
    """
    reader = _Reader(variable_count, path, warn)
    text, line, position = "\n" + text, 0, 0
    for match in _DIRECTIVE.finditer(text):
        line += text.count("\n", position, match.end())
        position = match.end()
        reader.read(match[1].split()[-1].lower(), match[2].split(), line)
    return reader.finish()


class _Reader:
    def __init__(self, variable_count: int, path: FilePath, warn: Callable[[str], object]) -> None:
        self._variable_count = variable_count
        self._path = path
        self._warn = warn
        self._type = ""
        self._first_lines: dict[str, int] = {}  # of each keyword
        self._listed: dict[str, set[int]] = {}  # under `show` and under `ind`
        self._weights: dict[int, tuple[Fraction, int]] = {}  # of each literal, with its line

    def read(self, keyword: str, words: Sequence[str], line: int) -> None:
        self._first_lines.setdefault(keyword, line)
        if keyword == "t":
            self._read_type(words[0], line)
        elif keyword == "weight":
            self._read_weight(words, line)
        else:
            self._read_variables(keyword, words, line)

    def finish(self) -> CountingTask:
        shown = self._projection()
        return CountingTask(shown, self._weight_pairs(shown))

    def _read_type(self, word: str, line: int) -> None:
        if word.lower() not in _TYPES:
            cause = f"the type {quoted(word)} is not supported, only {', '.join(_TYPES)}."
            raise FileError(self._path, line, cause)
        if self._type not in ("", word.lower()):
            cause = f"line {self._first_lines['t']} has the other type `{self._type}`; keep one."
            raise FileError(self._path, line, cause)
        self._type = word.lower()

    def _read_variables(self, keyword: str, words: Sequence[str], line: int) -> None:
        variables = self._listed.setdefault(keyword, set())
        for word in words[:-1] if words and words[-1] == "0" else words:
            if (variable := self._literal(word, line)) < 0:
                cause = f"{variable} is a negative literal; a projection lists variables."
                raise FileError(self._path, line, cause)
            variables.add(variable)

    def _read_weight(self, words: Sequence[str], line: int) -> None:
        if len(words) < 2 or list(words[2:]) not in ([], ["0"]):
            raise FileError(self._path, line, "a weight is written `c p weight LITERAL WEIGHT 0`.")
        literal, weight = self._literal(words[0], line), parse_rational(words[1])
        if weight is None:
            forms = "write it as 0.25, 1/4 or 2.5e-1, with an exponent of at most three digits"
            raise FileError(self._path, line, f"{quoted(words[1])} is not a weight; {forms}.")
        earlier, earlier_line = self._weights.setdefault(literal, (weight, line))
        if earlier != weight:
            cause = f"the literal {literal} has another weight on line {earlier_line}; keep one."
            raise FileError(self._path, line, cause)

    def _literal(self, word: str, line: int) -> int:
        if not _INTEGER.fullmatch(word) or not 0 < abs(int(word)) <= self._variable_count:
            cause = f"{quoted(word)} is none of the header's {self._variable_count} variables."
            raise FileError(self._path, line, cause)
        return int(word)

    def _projection(self) -> frozenset[int] | None:
        lists, lines = self._listed, self._first_lines
        if self._type in ("mc", "wmc"):
            if "show" in lists and len(lists["show"]) < self._variable_count:
                raise self._contradiction(lines["show"], "a projection", "p" + self._type)
            if "ind" in lists:
                self._note(lines["ind"], f"`c ind` is ignored, since the type is `{self._type}`.")
            return None
        if not lists:
            if not self._type:
                return None
            self._note(lines["t"], "no line `c p show` lists a variable, so the count is 0 or 1.")
        if len(lists) == 2 and lists["show"] != lists["ind"]:
            self._note(lines["ind"], "`c ind` and `c p show` differ; the variables of both count.")
        return frozenset().union(*lists.values())

    def _weight_pairs(self, shown: frozenset[int] | None) -> dict[int, tuple[Fraction, Fraction]]:
        pairs = {}
        hidden: list[int] = []
        lone: list[int] = []
        for literal, (weight, line) in self._weights.items():
            if shown is not None and abs(literal) not in shown:
                hidden.append(line)
                continue
            if -literal in self._weights:
                other = self._weights[-literal][0]
            elif 0 <= weight <= 1:
                other = 1 - weight
                lone.append(line)
            else:
                cause = f"a weight outside 0..1 implies none for the literal {-literal}; give one."
                raise FileError(self._path, line, cause)
            if weight != 1 or other != 1:
                if self._type in ("mc", "pmc"):
                    raise self._contradiction(line, "a weight", self._type[:-2] + "wmc")
                pairs[abs(literal)] = (other, weight) if literal > 0 else (weight, other)
        if hidden:
            self._note(hidden[0], "the weights of variables outside the projection have no effect.")
        if lone:
            self._note(lone[0], "where only one literal has a weight w, its negation gets 1 - w.")
        return pairs

    def _contradiction(self, line: int, subject: str, fitting: str) -> FileError:
        cause = f"{subject} contradicts the type `{self._type}` on line {self._first_lines['t']}"
        return FileError(self._path, line, f"{cause}; remove it, or write `c t {fitting}`.")

    def _note(self, line: int, cause: str) -> None:
        self._warn(str(FileError(self._path, line, cause)))
