"""Counting the solutions of a graph: all, by value, and up to a given rank."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import prod
from operator import mul
from typing import Any

from decision_diagrams import ValueSet
from knowledge_compiler.graph import Graph

Run = tuple[int, int, int]
"""A least and a greatest value, and the count of each from the one to the other."""


def totals(graph: Graph, weights: Sequence[Any]) -> list[Any]:
    """The weighted count of each node, given the weight of each label."""
    found: list[Any] = []
    total, weight = found.__getitem__, weights.__getitem__
    for labels, children in graph.nodes:
        if labels is None:
            found.append(prod(map(total, children)))
        else:
            found.append(sum(map(mul, map(weight, labels), map(total, children))))
    return found


class Counts:
    """The number of solutions below each node, and what follows from those."""

    def __init__(self, graph: Graph, variable_count: int) -> None:
        self._graph = graph
        self._variable_count = variable_count
        self._sizes = [label.allowed.size for label in graph.labels]
        self._below: list[int] = totals(graph, self._sizes)
        self.total = self._below[-1]

    def by_value(self) -> list[list[Run]]:
        """For each variable, the values that have solutions, with the number of those."""
        steps: list[defaultdict[int, int]] = [defaultdict(int) for _ in range(self._variable_count)]
        for (variable, allowed), count in zip(self._graph.labels, self._by_label(), strict=True):
            for low, high in allowed.ranges if count else ():
                steps[variable][low] += count
                steps[variable][high + 1] -= count
        return [list(_runs(changes)) for changes in steps]

    def _by_label(self) -> list[int]:
        """The solutions that take one given value on an arc with each label."""
        nodes, below, sizes = self._graph.nodes, self._below, self._sizes
        counts = [0] * len(sizes)
        through = [0] * (len(nodes) - 1) + [self.total]
        for node in range(len(nodes) - 1, -1, -1):
            if not (passing := through[node]):
                continue
            labels, children = nodes[node]
            if labels is None:
                for child in children:
                    through[child] += passing
                continue
            above = passing // below[node]
            for label, child in zip(labels, children, strict=True):
                each = above * below[child]
                counts[label] += each
                through[child] += each * sizes[label]
        return counts

    def solution(self, rank: int) -> list[int]:
        """A different solution for each rank below the total, in time linear in the graph."""
        graph, below = self._graph, self._below
        values = [0] * self._variable_count
        pending = [(len(graph.nodes) - 1, rank)]
        while pending:
            node, rank = pending.pop()
            labels, children = graph.nodes[node]
            if labels is None:
                for child in children:
                    rank, own = divmod(rank, below[child])
                    pending.append((child, own))
                continue
            for label, child in zip(labels, children, strict=True):
                if rank < (passing := self._sizes[label] * below[child]):
                    place, rest = divmod(rank, below[child])
                    variable, allowed = graph.labels[label]
                    values[variable] = _nth(allowed, place)
                    pending.append((child, rest))
                    break
                rank -= passing
        return values


def _runs(changes: dict[int, int]) -> Iterator[Run]:
    count = 0
    for low, end in pairwise(sorted(value for value, step in changes.items() if step)):
        count += changes[low]
        if count:
            yield low, end - 1, count


def _nth(values: ValueSet, place: int) -> int:
    for low, high in values.ranges:
        if place <= high - low:
            break
        place -= high - low + 1
    return low + place
