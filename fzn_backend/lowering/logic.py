"""Boolean relations as clauses."""

from collections.abc import Sequence

from cp_solver.atoms import FALSE, TRUE
from fzn_backend.lowering.context import Context


def clause(
    context: Context, holds: int, fails: int, positive: Sequence[int], negative: Sequence[int]
) -> None:
    # The arrays are mostly so short that a loop is quicker than a comprehension.
    views, literals = context.literals, []
    for index in positive:
        literals.append(views[index])
    for index in negative:
        literals.append(-views[index])
    context.add_clause(literals if holds == TRUE else (-holds, *literals))
    if fails != FALSE:
        for literal in literals:
            context.add_clause((-fails, -literal))


def any_of(context: Context, holds: int, fails: int, booleans: Sequence[int]) -> None:
    clause(context, holds, fails, booleans, ())


def all_of(context: Context, holds: int, fails: int, booleans: Sequence[int]) -> None:
    clause(context, fails, holds, (), booleans)


def either(context: Context, holds: int, fails: int, left: int, right: int) -> None:
    any_of(context, holds, fails, (left, right))


def both(context: Context, holds: int, fails: int, left: int, right: int) -> None:
    all_of(context, holds, fails, (left, right))


def implies(context: Context, holds: int, fails: int, left: int, right: int) -> None:
    clause(context, holds, fails, (right,), (left,))


def less(context: Context, holds: int, fails: int, left: int, right: int) -> None:
    implies(context, fails, holds, right, left)


def differ(context: Context, holds: int, fails: int, left: int, right: int) -> None:
    _exclusive_or(context, holds, fails, context.literals[left], context.literals[right])


def agree(context: Context, holds: int, fails: int, left: int, right: int) -> None:
    differ(context, fails, holds, left, right)


def odd(context: Context, holds: int, fails: int, booleans: Sequence[int]) -> None:
    """A chain in which each new literal is the parity of two earlier ones."""
    literals = [context.literals[index] for index in booleans]
    literals += [FALSE] * (2 - len(literals))
    while len(literals) > 2:
        parity = context.new_literal()
        _exclusive_or(context, parity, -parity, literals.pop(), literals.pop())
        literals.append(parity)
    _exclusive_or(context, holds, fails, *literals)


def _exclusive_or(context: Context, holds: int, fails: int, left: int, right: int) -> None:
    context.add_clause((-holds, left, right))
    context.add_clause((-holds, -left, -right))
    context.add_clause((-fails, left, -right))
    context.add_clause((-fails, -left, right))
