"""The encodings of a diagram: each is a list of families."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from decision_diagrams import Mdd, ValueSet
from encoders.cnf import Clause, Numbering, look_up
from encoders.mdd import families as f
from encoders.mdd.diagram import Diagram
from encoders.mdd.values import check_arity
from encoders.strength import Strength


class Encoding(NamedTuple):
    name: str
    families: tuple[f.Family, ...]
    strength: Strength

    @property
    def has_edge_literals(self) -> bool:
        return f.node_needs_edge in self.families


_M2_TO_M4 = (f.child_gives_node, f.all_children_give_node, f.node_needs_some_child)
_T1_TO_T4 = (f.node_needs_edge, f.edge_gives_source, f.edge_needs_target, f.edge_needs_value)

MINIMAL = Encoding("minimal", (f.root_holds, f.node_needs_child), Strength.CORRECT)
GENMINISAT = Encoding(
    "genminisat", (*MINIMAL.families, f.terminal_holds, *_M2_TO_M4), Strength.CORRECT
)
TSEITIN = Encoding(
    "tseitin",
    (f.root_holds, f.terminal_holds, *_T1_TO_T4, f.target_and_value_give_edge),
    Strength.CONSISTENT,
)
BASIC_PATH = Encoding(
    "basic-path",
    (f.path_has_ends, *_T1_TO_T4, f.node_and_value_give_edge, f.node_is_entered),
    Strength.CONSISTENT,
)
NNF_PATH = Encoding(
    "nnf-path", (*BASIC_PATH.families, f.value_has_edge), Strength.DOMAIN_CONSISTENT
)
LEVEL_PATH = Encoding(
    "level-path",
    (*BASIC_PATH.families, f.one_node_per_layer, f.one_parallel_edge),
    Strength.UNIT_REFUTATION_COMPLETE,
)
COMPLETE_PATH = Encoding(
    "complete-path",
    (*NNF_PATH.families, f.one_node_per_layer_completely, f.one_parallel_edge),
    Strength.PROPAGATION_COMPLETE,
)

_ENCODINGS = {
    encoding.name: encoding
    for encoding in (MINIMAL, GENMINISAT, TSEITIN, BASIC_PATH, NNF_PATH, LEVEL_PATH, COMPLETE_PATH)
}

MDD_ENCODINGS: Mapping[str, Strength] = MappingProxyType(
    {name: encoding.strength for name, encoding in _ENCODINGS.items()}
)
"""The names that `encode_mdd` takes, each with its strength."""


class EncodedMdd(NamedTuple):
    """The clauses of a diagram, and what their new variables stand for.

    >>> from decision_diagrams import universal
    >>> encode_mdd(universal([ValueSet([7])]), [{7: 1}], "minimal", top=1)
    EncodedMdd(variable_count=3, clauses=[[2], [-2, -1, 3]], nodes=range(2, 4), \
edges=range(4, 4), encoding='minimal')
    """

    variable_count: int
    """The greatest variable now in use, and so the next `top`."""
    clauses: list[Clause]
    nodes: range
    """The variable of each node, by its number in the diagram."""
    edges: range
    """The variable of each edge, in the order of `Mdd.layers`; empty if the encoding has none."""
    encoding: str
    """The encoding that was used, which is not the named one if that cannot be reified."""


def encode_mdd(
    mdd: Mdd,
    values: Sequence[Mapping[int, int]],
    encoding: str = "complete-path",
    *,
    top: int,
    implied_by: int | None = None,
    equivalent_to: int | None = None,
) -> EncodedMdd:
    """Clauses that say that the diagram accepts the word. Costs are not encoded.

    `values[i][v]` is the literal of "the value at layer i is v". The caller sees to it that exactly
    one literal of each layer is true, as `one_hot_domain` does. For a large domain, let one value
    of each of the `value_classes` stand for its class. New variables follow `top`: first the nodes,
    then the edges, then any others.

    With `implied_by`, the word must be accepted only if that literal is true. With `equivalent_to`,
    that literal is true just if it is; "genminisat" then stands in for "minimal", and "tseitin" for
    the path encodings. Every encoding takes a nondeterministic diagram.

    >>> from decision_diagrams import ValueSet, from_table
    >>> differ = from_table([0, 1, 1, 0], [ValueSet([0, 1])] * 2)
    >>> encoded = encode_mdd(differ, [{0: -1, 1: 1}, {0: -2, 1: 2}], "nnf-path", top=2)
    >>> encoded.nodes, encoded.edges, len(encoded.clauses)
    (range(3, 7), range(7, 11), 30)
    >>> from pysat.solvers import Solver
    >>> with Solver(bootstrap_with=encoded.clauses) as solver:
    ...     sorted(model[:2] for model in solver.enum_models())
    [[-1, 2], [1, -2]]
    """
    check_arity(mdd, values)
    if implied_by is not None and equivalent_to is not None:
        raise ValueError("give implied_by or equivalent_to, not both")
    chosen = sound_encoding(encoding, is_equivalence=equivalent_to is not None)
    condition = implied_by if equivalent_to is None else equivalent_to
    conditions = [] if condition is None else [condition]
    numbering = Numbering(top, [*conditions, *(v for layer in values for v in layer.values())])
    for depth, layer in enumerate(values):
        if len(set(layer.values())) < len(layer):
            raise ValueError(f"two values of layer {depth} have the same literal")
    if mdd.is_empty:
        return EncodedMdd(top, [[-c for c in conditions]], range(0), range(0), chosen.name)
    diagram = Diagram(
        mdd, values, numbering, has_edge_literals=chosen.has_edge_literals, condition=condition
    )
    clauses = [clause for family in chosen.families for clause in family(diagram)]
    if equivalent_to is not None:
        clauses.append([-diagram.root, equivalent_to])
    return EncodedMdd(numbering.top, clauses, diagram.nodes, diagram.edge_literals, chosen.name)


def encode_bdd(
    bdd: Mdd,
    literals: Sequence[int],
    *,
    top: int,
    implied_by: int | None = None,
    equivalent_to: int | None = None,
) -> EncodedMdd:
    """The MiniSAT encoding, B1 to B6, of a diagram over 0 and 1, with a literal for each layer.

    Those clauses are what M1 to M4 come to with two values. The rest is as for `encode_mdd`.

    >>> from decision_diagrams import from_table
    >>> encode_bdd(from_table([1], [ValueSet([0, 1])]), [1], top=1).clauses
    [[2], [-2, 1], [-2, -1, 3], [3], [-3, -1, 2], [-2, 3]]
    """
    for depth, support in enumerate(bdd.supports()):
        if support - ValueSet([0, 1]):
            raise ValueError(f"layer {depth} has values other than 0 and 1; use encode_mdd")
    values = [{0: -literal, 1: literal} for literal in literals]
    return encode_mdd(
        bdd, values, "genminisat", top=top, implied_by=implied_by, equivalent_to=equivalent_to
    )


def sound_encoding(name: str, *, is_equivalence: bool) -> Encoding:
    """An equivalence needs a root that is true whenever the word is accepted."""
    named = look_up(_ENCODINGS, name, "MDD")
    if not is_equivalence:
        return named
    return TSEITIN if named.has_edge_literals else GENMINISAT
