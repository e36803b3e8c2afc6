"""The grammar of literals, arrays and annotations."""

from math import inf
from typing import NamedTuple, TypeAlias

from cp_solver.errors import InputError
from decision_diagrams import ValueSet
from decision_diagrams.text_files import quoted
from fzn_backend.parser.tokens import Tokens, is_name

LEAST_INTEGER, GREATEST_INTEGER = -(2**63), 2**63 - 1
_MAX_DEPTH = 100
_RADIXES = {"0x": 16, "0o": 8}


class Call(NamedTuple):
    """An annotation with arguments."""

    name: str
    arguments: list["Expression"]  # quoting it all would make `typing` start the compiler


class Opaque:
    """A string, whose value is never needed."""


class FloatSet(NamedTuple):
    low: float
    high: float
    has_gaps: bool = False


_STRING = Opaque()

# A `str` is a name, which may be `true` or `false`.
Expression: TypeAlias = "int | float | str | ValueSet | FloatSet | Call | Opaque | list[Expression]"


def parse_expression(tokens: Tokens, depth: int = 0) -> Expression:
    token = tokens.take()
    if token == "[":
        return parse_list(tokens, "]", depth)
    if is_name(token):
        return _call(token, parse_list(tokens, ")", depth)) if tokens.accept("(") else token
    if token[0] == '"' and len(token) > 1:
        return _STRING
    value = _number_or_set(tokens, token)
    return _union(tokens, value) if isinstance(value, ValueSet) else value


def parse_list(tokens: Tokens, closer: str, depth: int = 0) -> list[Expression]:
    """The expressions after an opening bracket."""
    if depth >= _MAX_DEPTH:
        cause = f"brackets are nested more than {_MAX_DEPTH} deep; flatten the annotation."
        raise InputError(tokens.line, cause)
    elements = []
    while not tokens.accept(closer):
        elements.append(parse_expression(tokens, depth + 1))
        _end_element(tokens, closer)
    return elements


def parse_annotations(tokens: Tokens) -> list[str | Call]:
    annotations: list[str | Call] = []
    while tokens.accept("::"):
        first = tokens.peek()
        annotation = parse_expression(tokens)
        if isinstance(annotation, str | Call):
            annotations.append(annotation)
        elif annotation is not _STRING:
            raise tokens.unexpected(first, "an annotation")
    return annotations


def parse_number(tokens: Tokens, token: str) -> int | float:
    digits = token.removeprefix("-")
    if not "0" <= digits[:1] <= "9" or "_" in digits:
        raise tokens.unexpected(token, "a value")
    radix = _RADIXES.get(digits[:2], 10)
    try:
        if radix == 10 and not digits.isdigit():
            return float(token)
        # Python refuses to convert thousands of digits, and far fewer prove the number too large.
        value = int(digits if radix != 10 else digits.lstrip("0")[:30] or "0", radix)
    except ValueError:
        raise tokens.unexpected(token, "a number") from None
    value = -value if token[0] == "-" else value
    if not LEAST_INTEGER <= value <= GREATEST_INTEGER:
        cause = f"{quoted(token)} does not fit in 64 bits; scale the model's numbers down."
        raise InputError(tokens.line, cause)
    return value


def _call(name: str, arguments: list[Expression]) -> Expression:
    """In an annotation, MiniZinc writes a slice with its index sets: `array1d(0..1, [x, y])`."""
    is_array = name == f"array{len(arguments) - 1}d" and len(arguments) > 1
    return arguments[-1] if is_array else Call(name, arguments)


def _end_element(tokens: Tokens, closer: str) -> None:
    if not tokens.accept(",") and tokens.peek() != closer:
        raise tokens.unexpected(tokens.peek(), f"`,` or `{closer}`")


def _number_or_set(tokens: Tokens, token: str) -> int | float | ValueSet | FloatSet:
    if token == "{":
        return _listed_set(tokens)
    low = _bound(tokens, token)
    if not tokens.accept(".."):
        return low if token != "-" else -inf
    high = _bound(tokens, tokens.take())
    if isinstance(low, int) and isinstance(high, int):
        return ValueSet.interval(low, high)
    return FloatSet(
        -inf if low == LEAST_INTEGER else low, inf if high == GREATEST_INTEGER else high
    )


def _bound(tokens: Tokens, token: str) -> int | float:
    """MiniZinc writes `infinity` in sets, though the grammar lacks it. No value passes 64 bits."""
    if token == "infinity":
        return GREATEST_INTEGER
    if token == "-" and tokens.accept("infinity"):
        return LEAST_INTEGER
    return parse_number(tokens, token)


def _listed_set(tokens: Tokens) -> ValueSet | FloatSet:
    members = []
    while not tokens.accept("}"):
        members.append(parse_number(tokens, tokens.take()))
        _end_element(tokens, "}")
    integers = [member for member in members if isinstance(member, int)]
    if len(integers) == len(members):
        return ValueSet(integers)
    return FloatSet(min(members), max(members), has_gaps=len(set(members)) > 1)


def _union(tokens: Tokens, first: ValueSet) -> ValueSet:
    """MiniZinc writes an infinite set with gaps as `-infinity..0 union {} union 5..infinity`."""
    if tokens.peek() != "union":
        return first
    ranges = list(first.ranges)
    while tokens.accept("union"):
        token = tokens.take()
        part = _number_or_set(tokens, token)
        if not isinstance(part, ValueSet):
            raise tokens.unexpected(token, "a set of integers")
        ranges += part.ranges
    return ValueSet.from_ranges(ranges)
