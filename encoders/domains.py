"""A variable with a finite domain, as Boolean variables that follow `top`."""

from collections.abc import Iterable
from typing import NamedTuple

from encoders.cardinality import binary_at_most, exactly_one
from encoders.cnf import Clause, Numbering


class OneHotDomain(NamedTuple):
    """`literals[v]` is true just if the variable is v.

    >>> one_hot_domain([10, 20], top=0).literals
    {10: 1, 20: 2}
    """

    variable_count: int
    clauses: list[Clause]
    literals: dict[int, int]


class LogDomain(NamedTuple):
    """All literals of `codes[v]` are true just if the variable is v.

    >>> log_domain([10, 20, 30], top=0).codes
    {10: [-1, -2], 20: [1, -2], 30: [-1, 2]}
    """

    variable_count: int
    clauses: list[Clause]
    codes: dict[int, list[int]]


def one_hot_domain(values: Iterable[int], encoding: str = "linear", *, top: int) -> OneHotDomain:
    """The direct encoding: a variable for each value, with the named `exactly_one` over them.

    >>> one_hot_domain([10, 20], top=5).clauses
    [[6, 7], [-6, -7]]
    """
    numbering = Numbering(top)
    literals = {value: numbering.one() for value in dict.fromkeys(values)}
    return OneHotDomain(*exactly_one(literals.values(), encoding, top=numbering.top), literals)


def log_domain(values: Iterable[int], *, top: int) -> LogDomain:
    """The position of the value in binary, with clauses against the codes that are left over.

    >>> log_domain([10, 20, 30], top=0).clauses
    [[-1, -2]]
    """
    numbering = Numbering(top)
    distinct = dict.fromkeys(values)
    if not distinct:
        return LogDomain(top, [[]], {})
    bits = numbering.many((len(distinct) - 1).bit_length())
    codes = {
        value: [bit if position >> place & 1 else -bit for place, bit in enumerate(bits)]
        for position, value in enumerate(distinct)
    }
    return LogDomain(*numbering.finish(binary_at_most(bits, len(distinct) - 1)), codes)
