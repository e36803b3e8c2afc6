"""Assembling a circuit that has no constants, no repeated leaves and no idle gates."""

from collections.abc import Iterable
from typing import Literal

from decision_diagrams.nnf.circuit import Gate, Nnf, Node, reachable

TRUE, FALSE = 0, 1


class Builder:
    """Each method returns the position of a node with the meaning that is asked for."""

    def __init__(self) -> None:
        self._nodes: list[Node] = [Gate("and", ()), Gate("or", ())]
        self._leaves: dict[int, int] = {}

    def leaf(self, literal: int) -> int:
        if literal not in self._leaves:
            self._leaves[literal] = self._add(literal)
        return self._leaves[literal]

    def gate(self, kind: Literal["and", "or"], children: Iterable[int]) -> int:
        neutral, absorbing = (TRUE, FALSE) if kind == "and" else (FALSE, TRUE)
        kept = dict.fromkeys(child for child in children if child != neutral)
        if absorbing in kept:
            return absorbing
        if len(kept) <= 1:
            return next(iter(kept), neutral)
        return self._add(Gate(kind, tuple(kept)))

    def any_of(self, literals: Iterable[int]) -> int:
        return self.gate("or", map(self.leaf, literals))

    def finish(self, root: int, variable_count: int, domains: Iterable[Iterable[int]]) -> Nnf:
        """The circuit of the nodes that the root reaches. Only the root can be a constant."""
        renumbered = {old: new for new, old in enumerate(reachable(self._nodes, root))}
        nodes = (
            Gate(node.kind, tuple(renumbered[child] for child in node.children))
            if isinstance(node, Gate)
            else node
            for node in map(self._nodes.__getitem__, renumbered)
        )
        return Nnf(nodes, variable_count, finite_domains=domains)

    def _add(self, node: Node) -> int:
        self._nodes.append(node)
        return len(self._nodes) - 1


def simplify(nnf: Nnf) -> Nnf:
    builder = Builder()
    built: list[int] = []
    for node in nnf.nodes:
        if isinstance(node, Gate):
            built.append(builder.gate(node.kind, (built[child] for child in node.children)))
        else:
            built.append(builder.leaf(node))
    return builder.finish(built[-1], nnf.variable_count, nnf.finite_domains)
