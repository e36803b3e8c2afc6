"""Clauses as PySAT has them, and the numbering of new variables."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeVar

Clause = list[int]

_Entry = TypeVar("_Entry")


class Cnf(NamedTuple):
    """Clauses over the variables from 1 to `variable_count`, not all of which need occur.

    >>> Cnf(3, [[1, -2], [2]]).clauses
    [[1, -2], [2]]
    """

    variable_count: int
    clauses: list[Clause]


class Size(NamedTuple):
    """How many new variables, clauses and literals in clauses an encoding has at most.

    >>> Size(variables=1, clauses=2, literals=5).clauses
    2
    """

    variables: int
    clauses: int
    literals: int


def total(sizes: Iterable[Size]) -> Size:
    variables = clauses = literals = 0
    for size in sizes:
        variables += size.variables
        clauses += size.clauses
        literals += size.literals
    return Size(variables, clauses, literals)


def look_up(table: Mapping[str, _Entry], name: str, subject: str) -> _Entry:
    if name not in table:
        raise ValueError(f"there is no {subject} encoding {name!r}; use one of {', '.join(table)}")
    return table[name]


class Numbering:
    """Hands out the variables after `top`, which must cover the literals in use."""

    def __init__(self, top: int, in_use: Iterable[int] = ()) -> None:
        if top < 0:
            raise ValueError(f"top is {top}; it must be the greatest variable in use, or 0")
        for literal in in_use:
            if literal == 0:
                raise ValueError("0 is not a literal")
            if abs(literal) > top:
                raise ValueError(f"top is {top}, but the variable {abs(literal)} is in use")
        self.top = top

    def one(self) -> int:
        self.top += 1
        return self.top

    def many(self, count: int) -> range:
        self.top += count
        return range(self.top - count + 1, self.top + 1)

    def finish(self, clauses: Iterable[Clause]) -> Cnf:
        # A generator may still take variables, so it runs before they are counted.
        listed = list(clauses)
        return Cnf(self.top, listed)
