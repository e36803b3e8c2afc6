"""Bounds on the number of true literals. New variables follow `top`, the greatest one in use."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, product

from encoders import one_of
from encoders.cnf import Clause, Cnf, Numbering, look_up

_AtMostK = Callable[[Sequence[int], int, Numbering], Iterator[Clause]]


def at_most_one(literals: Iterable[int], encoding: str = "linear", *, top: int) -> Cnf:
    """At most one literal is true, by "pairwise", "tree", "ladder" or "linear".

    >>> at_most_one([1, 2, -3], "pairwise", top=3)
    Cnf(variable_count=3, clauses=[[-1, -2], [-1, 3], [-2, 3]])
    """
    listed = list(literals)
    numbering = Numbering(top, listed)
    return numbering.finish(look_up(_AT_MOST_ONE, encoding, "at-most-one")(listed, numbering))


def exactly_one(literals: Iterable[int], encoding: str = "linear", *, top: int) -> Cnf:
    """Exactly one literal is true, by "pairwise", "tree", "ladder" or "linear".

    "tree" and "ladder" add one clause to the at-most-one, which is not propagation complete.

    >>> exactly_one([1, 2], top=2).clauses
    [[1, 2], [-1, -2]]
    """
    listed = list(literals)
    numbering = Numbering(top, listed)
    if encoding == "linear":
        return numbering.finish(one_of.linear_exactly_one(listed, numbering))
    at_most = look_up(_AT_MOST_ONE, encoding, "exactly-one")
    return numbering.finish([listed, *at_most(listed, numbering)])


def at_most_k(literals: Iterable[int], k: int, encoding: str = "sequential", *, top: int) -> Cnf:
    """At most `k` literals are true, by "direct", "sequential" or "parallel".

    >>> at_most_k([1, 2, 3], 2, "direct", top=3).clauses
    [[-1, -2, -3]]
    """
    listed = list(literals)
    numbering = Numbering(top, listed)
    counter = look_up(_AT_MOST_K, encoding, "at-most-k")
    if k < 0:
        return Cnf(top, [[]])
    return numbering.finish(counter(listed, k, numbering) if k < len(listed) else [])


def binary_at_most(bits: Sequence[int], bound: int) -> Iterator[Clause]:
    """Where the bound has a 0, a 1 needs a higher 0 where the bound has a 1. Lowest bit first."""
    for place, bit in enumerate(bits):
        if not bound >> place & 1:
            yield [-bit, *(-bits[high] for high in range(place, len(bits)) if bound >> high & 1)]


def _tree(literals: Sequence[int], numbering: Numbering) -> Iterator[Clause]:
    """Each literal implies its position, written in binary."""
    return _from_pysat("bitwise", literals, 1, numbering)


def _ladder(literals: Sequence[int], numbering: Numbering) -> Iterator[Clause]:
    """A variable for "one of the first i". What PySAT calls a ladder is a larger encoding."""
    return _sequential_counter(literals, 1, numbering)


def _direct(literals: Sequence[int], k: int, _: Numbering) -> Iterator[Clause]:
    for chosen in combinations(literals, k + 1):
        yield [-literal for literal in chosen]


def _sequential_counter(literals: Sequence[int], k: int, numbering: Numbering) -> Iterator[Clause]:
    """A variable for "j of the first i" (Sinz 2005)."""
    return _from_pysat("seqcounter", literals, k, numbering)


def _parallel_counter(literals: Sequence[int], k: int, numbering: Numbering) -> Iterator[Clause]:
    """Adders count in binary, and the count is compared with k (Sinz 2005)."""
    count = []
    column = deque(literals)
    while column:
        carries: deque[int] = deque()
        while len(column) > 1:
            addends = [column.popleft() for _ in range(min(3, len(column)))]
            digit, carry = numbering.many(2)
            yield from _adder(addends, digit, carry)
            column.append(digit)
            carries.append(carry)
        count.append(column[0])
        column = carries
    yield from binary_at_most(count, k)


def _adder(addends: list[int], digit: int, carry: int) -> Iterator[Clause]:
    """The outputs are only forced up: a count that is too high lets no wrong model in."""
    for first, second in combinations(addends, 2):
        yield [-first, -second, carry]
    for bits in product((0, 1), repeat=len(addends)):
        if sum(bits) % 2:
            yield [*(-a if bit else a for a, bit in zip(addends, bits, strict=True)), digit]


def _from_pysat(
    name: str, literals: Sequence[int], k: int, numbering: Numbering
) -> Iterator[Clause]:
    from pysat.card import CardEnc, EncType

    cnf = CardEnc.atmost(literals, k, top_id=numbering.top, encoding=getattr(EncType, name))
    numbering.many(max(0, cnf.nv - numbering.top))
    yield from cnf.clauses


_AT_MOST_ONE: dict[str, one_of.OneOf] = {
    "pairwise": one_of.pairwise_at_most_one,
    "tree": _tree,
    "ladder": _ladder,
    "linear": one_of.linear_at_most_one,
}
_AT_MOST_K: dict[str, _AtMostK] = {
    "direct": _direct,
    "sequential": _sequential_counter,
    "parallel": _parallel_counter,
}
