"""A model that `mddsat solve` has marked, as the plain statements that it stands for.

There, a statement `S` is the clause `a \\/ b \\/ S`, whose waivers `a` and `b` keep the compiler
from drawing conclusions from it. Here the waivers go, and `S` is stated outright again. So no
domain and no other constraint rests on it, and it can be dropped or loosened with no trace left.
"""

import re
from collections.abc import Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from cp_solver.atoms import ONE
from decision_diagrams import ValueSet
from fzn_backend.explaining.definitions import find_definitions, variables_of
from fzn_backend.explaining.sources import Source, Sources, read_sources, text_of
from fzn_backend.model import Constraint, Model, Variable
from fzn_backend.signatures import base_name

WAIVER = "mddsat_waiver"
ENUM = "enum"
"""The first field of a mark that lists an enum: its name follows, and then its members."""

_WAIVER = re.compile(rf"(?m)^var [^:\n]*: *(\w+).*:: *{WAIVER}\b")
_NEGATIONS = {
    "int_eq_reif": "int_ne",
    "int_ne_reif": "int_eq",
    "int_le_reif": "int_gt",
    "int_lt_reif": "int_ge",
}
_FALSE = Variable("", ValueSet([0]), True, 0)


class Restated(NamedTuple):
    model: Model
    sources: Sources
    separable: frozenset[int]  # the constraints on which nothing else rests
    enums: Mapping[str, Sequence[str]]


def restate(model: Model, path: str, statements: Sequence[Source]) -> Restated:
    """`model` is read from `path`, and a mark's number is a place in `statements`."""
    names = set(_WAIVER.findall(text_of(path)))
    waivers = {x for x, variable in enumerate(model.variables) if variable.name in names}
    variables = [_zero(own) if x in waivers else own for x, own in enumerate(model.variables)]
    model = model._replace(constraints=[_without(waivers, x) for x in model.constraints])
    stating = _Stating(model, len(variables))
    variables.append(_FALSE)
    found = read_sources(path, model)
    constraints: list[Constraint] = []
    sources: list[Source] = []
    separable, enums = set[int](), {}
    for constraint, source in zip(model.constraints, found.constraints, strict=True):
        if source.mark[:1] == (ENUM,):
            enums[source.mark[1]] = [member.strip("'") for member in source.mark[2:]]
            continue
        source = _completed(source, statements)
        positive, negative = _literals(constraint, model)
        if waivers.isdisjoint(positive):
            constraints.append(constraint)
            sources.append(source)
            continue
        rest = tuple(x for x in positive if x not in waivers)
        for number, (predicate, arguments) in enumerate(stating.clause(rest, negative), 1):
            separable.add(len(constraints))
            constraints.append(Constraint(predicate, arguments, (), constraint.line))
            sources.append(source._replace(conjunct=number))
    restated = model._replace(variables=variables, constraints=constraints)
    kept, unread = _in_use(restated)
    for x in unread:
        variables[x] = _zero(variables[x])
    return Restated(
        restated._replace(constraints=[constraints[index] for index in kept]),
        found._replace(constraints=[sources[index] for index in kept]),
        frozenset(place for place, index in enumerate(kept) if index in separable),
        enums,
    )


def _zero(variable: Variable) -> Variable:
    return _FALSE._replace(is_boolean=variable.is_boolean)


def _without(waivers: Set[int], constraint: Constraint) -> Constraint:
    """A waiver that is an integer stands for 0, and keeps a sum from being false at sight."""
    if not constraint.predicate.startswith("int_lin_") or waivers.isdisjoint(
        constraint.arguments[1]
    ):
        return constraint
    weights, variables, *rest = constraint.arguments
    kept = [place for place, x in enumerate(variables) if x not in waivers]
    terms = (tuple(own[place] for place in kept) for own in (weights, variables))
    return constraint._replace(arguments=(*terms, *rest))


def _completed(source: Source, statements: Sequence[Source]) -> Source:
    if not source.mark:
        return source
    number, *values = source.mark
    stated = statements[int(number)]
    pairs = zip(stated.bindings, values, strict=False)
    bindings = tuple((name, value.strip("'")) for (name, _), value in pairs if value)
    labels = tuple(label for label in source.labels if label not in stated.names)
    return stated._replace(labels=labels, bindings=bindings)


def _literals(constraint: Constraint, model: Model) -> tuple[Sequence[int], Sequence[int]]:
    """The positive and the negative ones of a clause, and none of any other constraint."""
    predicate, arguments, _, _ = constraint
    if predicate == "bool_clause":
        return arguments[0], arguments[1]
    if predicate == "array_bool_or" and model.variables[arguments[1]].domain == ONE:
        return arguments[0], ()
    return (), ()


def _in_use(model: Model) -> tuple[list[int], list[int]]:
    """The constraints that are still needed, and the helper variables that nothing reads."""
    definitions = find_definitions(model)
    kept = sorted(set(range(len(model.constraints))) - set(definitions.values()))
    if model.goal.objective in definitions:
        kept.append(definitions.pop(model.goal.objective))
    for index in kept:
        kept += (
            definitions.pop(x) for x in variables_of(model.constraints[index]) if x in definitions
        )
    return sorted(kept), list(definitions)


_Call = tuple[str, tuple[object, ...]]


class _Stating:
    """Turns the truth of a Boolean into the constraints that it is the truth value of."""

    def __init__(self, model: Model, false: int) -> None:
        self._definitions = {x: model.constraints[i] for x, i in find_definitions(model).items()}
        self._false = false

    def clause(self, positive: Sequence[int], negative: Sequence[int]) -> Iterator[_Call]:
        if len(positive) + len(negative) == 1:
            yield from self._literal((*positive, *negative)[0], is_true=bool(positive))
        else:
            yield "bool_clause", (tuple(positive), tuple(negative))

    def _literal(self, variable: int, *, is_true: bool) -> Iterator[_Call]:
        definition = self._definitions.get(variable)
        predicate, arguments = definition[:2] if definition else ("", ())
        if predicate == "bool_not":
            yield from self._literal(arguments[0], is_true=not is_true)
        elif predicate == ("array_bool_and" if is_true else "array_bool_or"):
            for part in arguments[0]:
                yield from self._literal(part, is_true=is_true)
        elif predicate == "array_bool_or":
            yield from self.clause(arguments[0], ())
        elif predicate == "array_bool_and":
            yield from self.clause((), arguments[0])
        elif predicate.endswith("_reif") and is_true:
            yield base_name(predicate), arguments[:-1]
        elif predicate in _NEGATIONS:
            yield _NEGATIONS[predicate], arguments[:-1]
        elif predicate.endswith("_reif"):
            yield predicate, (*arguments[:-1], self._false)
        else:
            yield "bool_clause", ((variable,), ()) if is_true else ((), (variable,))
