"""The at-most-one and exactly-one that may stand inside a complete encoding.

A propagation complete part need not leave the whole so. These do: see Kučera and Savický,
section 3. The linear ones split the literals as in their equation 5.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from encoders.cnf import Clause, Numbering, Size

OneOf = Callable[[Sequence[int], Numbering], Iterator[Clause]]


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


def size_of(one_of: OneOf, count: int) -> Size:
    """The exact size for that many literals."""
    is_linear = one_of in (linear_at_most_one, linear_exactly_one)
    links = max(0, (count - 3) // 2) if is_linear else 0
    last = count - 2 * links
    pairs = 6 * links + last * (last - 1) // 2
    if one_of in (pairwise_at_most_one, linear_at_most_one):
        return Size(links, pairs, 2 * pairs)
    return Size(links, pairs + links + 1, 2 * pairs + 4 * links + last)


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
