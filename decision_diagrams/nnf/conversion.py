"""A diagram as a circuit."""

from collections.abc import Mapping, Sequence

from decision_diagrams.mdd import Mdd
from decision_diagrams.nnf.builder import FALSE, TRUE, Builder
from decision_diagrams.nnf.circuit import Nnf


def from_mdd(mdd: Mdd, values: Sequence[Mapping[int, int]]) -> Nnf:
    """A smooth, decomposable circuit for the words of a diagram. Costs are left out.

    `values[i][v]` is the literal of "the value at layer i is v". Each layer becomes one of the
    circuit's finite domains, so it needs Boolean variables of its own.

    >>> from decision_diagrams import ValueSet, from_table
    >>> differ = from_table([0, 1, 1, 0], [ValueSet([0, 1])] * 2)
    >>> circuit = from_mdd(differ, [{0: -1, 1: 1}, {0: -2, 1: 2}])
    >>> circuit.accepts([1, -2]), circuit.accepts([1, 2])
    (True, False)
    """
    if len(values) != mdd.arity:
        raise ValueError(f"the diagram has {mdd.arity} layers, but {len(values)} are given")
    builder = Builder()
    built = {} if mdd.is_empty else {mdd.node_count - 1: TRUE}
    for edges, literal_of in zip(reversed(mdd.layers), reversed(values), strict=True):
        labels = {
            label: builder.any_of(
                literal for value, literal in literal_of.items() if value in label
            )
            for label in dict.fromkeys(edge.label for edge in edges)
        }
        steps: dict[int, list[int]] = {}
        for edge in edges:
            step = builder.gate("and", (labels[edge.label], built[edge.target]))
            steps.setdefault(edge.source, []).append(step)
        built = {node: builder.gate("or", children) for node, children in steps.items()}
    domains = [list(literal_of.values()) for literal_of in values]
    variable_count = max((abs(literal) for domain in domains for literal in domain), default=0)
    return builder.finish(built.get(0, FALSE), variable_count, domains)
