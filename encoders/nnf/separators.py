"""Kučera and Savický, section 5: covering a smooth, decomposable circuit by separators.

A separator of a variable is a set of nodes that each path from the root to one of the variable's
leaves meets exactly once.
"""

from collections.abc import Callable, Iterator
from functools import reduce
from operator import or_

from decision_diagrams.nnf import Gate, Nnf
from decision_diagrams.nnf.circuit import Node
from decision_diagrams.nnf.scopes import Scopes, bits

LevelFunction = Callable[[Nnf], list[int]]


def levels_from_root(nnf: Nnf) -> list[int]:
    """Level 1: the length of the longest path from the root."""
    levels = [0] * len(nnf.nodes)
    for position, node in reversed(list(enumerate(nnf.nodes))):
        for child in node.children if isinstance(node, Gate) else ():
            levels[child] = max(levels[child], levels[position] + 1)
    return levels


def levels_from_leaves(nnf: Nnf) -> list[int]:
    """Level 2: the same for a leaf, but a gate lies just above its highest child."""
    levels = levels_from_root(nnf)
    for position, node in enumerate(nnf.nodes):
        if isinstance(node, Gate) and node.children:
            levels[position] = min(levels[child] for child in node.children) - 1
    return levels


class Cover:
    """Algorithm 5.4. `nnf` has a no-operation node on each edge that skips a level."""

    def __init__(self, nnf: Nnf, level_function: LevelFunction) -> None:
        levels = level_function(nnf)
        self._depth = max(levels)
        self._spans: list[range] = []
        nodes: list[Node] = []
        moved: list[int] = []

        def add(node: Node, first_level: int, last_level: int) -> int:
            nodes.append(node)
            self._spans.append(range(first_level, last_level + 1))
            return len(nodes) - 1

        def from_level(level: int, child: int) -> int:
            if levels[child] == level:
                return moved[child]
            return add(Gate("or", (moved[child],)), level, levels[child] - 1)

        for node, level in zip(nnf.nodes, levels, strict=True):
            if isinstance(node, Gate):
                children = tuple(from_level(level + 1, child) for child in node.children)
                moved.append(add(Gate(node.kind, children), level, level))
            else:
                moved.append(add(node, level, self._depth))
        self.nnf = Nnf(nodes, nnf.variable_count, finite_domains=nnf.finite_domains)

    def separators(self) -> Iterator[list[int]]:
        """The nodes that span a level and have a variable below them, each such set once.

        They can be far larger than the circuit, so they are made one at a time.
        """
        scope = Scopes(self.nnf).of
        starting: list[list[int]] = [[] for _ in range(self._depth + 1)]
        for node, span in enumerate(self._spans):
            starting[span.start].append(node)
        spanning: list[int] = []
        for level in range(1, self._depth + 1):
            spanning = [node for node in spanning if level in self._spans[node]] + starting[level]
            # A variable for which no node starts here has the separator of the level above.
            changed = reduce(or_, (scope[node] for node in starting[level]))
            yield from _by_variable(spanning, scope, changed)


def _by_variable(nodes: list[int], scope: list[int], variables: int) -> Iterator[list[int]]:
    """For each of the variables, the nodes that have it; once for variables with the same nodes."""
    alike: dict[int, list[int]] = {}
    for node in nodes:
        alike.setdefault(scope[node] & variables, []).append(node)
    groups = list(alike.values())
    groups_with: dict[int, list[int]] = {}
    for group, common in enumerate(alike):
        for variable in bits(common):
            groups_with.setdefault(variable, []).append(group)
    for chosen in dict.fromkeys(map(tuple, groups_with.values())):
        yield [node for group in chosen for node in groups[group]]
