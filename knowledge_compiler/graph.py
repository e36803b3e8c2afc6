"""The nodes of an MDDG, and their form as 32-bit words.

A node is a conjunction of its children, or a decision: arcs to children, whose labels are disjoint
sets of values of one variable. Children come before their parents, and the last node is the root.
The graph is smooth: choosing one arc at each decision that is reached meets every variable once.
So a variable that is free or implied has a decision with one arc to the empty conjunction, and a
network without solutions is a decision without arcs.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from decision_diagrams import ValueSet

Node = tuple[tuple[int, ...] | None, tuple[int, ...]]
"""The labels of a decision's arcs, or None for a conjunction, and the children."""

NO_SOLUTION: Node = ((), ())


class Label(NamedTuple):
    variable: int
    allowed: ValueSet


class Graph(NamedTuple):
    labels: Sequence[Label]
    nodes: Sequence[Node]


def nodes_from(words: Sequence[int]) -> list[Node]:
    """A node is twice its number of children, plus 1 and the labels if it has any, and them."""
    flat = tuple(words)
    nodes: list[Node] = []
    end = 0
    while end < len(flat):
        start = end + 1
        size, is_decision = divmod(flat[end], 2)
        middle = start + size * is_decision
        end = middle + size
        nodes.append((flat[start:middle] if is_decision else None, flat[middle:end]))
    if end != len(flat):
        raise ValueError("the last node is cut short")
    return nodes


def words_of(nodes: Sequence[Node]) -> Iterator[int]:
    for labels, children in nodes:
        yield 2 * len(children) + (labels is not None)
        yield from labels or ()
        yield from children
