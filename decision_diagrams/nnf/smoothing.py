"""Giving the children of each disjunction the same variables."""

from functools import cache

from decision_diagrams.nnf.builder import Builder, simplify
from decision_diagrams.nnf.circuit import Gate, Nnf
from decision_diagrams.nnf.scopes import Scopes, bits


def smooth(nnf: Nnf) -> Nnf:
    """A smooth circuit with the same models. It is decomposable if the given one is.

    Constants and repeated leaves go too. A variable that occurs nowhere is not added.

    >>> from decision_diagrams.nnf import is_smooth
    >>> either = smooth(Nnf([1, 2, Gate("or", (0, 1))], 2))
    >>> either, is_smooth(either)
    (<Nnf: 2 variables, 9 nodes, 10 edges>, True)
    """
    nnf = simplify(nnf)
    scopes = Scopes(nnf)
    builder = Builder()
    built: list[int] = []

    @cache
    def any_value(bit: int) -> int:
        return builder.any_of(scopes.domains[bit])

    @cache
    def any_values(scope: int) -> int:
        return builder.gate("and", map(any_value, bits(scope)))

    @cache
    def widened(child: int, scope: int) -> int:
        return builder.gate("and", (built[child], any_values(scope ^ scopes.of[child])))

    for node, scope in zip(nnf.nodes, scopes.of, strict=True):
        if not isinstance(node, Gate):
            built.append(builder.leaf(node))
        elif node.kind == "and":
            built.append(builder.gate("and", (built[child] for child in node.children)))
        else:
            built.append(builder.gate("or", (widened(child, scope) for child in node.children)))
    return builder.finish(built[-1], nnf.variable_count, nnf.finite_domains)
