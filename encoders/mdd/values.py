"""The values that a diagram tells apart."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from decision_diagrams import Mdd, ValueSet

_Ranges = Sequence[tuple[int, int]]


def value_classes(mdd: Mdd, domains: Sequence[ValueSet]) -> list[list[ValueSet]]:
    """Split each layer's domain into the fewest sets whose values lie on the same edges.

    One literal for each class is enough to encode the diagram, however large the domain is. The
    classes come in the order of their least values, and the values on no edge are one of them.

    >>> from decision_diagrams import from_table
    >>> domains = [ValueSet.interval(1, 10**9)]
    >>> [values.ranges for values in value_classes(from_table([2, 3], domains), domains)[0]]
    [((1, 1), (4, 1000000000)), ((2, 3),)]
    """
    check_arity(mdd, domains)
    return [_classes(*pair) for pair in zip(domains, _labels(mdd), strict=True)]


def values_of_labels(mdd: Mdd, domains: Sequence[Collection[int]]) -> list[list[int]]:
    """For each label, as the kernel numbers them, the values of its layer's domain in it."""
    result = []
    for domain, labels in zip(domains, _labels(mdd), strict=True):
        ordered = sorted(domain)
        result += [list(_within(ordered, label)) for label in labels]
    return result


def check_arity(mdd: Mdd, domains: Sequence[object]) -> None:
    if len(domains) != mdd.arity:
        raise ValueError(f"the diagram has {mdd.arity} layers, but {len(domains)} are given")


def _labels(mdd: Mdd) -> list[Sequence[_Ranges]]:
    labels = mdd._native.labels()
    return [labels[start:end] for start, end in pairwise(mdd._native.label_starts)]


def _within(ordered: list[int], label: _Ranges) -> Iterator[int]:
    for low, high in label:
        yield from ordered[bisect_left(ordered, low) : bisect_right(ordered, high)]


def _classes(domain: ValueSet, labels: Sequence[_Ranges]) -> list[ValueSet]:
    """A sweep over the ends of all ranges. The domain is set number 0."""
    toggled: dict[int, list[int]] = {}
    for number, ranges in enumerate([domain.ranges, *labels]):
        for low, high in ranges:
            toggled.setdefault(low, []).append(number)
            toggled.setdefault(high + 1, []).append(number)
    pieces: dict[frozenset[int], list[tuple[int, int]]] = {}
    inside: frozenset[int] = frozenset()
    for start, end in pairwise(sorted(toggled)):
        inside = inside.symmetric_difference(toggled[start])
        if 0 in inside:
            pieces.setdefault(inside, []).append((start, end - 1))
    return list(map(ValueSet.from_ranges, pieces.values()))
