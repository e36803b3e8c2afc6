"""The families of clauses for a circuit, under the papers' labels."""

from collections.abc import Callable, Iterator

from decision_diagrams.nnf import Gate, Nnf
from encoders.cnf import Clause, Numbering
from encoders.one_of import linear_exactly_one


class Circuit:
    """A circuit in which each node is its literal. No literal may be at two leaves."""

    def __init__(self, nnf: Nnf, numbering: Numbering) -> None:
        self.numbering = numbering
        self.finite_domains = nnf.finite_domains
        self.literals = [numbering.one() if isinstance(node, Gate) else node for node in nnf.nodes]
        self.leaves = dict.fromkeys(node for node in nnf.nodes if not isinstance(node, Gate))
        self.children: dict[str, dict[int, list[int]]] = {"and": {}, "or": {}}
        self.parents: dict[int, list[int]] = {}
        for node, literal in zip(nnf.nodes, self.literals, strict=True):
            if isinstance(node, Gate):
                self.children[node.kind][literal] = [self.literals[c] for c in node.children]
                for child in node.children:
                    self.parents.setdefault(self.literals[child], []).append(literal)

    def occurs(self, domain: tuple[int, ...]) -> bool:
        return any(value in self.leaves for value in domain)


Family = Callable[[Circuit], Iterator[Clause]]


def root_holds(nnf: Circuit) -> Iterator[Clause]:
    """The root is true."""
    yield [nnf.literals[-1]]


def disjunction_needs_child(nnf: Circuit) -> Iterator[Clause]:
    """N1: a true disjunction has a true child."""
    for node, children in nnf.children["or"].items():
        yield [-node, *children]


def conjunction_needs_children(nnf: Circuit) -> Iterator[Clause]:
    """N2: a true conjunction has only true children."""
    for node, children in nnf.children["and"].items():
        for child in children:
            yield [-node, child]


def node_needs_parent(nnf: Circuit) -> Iterator[Clause]:
    """N3: a true node other than the root has a true parent. This needs smoothness."""
    for node, parents in nnf.parents.items():
        yield [-node, *parents]


def value_needs_leaf(nnf: Circuit) -> Iterator[Clause]:
    """N4: a variable that occurs does not take a value that is at no leaf."""
    finite = {value for domain in nnf.finite_domains for value in domain}
    for leaf in nnf.leaves:
        if leaf not in finite and -leaf not in nnf.leaves:
            yield [leaf]
    for domain in filter(nnf.occurs, nnf.finite_domains):
        yield from ([-value] for value in domain if value not in nnf.leaves)


def one_value_each(nnf: Circuit) -> Iterator[Clause]:
    """The direct encoding of the finite domains, which Abío et al. take for granted."""
    for domain in nnf.finite_domains:
        yield from linear_exactly_one(domain, nnf.numbering)


def one_value_if_absent(nnf: Circuit) -> Iterator[Clause]:
    """The same for variables that do not occur. For the others, N4 and the separators imply it."""
    for domain in nnf.finite_domains:
        if not nnf.occurs(domain):
            yield from linear_exactly_one(domain, nnf.numbering)
