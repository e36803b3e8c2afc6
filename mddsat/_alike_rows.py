"""One diagram for all rows that a rule is stated over, though their domains differ.

The solver builds each diagram within its variables' domains, so a day of leave gives a row a
diagram of its own. A picture of the rule is built anew, over the domains of all its rows together.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import Any

from cp_solver.constraints import Diagram
from decision_diagrams import Mdd
from decision_diagrams.drawing.figures import Layer, Use, ValueNames
from fzn_backend.lowering import lower
from fzn_backend.model import Constraint, Model, Variable
from fzn_backend.signatures import SIGNATURES, Kind, base_name
from knowledge_compiler.network import SATISFY

_ARRAYS = (Kind.VAR_INT_ARRAY, Kind.VAR_BOOL_ARRAY)
_VARIABLES = (Kind.VAR_INT, Kind.VAR_BOOL, *_ARRAYS)


def with_shared_diagrams(
    uses: Sequence[Use], constraints: Sequence[Constraint | None], model: Model
) -> list[Use]:
    """Each use has its constraint of the model, unless it stands for several."""
    groups: dict[object, dict[int, Constraint]] = {}
    for place, (use, constraint) in enumerate(zip(uses, constraints, strict=True)):
        if constraint is not None and _is_plain(constraint):
            fixed = tuple(
                len(value) if kind in _ARRAYS else None if kind in _VARIABLES else value
                for kind, value in _arguments(constraint)
            )
            key = use.rules, constraint.predicate, use.mdd.arity, fixed
            groups.setdefault(key, {})[place] = constraint
    result = list(uses)
    for group in groups.values():
        alike = [uses[place] for place in group]
        is_narrowed = len({use.mdd for use in alike}) > 1
        mdd = _over_all_domains(list(group.values()), model) if is_narrowed else alike[0].mdd
        names = _value_names(alike)
        if mdd is not None and names is not None and mdd.arity == len(names):
            for place, use in zip(group, alike, strict=True):
                layers = [Layer(x.name, named) for x, named in zip(use.layers, names, strict=True)]
                result[place] = use._replace(mdd=mdd, layers=layers, is_narrowed=is_narrowed)
    equal = _Representatives()  # merging builds equal diagrams apart
    return [use._replace(mdd=equal[use.mdd]) for use in result]


class _Representatives(dict[Mdd, Mdd]):
    """For each diagram the first with the same edges. Only those of one size are compared."""

    def __init__(self) -> None:
        self._by_size: dict[tuple[int, int, int], list[Mdd]] = {}

    def __missing__(self, mdd: Mdd) -> Mdd:
        alike = self._by_size.setdefault((mdd.arity, mdd.node_count, mdd.edge_count), [])
        self[mdd] = next((other for other in alike if other.layers == mdd.layers), mdd)
        if self[mdd] is mdd:
            alike.append(mdd)
        return self[mdd]


def _arguments(constraint: Constraint) -> Iterator[tuple[Kind, Any]]:
    return zip(SIGNATURES[constraint.predicate], constraint.arguments, strict=True)


def _is_plain(constraint: Constraint) -> bool:
    """Its layers are the variables of its one array, in their order."""
    if base_name(constraint.predicate) != constraint.predicate:
        return False
    arrays = [value for kind, value in _arguments(constraint) if kind in _ARRAYS]
    return len(arrays) == 1


def _value_names(uses: Sequence[Use]) -> list[ValueNames] | None:
    """By layer, if the uses agree. A constant or an integer has none, and agrees with any."""
    layers = zip(*(use.layers for use in uses), strict=True)
    choices = [{layer.value_names for layer in column} - {()} for column in layers]
    return None if any(len(c) > 1 for c in choices) else [min(c, default=()) for c in choices]


def _over_all_domains(constraints: Sequence[Constraint], model: Model) -> Mdd | None:
    variables: list[Variable] = []

    def united(indices: Sequence[int]) -> int:
        declared = [model.variables[index] for index in indices]
        domains = [variable.domain for variable in declared if variable.domain is not None]
        domain = reduce(or_, domains) if len(domains) == len(declared) else None
        variables.append(declared[0]._replace(name=f"x{len(variables)}", domain=domain))
        return len(variables) - 1

    arguments: list[Any] = []
    for place, (kind, value) in enumerate(_arguments(constraints[0])):
        values = [constraint.arguments[place] for constraint in constraints]
        if kind in _ARRAYS:
            arguments.append(tuple(map(united, zip(*values, strict=True))))
        else:
            arguments.append(united(values) if kind in _VARIABLES else value)
    alone = Model(variables, [constraints[0]._replace(arguments=tuple(arguments))], (), SATISFY)
    diagrams = [rule.mdd for rule in lower(alone).constraints if type(rule) is Diagram]
    return diagrams[0] if len(diagrams) == 1 else None
