"""An MDDG as a smooth, deterministic and decomposable circuit over Booleans."""

from collections.abc import Sequence
from itertools import accumulate

from decision_diagrams.nnf import Nnf
from decision_diagrams.nnf.builder import TRUE, Builder
from knowledge_compiler.graph import Graph
from knowledge_compiler.variables import QueryError, Value, Variable

_MOST_VALUES = 100_000


def to_nnf(variables: Sequence[Variable], graph: Graph) -> tuple[Nnf, dict[str, dict[Value, int]]]:
    """The circuit, and the literal that says that each variable has each value."""
    builder = Builder()
    literals, top = _numbering(variables)
    terms = [_terms(builder, table) for table in literals]
    built: list[int] = []
    for labels, children in graph.nodes:
        if labels is None:
            built.append(builder.gate("and", (built[child] for child in children)))
            continue
        # With a branch for each value, a reader of the file can see that the gate is a decision.
        branches = [
            builder.gate("and", (terms[variable][value], built[child]))
            for (variable, allowed), child in zip(
                map(graph.labels.__getitem__, labels), children, strict=True
            )
            for value in allowed
        ]
        built.append(builder.gate("or", branches))
    named = {
        variable.name: {variable.shown(value): literal for value, literal in table.items()}
        for variable, table in zip(variables, literals, strict=True)
    }
    return builder.finish(built[-1], top, ()), named


def _numbering(variables: Sequence[Variable]) -> tuple[list[dict[int, int]], int]:
    literals = []
    top = 0
    for name, domain, *_ in variables:
        if domain.size > _MOST_VALUES:
            cause = f"`{name}` has {domain.size:,} values, and a circuit needs a Boolean for each"
            raise QueryError(f"{cause}; narrow its domain to at most {_MOST_VALUES:,}.")
        if domain and domain.min >= 0 and domain.max <= 1:
            top += 1
            literals.append({0: -top, 1: top})
        else:
            literals.append({value: top + place for place, value in enumerate(domain, 1)})
            top += domain.size
    return literals, top


def _terms(builder: Builder, literals: dict[int, int]) -> dict[int, int]:
    """For each value, the node that says it is taken and no other, in linear size overall."""
    if any(literal < 0 for literal in literals.values()):
        return {value: builder.leaf(literal) for value, literal in literals.items()}

    def none_of(order: Sequence[int]) -> list[int]:
        denials = [builder.leaf(-literal) for literal in order]
        return list(accumulate(denials, lambda *both: builder.gate("and", both), initial=TRUE))

    order = list(literals.values())
    before, after = none_of(order), none_of(order[::-1])[::-1]
    return {
        value: builder.gate("and", (before[place], builder.leaf(literal), after[place + 1]))
        for place, (value, literal) in enumerate(literals.items())
    }
