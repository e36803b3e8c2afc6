"""The functional expressions of XCSP, such as `ne(dist(x,y),2)`, in a few operators."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from decision_diagrams.text_files import quoted
from knowledge_compiler.xcsp.document import Malformed
from knowledge_compiler.xcsp.sizes import require_few


class Reference(NamedTuple):
    variable: int


class Call(NamedTuple):
    operator: str
    operands: tuple["Expression", ...]


Expression = int | Reference | Call

COMPARISONS = frozenset({"eq", "ne", "le", "lt", "in", "notin"})
CONNECTIVES = frozenset({"not", "and", "or", "xor"})

_ASSOCIATIVE = frozenset({"add", "mul", "min", "max", "and", "or", "xor"})
_ARITIES = {
    **dict.fromkeys(("neg", "abs", "sqr", "not"), 1),
    **dict.fromkeys(("sub", "div", "mod", "pow", "dist", "imp", "in", "notin"), 2),
    **dict.fromkeys(("lt", "le", "gt", "ge"), 2),
    "if": 3,
}
_REWRITINGS: dict[str, Callable[..., Expression]] = {
    "neg": lambda x: call("sub", 0, x),
    "sqr": lambda x: call("pow", x, 2),
    "dist": lambda x, y: call("abs", call("sub", x, y)),
    "gt": lambda x, y: call("lt", y, x),
    "ge": lambda x, y: call("le", y, x),
    "imp": lambda x, y: call("or", call("not", x), y),
    "iff": lambda *xs: call("eq", *(call("not", x) for x in xs)),
}
_TOKEN = re.compile(r"[(),]|[^\s(),]+")
_MAX_DEPTH = 100


def call(operator: str, *operands: Expression) -> Expression:
    """The operator applied. The members of a `set` become further operands of its `in`."""
    _check_operands(operator, operands)
    if operator in _REWRITINGS:
        return _REWRITINGS[operator](*operands)
    if operator in _ASSOCIATIVE:
        return Call(operator, tuple(part for x in operands for part in parts_of(x, operator)))
    if operator in ("in", "notin"):
        return Call(operator, (operands[0], *parts_of(operands[1], "set")))
    if operator in ("eq", "ne") and len(operands) > 2:
        pairs = pairwise(operands) if operator == "eq" else combinations(operands, 2)
        return Call("and", tuple(Call(operator, pair) for pair in pairs))
    return Call(operator, operands)


def parts_of(expression: Expression, operator: str) -> Sequence[Expression]:
    """The operands if the expression has this operator, and otherwise just the expression."""
    if isinstance(expression, Call) and expression.operator == operator:
        return expression.operands
    return (expression,)


def _check_operands(operator: str, operands: Sequence[Expression]) -> None:
    if operator in _ARITIES:
        fits = len(operands) == _ARITIES[operator]
    elif operator in ("eq", "ne", "iff"):
        fits = len(operands) >= 2
    elif operator in _ASSOCIATIVE or operator == "set":
        fits = bool(operands) or operator not in ("min", "max")
    else:
        raise Malformed(f"the operator {quoted(operator)} is not supported")
    if not fits:
        raise Malformed(f"`{operator}` cannot take {len(operands)} operands")
    for place, operand in enumerate(operands):
        if _is_set(operand) != (operator in ("in", "notin") and place == 1):
            raise Malformed("a `set` must be the second operand of `in` or `notin`, and only that")


def _is_set(expression: Expression) -> bool:
    return isinstance(expression, Call) and expression.operator == "set"


def references(expression: Expression) -> Iterator[int]:
    """The variables, from left to right and with repeats."""
    if isinstance(expression, Reference):
        yield expression.variable
    elif isinstance(expression, Call):
        for operand in expression.operands:
            yield from references(operand)


class _Open:
    """A call whose bracket is still open, with what each operand comes to when written out."""

    def __init__(self, operator: str) -> None:
        self.operator = operator
        self.operands: list[Expression] = []
        self._sizes: list[int] = []
        self._depth = 0

    def add_words(self, operands: Sequence[Expression]) -> None:
        require_few(len(self.operands) + len(operands), "operands")
        self.operands += operands
        self._sizes += [1] * len(operands)

    def add_call(self, inner: "_Open") -> None:
        self._depth = max(self._depth, inner._depth + 1)
        if self._depth > _MAX_DEPTH:
            raise Malformed(f"an expression is nested more than {_MAX_DEPTH} deep")
        self._sizes.append(inner._size())
        require_few(self._sizes[-1], "operands")
        self.operands.append(call(inner.operator, *inner.operands))

    def _size(self) -> int:
        """A comparison of many operands becomes one for each pair, so it repeats them."""
        sizes = self._sizes
        if self.operator in ("eq", "iff"):
            return sum(sizes) + sum(sizes[1:-1])
        return sum(sizes) * (len(sizes) - 1 if self.operator == "ne" else 1)


def parse_all(text: str, resolve: Callable[[str], Sequence[Expression]]) -> list[Expression]:
    """The expressions in a text. `resolve` says what a word that is no operator stands for."""
    tokens = _TOKEN.findall(text)
    stack = [_Open("")]
    for previous, token, following in zip(["", *tokens], tokens, [*tokens[1:], ""], strict=False):
        _check_order(previous, token, is_inside=len(stack) > 1)
        if token == ")":
            closed = stack.pop()
            if closed is not stack[-1]:
                stack[-1].add_call(closed)
            elif previous == "(":
                _check_operands(closed.operator, ())
        elif token not in "(," and following == "(":
            # A long sum may be written as a deep nest, which is read as one call.
            is_absorbed = token.lower() == stack[-1].operator in _ASSOCIATIVE
            stack.append(stack[-1] if is_absorbed else _Open(token.lower()))
        elif token not in "(,":
            stack[-1].add_words(resolve(token))
    if len(stack) > 1:
        raise Malformed(f"the bracket of {quoted(stack[-1].operator)} is not closed")
    if any(map(_is_set, stack[0].operands)):
        raise Malformed("a `set` cannot stand alone")
    return stack[0].operands


def parse_one(text: str, resolve: Callable[[str], Sequence[Expression]]) -> Expression:
    found = parse_all(text, resolve)
    if len(found) != 1:
        raise Malformed(f"{quoted(text)} must be one expression, not {len(found)}")
    return found[0]


def _check_order(previous: str, token: str, *, is_inside: bool) -> None:
    after_word = previous not in ("", "(", ",", ")")
    after_operand = after_word or previous == ")"
    if token == "(":
        fits = after_word
    elif token in ",)":
        fits = is_inside and (after_operand or previous + token == "()")
    else:
        fits = not (is_inside and after_operand)
    if not fits:
        raise Malformed(f"{quoted(token)} is out of place in an expression")
