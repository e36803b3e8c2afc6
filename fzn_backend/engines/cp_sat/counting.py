"""Constraints on how often values occur."""

from collections.abc import Sequence

from fzn_backend.engines.cp_sat.conditions import (
    AllOf,
    Condition,
    Term,
    between,
    equals,
    has_value,
    same,
    total,
)
from fzn_backend.engines.cp_sat.formulation import Formulation

Ints = Sequence[int]


def all_different(f: Formulation, xs: Ints) -> None:
    f.model.add_all_different(f.select(xs))


def surplus(f: Formulation, xs: Ints, value: int, count: int) -> list[Term]:
    """The occurrences of one variable's value, less another variable."""
    if f.domains[value].size == 1:
        return [*_occurrences(f, xs, f.domains[value].min), (-1, count)]
    return [*total(f.literal(same(x, value)) for x in xs), (-1, count)]


def cardinality(f: Formulation, xs: Ints, cover: Ints, counts: Ints) -> Condition:
    rules = zip(cover, counts, strict=True)
    return AllOf([equals([*_occurrences(f, xs, value), (-1, n)], 0) for value, n in rules])


def bounded_cardinality(f: Formulation, xs: Ints, cover: Ints, lows: Ints, ups: Ints) -> Condition:
    rules = zip(cover, lows, ups, strict=True)
    return AllOf([between(_occurrences(f, xs, value), low, up) for value, low, up in rules])


def parity(f: Formulation, booleans: Ints) -> Condition:
    """Whether an odd number are true."""
    is_odd = f.new_boolean()
    f.model.add_bool_xor(f.literals([*booleans, ~is_odd]))
    return is_odd


def _occurrences(f: Formulation, xs: Ints, value: int) -> list[Term]:
    return total(f.literal(has_value(x, value)) for x in xs if value in f.domains[x])
