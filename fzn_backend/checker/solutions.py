"""Testing whole solutions."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from decision_diagrams import ValueSet
from fzn_backend.errors import WrongSolutionError
from fzn_backend.model import Constraint, Model
from fzn_backend.signatures import SHORT_SIGNATURES

if TYPE_CHECKING:
    from fzn_backend.checker.batches import Batch


def _batch(constraints: Sequence[Constraint]) -> "Batch":
    from fzn_backend.checker.batches import Batch  # the search need not wait for the definitions

    return Batch(constraints)


def holds(constraint: Constraint, values: Sequence[int]) -> bool:
    """Whether a constraint is true when variable `i` has the value `values[i]`.

    >>> holds(Constraint("int_div", (0, 1, 2), (), 1), [-7, 2, -3])
    True
    """
    return all(_batch([constraint]).verdicts(values))


class Checker:
    """Tests solutions of one model, and raises `WrongSolutionError` at the first fault."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._objective: int | None = None

    def check(self, values: Sequence[int]) -> None:
        """Test the domains and all constraints."""
        self._check_length(values)
        for domain, indices in self._domains:
            if not all(map(domain.__contains__, set(map(values.__getitem__, indices)))):
                index = next(index for index in indices if values[index] not in domain)
                name, _, _, line = self._model.variables[index]
                subject = f"`{name}`" if name else "a constant"
                cause = f"gives {subject} the value {values[index]}, outside its domain"
                raise WrongSolutionError(line, cause)
        for batch in self._batches:
            if not all(batch.verdicts(values)):
                broken = batch.constraints[list(batch.verdicts(values)).index(False)]
                raise WrongSolutionError(broken.line, f"breaks `{broken.predicate}`")

    def check_improvement(self, values: Sequence[int]) -> None:
        """Test that the objective, if there is one, is better than at the last call."""
        goal = self._model.goal
        if goal.objective is None:
            return
        self._check_length(values)
        old, new = self._objective, values[goal.objective]
        if old is not None and not (new < old if goal.sense == "minimize" else new > old):
            raise WrongSolutionError(goal.line, f"has the objective {new}, no better than {old}")
        self._objective = new

    def _check_length(self, values: Sequence[int]) -> None:
        if len(values) != len(self._model.variables):
            cause = f"has {len(values)} values for {len(self._model.variables)} variables"
            raise WrongSolutionError(self._model.goal.line, cause)

    @cached_property
    def _domains(self) -> list[tuple[ValueSet, list[int]]]:
        # The parser shares equal domains, and an identity is much quicker to hash.
        variables = self._model.variables
        groups = defaultdict(list)
        for index, variable in enumerate(variables):
            groups[id(variable.domain)].append(index)
        return [
            (domain, indices)
            for indices in groups.values()
            if (domain := variables[indices[0]].domain) is not None
        ]

    @cached_property
    def _batches(self) -> "list[Batch]":
        groups = defaultdict(list)
        for constraint in self._model.constraints:
            groups[constraint.predicate].append(constraint)
        runs = list(groups.values())
        for predicate in SHORT_SIGNATURES.keys() & groups.keys():
            calls, arity = groups[predicate], len(SHORT_SIGNATURES[predicate])
            runs.append([call for call in calls if len(call.arguments) == arity])
            calls[:] = [call for call in calls if len(call.arguments) != arity]
        return list(map(_batch, filter(None, runs)))
