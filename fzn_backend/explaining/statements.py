"""A model as the statements that its author made, and the model of any set of them."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from fzn_backend.explaining.definitions import (
    ARRAY_KINDS,
    SCALAR_KINDS,
    find_definitions,
    variables_of,
)
from fzn_backend.explaining.sources import Source
from fzn_backend.model import Constraint, Goal, Model
from fzn_backend.signatures import SIGNATURES

_SATISFY = Goal("satisfy", None, (), None, (), 0)


class Statement(NamedTuple):
    """The constraints that one expression of the model became, or just one if that is not known."""

    constraints: Sequence[int]
    source: Source


class Part(NamedTuple):
    """A model of its own, with the index in the whole model of each constraint and variable."""

    model: Model
    constraints: Sequence[int]
    variables: Sequence[int]


class Statements:
    """Every constraint is a definition, or is in one statement. A statement goes by its index."""

    def __init__(self, model: Model, sources: Sequence[Source]) -> None:
        self.model = model
        self.definitions = find_definitions(model)
        defining = set(self.definitions.values())
        groups: dict[Source | int, list[int]] = {}
        for index, source in enumerate(sources):
            if index not in defining:
                groups.setdefault(source if source.span else index, []).append(index)
        self.all = [Statement(group, sources[group[0]]) for group in groups.values()]

    def constraints(self, statements: Iterable[int]) -> list[int]:
        return [index for statement in statements for index in self.all[statement].constraints]

    def owners(self, constraints: Sequence[int]) -> list[int]:
        """The statements that hold them, and then those that use what one of them defines."""
        holders = self._holders
        own = [holders[index] for index in constraints if index in holders]
        return own + [user for index in constraints for user in self._users.get(index, ())]

    @cached_property
    def _holders(self) -> dict[int, int]:
        return {i: number for number, each in enumerate(self.all) for i in each.constraints}

    @cached_property
    def _users(self) -> dict[int, list[int]]:
        users: dict[int, list[int]] = {}
        for index, holder in self._holders.items():
            for variable in variables_of(self.model.constraints[index]):
                if variable in self.definitions:
                    users.setdefault(self.definitions[variable], []).append(holder)
        return users

    def reach(self, statements: Iterable[int]) -> tuple[list[int], set[int]]:
        """Their constraints with the definitions that these need, and all their variables."""
        return self._closure(self.constraints(statements))

    def _closure(self, constraints: list[int]) -> tuple[list[int], set[int]]:
        variables = set[int]()
        for index in constraints:
            for variable in variables_of(self.model.constraints[index]):
                if variable not in variables:
                    variables.add(variable)
                    if variable in self.definitions:
                        constraints.append(self.definitions[variable])
        return constraints, variables

    def scope(self, statements: Iterable[int]) -> set[int]:
        """The variables that they speak of in the end: neither constants nor defined ones."""
        return self.inputs(self.constraints(statements))

    def inputs(self, constraints: Iterable[int]) -> set[int]:
        """The same for constraints."""
        _, variables = self._closure(list(constraints))
        return {x for x in variables if x not in self.definitions and self.model.variables[x].name}

    def part(self, statements: Iterable[int], rows: Iterable[Sequence[int]] = ()) -> Part:
        """The model of the statements alone. It has all of each row that they touch.

        An output stays if all its variables do, since the shape of an array suggests rows.
        """
        constraints, used = self.reach(statements)
        constraints.sort()
        variables = sorted(used.union(*(row for row in rows if not used.isdisjoint(row))))
        numbers = {variable: number for number, variable in enumerate(variables)}
        model = Model(
            [self.model.variables[variable] for variable in variables],
            [_renumbered(self.model.constraints[index], numbers) for index in constraints],
            [
                output._replace(variables=tuple(map(numbers.__getitem__, output.variables)))
                for output in self.model.outputs
                if numbers.keys() >= set(output.variables)
            ],
            _SATISFY,
        )
        return Part(model, constraints, variables)


def _renumbered(constraint: Constraint, numbers: dict[int, int]) -> Constraint:
    predicate, arguments, annotations, line = constraint
    renumbered: list[Any] = []
    for kind, argument in zip(SIGNATURES[predicate], arguments, strict=False):
        if kind in SCALAR_KINDS:
            renumbered.append(numbers[argument])
        elif kind in ARRAY_KINDS:
            renumbered.append(tuple(map(numbers.__getitem__, argument)))
        else:
            renumbered.append(argument)
    return Constraint(predicate, tuple(renumbered), annotations, line)
