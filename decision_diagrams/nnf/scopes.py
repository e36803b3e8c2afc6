"""The variables below each node, and the properties that depend on them."""

from collections.abc import Iterator
from functools import reduce
from operator import or_

from decision_diagrams.nnf.circuit import Gate, Nnf, reachable


class NotDecomposable(ValueError):
    """Two children of a conjunction share a variable. The message names the node and the variable.

    >>> check_decomposable(Nnf([1, -1, Gate("and", (0, 1))], 1))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    decision_diagrams.nnf.scopes.NotDecomposable: ... two children of node 2 share the variable 1
    """


class Scopes:
    """`of[node]` is a set of bits, and bit i stands for the variable with the values `domains[i]`.

    Only variables that occur have a bit. A Boolean one has its two literals as its values.
    """

    def __init__(self, nnf: Nnf) -> None:
        finite = {literal: domain for domain in nnf.finite_domains for literal in domain}
        bit_of: dict[int, int] = {}
        # Many nodes have the same scope, and a scope can take kilobytes.
        shared: dict[int, int] = {}
        self.domains: list[tuple[int, ...]] = []
        self.of: list[int] = []
        for node in nnf.nodes:
            if isinstance(node, Gate):
                scope = reduce(or_, (self.of[child] for child in node.children), 0)
                self.of.append(shared.setdefault(scope, scope))
                continue
            if node not in bit_of:
                domain = finite.get(node, (-abs(node), abs(node)))
                bit_of.update(dict.fromkeys(domain, 1 << len(self.domains)))
                self.domains.append(domain)
            self.of.append(bit_of[node])


def bits(scope: int) -> Iterator[int]:
    digits = bin(scope)[:1:-1]
    bit = digits.find("1")
    while bit >= 0:
        yield bit
        bit = digits.find("1", bit + 1)


def check_decomposable(nnf: Nnf) -> None:
    """Raise NotDecomposable, unless `is_decomposable`.

    >>> check_decomposable(Nnf([1, 2, Gate("and", (0, 1))], 2))
    """
    scopes = Scopes(nnf)
    for position, gate in _gates(nnf, "and"):
        seen = 0
        for child in gate.children:
            if common := seen & scopes.of[child]:
                variable = _described(scopes.domains[next(bits(common))])
                cause = f"two children of {nnf.name_of(position)} share {variable}"
                raise NotDecomposable(f"the circuit is not decomposable: {cause}")
            seen |= scopes.of[child]


def is_decomposable(nnf: Nnf) -> bool:
    """Whether the children of each conjunction below the root have no variable in common.

    >>> is_decomposable(Nnf([1, -1, Gate("and", (0, 1))], 1))
    False
    """
    try:
        check_decomposable(nnf)
    except NotDecomposable:
        return False
    return True


def is_smooth(nnf: Nnf) -> bool:
    """Whether the children of each disjunction below the root have the same variables.

    >>> is_smooth(Nnf([1, 2, Gate("or", (0, 1))], 2))
    False
    """
    scope = Scopes(nnf).of
    return all(
        scope[child] == scope[at] for at, gate in _gates(nnf, "or") for child in gate.children
    )


def _gates(nnf: Nnf, kind: str) -> Iterator[tuple[int, Gate]]:
    for position in reachable(nnf.nodes, len(nnf.nodes) - 1):
        node = nnf.nodes[position]
        if isinstance(node, Gate) and node.kind == kind:
            yield position, node


def _described(domain: tuple[int, ...]) -> str:
    if -domain[0] in domain:
        return f"the variable {abs(domain[0])}"
    return f"the variable whose first value is the literal {domain[0]}"
