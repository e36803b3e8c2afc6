"""Statements that can be negated, so that one definition serves a predicate's three forms."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from decision_diagrams import ValueSet

INFINITY = 2**256
"""Larger than any sum of products of 64-bit numbers."""

Literal = int
"""The index `i` of a 0/1 variable, or `~i` for its negation."""

Term = tuple[int, int]
"""A coefficient and the index of a variable."""


class Within(NamedTuple):
    """A weighted sum takes one of the values."""

    terms: Sequence[Term]
    values: ValueSet


class AllOf(NamedTuple):
    parts: Sequence["Condition"]


class AnyOf(NamedTuple):
    parts: Sequence["Condition"]


Condition = Literal | Within | AllOf | AnyOf

FALSE = AnyOf(())


def negated(condition: Condition) -> Condition:
    if isinstance(condition, int):
        return ~condition
    if isinstance(condition, Within):
        return Within(condition.terms, ValueSet.interval(-INFINITY, INFINITY) - condition.values)
    opposites = [negated(part) for part in condition.parts]
    return AnyOf(opposites) if isinstance(condition, AllOf) else AllOf(opposites)


def between(terms: Sequence[Term], low: int, high: int) -> Within:
    return Within(terms, ValueSet.interval(low, high))


def at_most(terms: Sequence[Term], limit: int) -> Within:
    return between(terms, -INFINITY, limit)


def equals(terms: Sequence[Term], value: int) -> Within:
    return between(terms, value, value)


def member(variable: int, values: ValueSet) -> Within:
    return Within([(1, variable)], values)


def has_value(variable: int, value: int) -> Within:
    return equals([(1, variable)], value)


def difference(x: int, y: int) -> list[Term]:
    return [(1, x), (-1, y)]


def same(x: int, y: int) -> Within:
    return equals(difference(x, y), 0)


def total(variables: Iterable[int]) -> list[Term]:
    return [(1, variable) for variable in variables]
