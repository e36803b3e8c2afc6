"""The encodings of a circuit: each is a list of families, and perhaps a rule for separators."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import NamedTuple

from decision_diagrams.nnf import Nnf, smooth
from decision_diagrams.nnf.builder import simplify
from decision_diagrams.nnf.scopes import check_decomposable
from encoders import one_of
from encoders.cnf import Clause, Numbering, Size, look_up, total
from encoders.nnf import families as f
from encoders.nnf.separators import Cover, levels_from_leaves, levels_from_root
from encoders.strength import Strength


class Encoding(NamedTuple):
    families: tuple[f.Family, ...]
    strength: Strength
    in_separators: Mapping[str, one_of.OneOf] | None = None


_N1_N2 = (f.root_holds, f.disjunction_needs_child, f.conjunction_needs_children)
_N1_TO_N3 = (*_N1_N2, f.node_needs_parent)
_N1_TO_N4 = (*_N1_TO_N3, f.value_needs_leaf)
_N5 = {"pairwise": one_of.pairwise_at_most_one, "linear": one_of.linear_at_most_one}
_N6 = {"pairwise": one_of.pairwise_exactly_one, "linear": one_of.linear_exactly_one}

ENCODINGS = {
    "base-nnf": Encoding((*_N1_N2, f.one_value_each), Strength.CORRECT),
    "ext-nnf": Encoding((*_N1_TO_N3, f.one_value_each), Strength.CONSISTENT),
    "full-nnf": Encoding((*_N1_TO_N4, f.one_value_each), Strength.DOMAIN_CONSISTENT),
    "dnnf-urc": Encoding(
        (*_N1_TO_N4, f.one_value_if_absent), Strength.UNIT_REFUTATION_COMPLETE, _N5
    ),
    "dnnf-pc": Encoding((*_N1_TO_N4, f.one_value_if_absent), Strength.PROPAGATION_COMPLETE, _N6),
}
_LEVEL_FUNCTIONS = {1: levels_from_root, 2: levels_from_leaves}

NNF_ENCODINGS: Mapping[str, Strength] = MappingProxyType(
    {name: encoding.strength for name, encoding in ENCODINGS.items()}
)
"""The names that `encode_nnf` takes, each with its strength."""


class EncodedNnf(NamedTuple):
    """The clauses of a circuit, and what their new variables stand for.

    >>> from decision_diagrams.nnf import Gate
    >>> encode_nnf(Nnf([1, -2, Gate("and", (0, 1))], 2)).literals
    [1, -2, 3]
    """

    variable_count: int
    """The greatest variable now in use, and so the next `top`."""
    clauses: list[Clause]
    circuit: Nnf
    """The circuit as it was encoded: simplified and, where needed, smoothed and padded."""
    literals: list[int]
    """The literal of each node of that circuit."""


def encode_nnf(
    nnf: Nnf,
    encoding: str = "dnnf-pc",
    *,
    top: int | None = None,
    cardinality: str = "linear",
    level_function: int = 2,
) -> EncodedNnf:
    """Clauses for the models of a circuit, with the exactly-one of each finite domain.

    Its variables keep their numbers. New ones follow `top`, by default the last of those. Every
    encoding but "base-nnf" smooths the circuit first, and raises NotDecomposable if it is not that.
    For "dnnf-urc" and "dnnf-pc", `cardinality` is "linear" or "pairwise", and `level_function` is
    the paper's 1 or 2. These two change the size, and not the strength.

    >>> from decision_diagrams.nnf import Gate
    >>> either = Nnf([1, 2, Gate("or", (0, 1))], 2)
    >>> encode_nnf(either, "base-nnf").clauses
    [[3], [-3, 1, 2]]
    >>> from encoders import find_counterexample
    >>> find_counterexample(encode_nnf(either).clauses, Strength.PROPAGATION_COMPLETE) is None
    True
    """
    if top is not None and top < nnf.variable_count:
        raise ValueError(f"top is {top}, but the circuit has {nnf.variable_count} variables")
    numbering = Numbering(nnf.variable_count if top is None else top)
    plan = _Plan(nnf, encoding, cardinality, level_function, numbering)
    clauses = [*plan.local_clauses(), *plan.separator_clauses()]
    # Both literals of a Boolean variable can be children of one gate, or in one separator.
    kept = [clause for clause in clauses if len(set(map(abs, clause))) == len(clause)]
    return EncodedNnf(numbering.top, kept, plan.nnf, plan.circuit.literals)


def nnf_encoding_size(
    nnf: Nnf, encoding: str = "dnnf-pc", *, cardinality: str = "linear", level_function: int = 2
) -> Size:
    """A close upper bound on what `encode_nnf` makes, found without keeping any clause.

    >>> from decision_diagrams.nnf import Gate
    >>> nnf_encoding_size(Nnf([1, 2, Gate("or", (0, 1))], 2), "base-nnf")
    Size(variables=1, clauses=2, literals=4)
    """
    numbering = Numbering(nnf.variable_count)
    plan = _Plan(nnf, encoding, cardinality, level_function, numbering)
    lengths = list(map(len, plan.local_clauses()))
    local = Size(numbering.top - nnf.variable_count, len(lengths), sum(lengths))
    return total([local, plan.separator_size()])


class _Plan:
    """The circuit in the form that an encoding needs."""

    def __init__(
        self, nnf: Nnf, name: str, cardinality: str, level_function: int, numbering: Numbering
    ) -> None:
        encoding = look_up(ENCODINGS, name, "NNF")
        self._one_of = look_up(encoding.in_separators or _N6, cardinality, "cardinality")
        if level_function not in _LEVEL_FUNCTIONS:
            raise ValueError(f"the level function must be 1 or 2, not {level_function!r}")
        self._families = encoding.families
        self._cover = None
        if f.node_needs_parent in encoding.families:
            check_decomposable(nnf)
            self.nnf = smooth(nnf)
        else:
            self.nnf = simplify(nnf)
        if encoding.in_separators is not None:
            self._cover = Cover(self.nnf, _LEVEL_FUNCTIONS[level_function])
            self.nnf = self._cover.nnf
        self.circuit = f.Circuit(self.nnf, numbering)

    def local_clauses(self) -> Iterator[Clause]:
        for family in self._families:
            yield from family(self.circuit)

    def separator_clauses(self) -> Iterator[Clause]:
        """N5, N6: at most one, or exactly one, node of each separator is true."""
        for separator in self._separators():
            literals = [self.circuit.literals[node] for node in separator]
            yield from self._one_of(literals, self.circuit.numbering)

    def separator_size(self) -> Size:
        return total(one_of.size_of(self._one_of, len(nodes)) for nodes in self._separators())

    def _separators(self) -> Iterator[list[int]]:
        return iter(()) if self._cover is None else self._cover.separators()
