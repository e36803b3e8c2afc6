"""The tuples that satisfy an expression, found by evaluating it on all of them at once.

An operation without a result, such as a division by 0, gives None. That makes the nearest
comparison false, and `if` minds only the branch that it takes.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from itertools import chain, compress, product
from math import prod
from typing import Any

from decision_diagrams import ValueSet
from knowledge_compiler.xcsp.document import Malformed
from knowledge_compiler.xcsp.expressions import (
    COMPARISONS,
    CONNECTIVES,
    Call,
    Expression,
    Reference,
)

_MAX_POWER_BITS = 10_000


def _quotient(x: int, y: int) -> int | None:
    if y == 0:
        return None
    return x // y if (x < 0) == (y < 0) else -(-x // y)


def _remainder(x: int, y: int) -> int | None:
    quotient = _quotient(x, y)
    return None if quotient is None else x - y * quotient


def _power(x: int, y: int) -> int | None:
    if abs(x) > 1 and y * x.bit_length() > _MAX_POWER_BITS:
        raise Malformed("a power is far past the supported range")
    return None if y < 0 else int(x**y)


_MEANINGS: dict[str, Callable[..., Any]] = {
    "abs": abs,
    "sub": operator.sub,
    "div": _quotient,
    "mod": _remainder,
    "pow": _power,
    "add": lambda *xs: sum(xs),
    "mul": lambda *xs: prod(xs),
    "min": lambda *xs: min(xs),
    "max": lambda *xs: max(xs),
    "if": lambda test, x, y: x if test else y,
    "eq": operator.eq,
    "ne": operator.ne,
    "le": operator.le,
    "lt": operator.lt,
    "in": lambda x, *members: x in members,
    "notin": lambda x, *members: x not in members,
    "not": operator.not_,
    "and": lambda *xs: all(xs),
    "or": lambda *xs: any(xs),
    "xor": lambda *xs: sum(map(bool, xs)) % 2,
}


def renumbered(expression: Expression, places: Mapping[int, int]) -> Expression:
    if isinstance(expression, Call):
        return Call(expression.operator, tuple(renumbered(x, places) for x in expression.operands))
    return expression if isinstance(expression, int) else Reference(places[expression.variable])


def satisfying_rows(expression: Expression, domains: Sequence[ValueSet]) -> tuple[int, ...]:
    """The rows one after the other. The expression numbers its variables as `domains` does."""
    rows = list(product(*domains))
    if not rows:
        return ()
    truths = evaluate(expression, list(zip(*rows, strict=True)), len(rows))
    return tuple(chain.from_iterable(compress(rows, truths)))


def evaluate(expression: Expression, columns: Sequence[Sequence[int]], size: int) -> Sequence[Any]:
    """The value in each of `size` rows."""
    if isinstance(expression, int):
        return [expression] * size
    if isinstance(expression, Reference):
        return columns[expression.variable]
    name, meaning = expression.operator, _MEANINGS[expression.operator]
    operands = [evaluate(operand, columns, size) for operand in expression.operands]
    if not operands:
        return [meaning()] * size
    if name in CONNECTIVES or name == "if" or not any(None in column for column in operands):
        return list(map(meaning, *operands))
    undefined = False if name in COMPARISONS else None
    return [undefined if None in row else meaning(*row) for row in zip(*operands, strict=True)]
