"""Circuits in negation normal form."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple


class Gate(NamedTuple):
    """A conjunction or disjunction of earlier nodes. With none, "and" is true and "or" is false.

    >>> Gate("or", (0, 1)).children
    (0, 1)
    """

    kind: Literal["and", "or"]
    children: tuple[int, ...]


Node = int | Gate


def reachable(nodes: Sequence[Node], root: int) -> list[int]:
    """The positions of the root and of the nodes below it, in increasing order."""
    is_reached = [False] * root + [True]
    for position in range(root, -1, -1):
        node = nodes[position]
        if is_reached[position] and isinstance(node, Gate):
            for child in node.children:
                is_reached[child] = True
    return [position for position in range(root + 1) if is_reached[position]]


class Nnf:
    """An immutable circuit over the Boolean variables from 1 to `variable_count`.

    A node is a DIMACS literal, or a gate that names earlier nodes by their positions. The last
    node is the root. Each of `finite_domains` is the literals of one variable's values: just one of
    them is true in a model, and their negations are not leaves. `names` are what messages call the
    nodes, by default "node 0" and so on.

    >>> either = Nnf([1, -2, Gate("or", (0, 1))], 2)
    >>> either
    <Nnf: 2 variables, 3 nodes, 2 edges>
    >>> either.accepts([1, 2]), either.accepts([-1, 2])
    (True, False)
    """

    __slots__ = ("_finite_domains", "_names", "_nodes", "_variable_count")

    def __init__(
        self,
        nodes: Iterable[Node],
        variable_count: int,
        *,
        finite_domains: Iterable[Iterable[int]] = (),
        names: Sequence[str] | None = None,
    ) -> None:
        self._nodes = tuple(nodes)
        self._variable_count = variable_count
        self._finite_domains = tuple(map(tuple, finite_domains))
        self._names = None if names is None else tuple(names)
        self._check_domains()
        self._check_nodes()

    @property
    def nodes(self) -> tuple[Node, ...]:
        """The literals and gates, each after its children."""
        return self._nodes

    @property
    def variable_count(self) -> int:
        """The number of Boolean variables. One that is in no leaf is free."""
        return self._variable_count

    @property
    def finite_domains(self) -> tuple[tuple[int, ...], ...]:
        """For each variable with a finite domain, the literals of its values."""
        return self._finite_domains

    @property
    def edge_count(self) -> int:
        """The number of children, summed over the gates."""
        return sum(len(node.children) for node in self._nodes if isinstance(node, Gate))

    def name_of(self, node: int) -> str:
        """What a message calls the node at a position."""
        return f"node {node}" if self._names is None else self._names[node]

    def accepts(self, literals: Iterable[int]) -> bool:
        """Whether the circuit holds under a complete assignment, given as its true literals."""
        true = set(literals)
        holds: list[bool] = []
        for node in self._nodes:
            if isinstance(node, Gate):
                combine = all if node.kind == "and" else any
                holds.append(combine(holds[child] for child in node.children))
            else:
                holds.append(node in true)
        return holds[-1] and all(len(true.intersection(d)) == 1 for d in self._finite_domains)

    def __repr__(self) -> str:
        size = f"{len(self._nodes)} nodes, {self.edge_count} edges"
        return f"<Nnf: {self._variable_count} variables, {size}>"

    def _check_domains(self) -> None:
        if self._variable_count < 0:
            raise ValueError("the number of variables is negative")
        taken: set[int] = set()
        for domain in self._finite_domains:
            variables = set(map(abs, domain))
            if not domain or not all(0 < v <= self._variable_count for v in variables):
                raise ValueError(f"the domain {domain} must be literals of the circuit's variables")
            is_boolean = len(domain) == 2 and domain[0] == -domain[1]
            if (len(variables) < len(domain) and not is_boolean) or not taken.isdisjoint(variables):
                raise ValueError(f"the domain {domain} has a Boolean variable that is used twice")
            taken |= variables

    def _check_nodes(self) -> None:
        if not self._nodes:
            raise ValueError("a circuit needs a root")
        if self._names is not None and len(self._names) != len(self._nodes):
            raise ValueError(f"there are {len(self._nodes)} nodes, but {len(self._names)} names")
        values = {literal for domain in self._finite_domains for literal in domain}
        for position, node in enumerate(self._nodes):
            if isinstance(node, Gate):
                if node.kind not in ("and", "or"):
                    cause = f"has the kind {node.kind!r}, which is neither 'and' nor 'or'"
                elif not all(0 <= child < position for child in node.children):
                    cause = "has a child that is not an earlier node"
                else:
                    continue
            elif not 0 < abs(node) <= self._variable_count:
                cause = f"is {node}, which is no literal of {self._variable_count} variables"
            elif -node in values and node not in values:
                cause = "negates a value of a finite domain; list the other values instead"
            else:
                continue
            raise ValueError(f"{self.name_of(position)} {cause}")
