"""At most one, and exactly one, of some literals."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from encoders.cnf import Clause, Numbering

Cardinality = Callable[[Sequence[int], Numbering], Iterator[Clause]]


def pairwise_at_most_one(literals: Sequence[int], _: Numbering) -> Iterator[Clause]:
    for first, second in combinations(literals, 2):
        yield [-first, -second]


def pairwise_exactly_one(literals: Sequence[int], numbering: Numbering) -> Iterator[Clause]:
    yield list(literals)
    yield from pairwise_at_most_one(literals, numbering)


def linear_at_most_one(literals: Sequence[int], numbering: Numbering) -> Iterator[Clause]:
    for block in _blocks(literals, numbering):
        yield from pairwise_at_most_one(block, numbering)


def linear_exactly_one(literals: Sequence[int], numbering: Numbering) -> Iterator[Clause]:
    for block in _blocks(literals, numbering):
        yield from pairwise_exactly_one(block, numbering)


def _blocks(literals: Sequence[int], numbering: Numbering) -> Iterator[list[int]]:
    """Blocks of at most four, each linked to the next by a variable: "the true one comes later"."""
    block = list(literals[:1])
    start = 1
    while len(literals) - start > 3:
        later = numbering.one()
        yield [*block, *literals[start : start + 2], later]
        block = [-later]
        start += 2
    yield [*block, *literals[start:]]
