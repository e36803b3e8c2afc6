"""Testing whole solutions."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import groupby, repeat
from operator import attrgetter, eq, itemgetter, le

from decision_diagrams import ValueSet
from fzn_backend.checker.builtins import BUILTINS, COMPARISONS, CONNECTIVES, Definition, Ints
from fzn_backend.errors import WrongSolutionError
from fzn_backend.model import Constraint, Model
from fzn_backend.signatures import SHORT_SIGNATURES, SIGNATURES, base_name

_ARGUMENTS = attrgetter("arguments")


class _Batch:
    """Calls of one predicate with equally many arguments, in columns for C-level loops."""

    def __init__(self, constraints: Sequence[Constraint]) -> None:
        self.constraints = constraints
        predicate, arity = constraints[0].predicate, len(constraints[0].arguments)
        base = base_name(predicate)
        self._comparison = COMPARISONS.get(base)
        self._definition: Definition = BUILTINS.get(base) or _language(base)
        self._agrees = le if predicate.endswith("_imp") else eq
        rows = list(map(_ARGUMENTS, constraints))
        self._columns = [list(map(itemgetter(position), rows)) for position in range(arity)]
        is_full_connective = base in CONNECTIVES and arity == len(SIGNATURES[base])
        self._controls = self._columns.pop() if base != predicate or is_full_connective else []

    def verdicts(self, values: Ints) -> Iterable[bool]:
        value_of = values.__getitem__
        if self._comparison is None:
            truths = map(self._definition, repeat(values), *self._columns)
        else:
            truths = map(self._comparison, *(map(value_of, column) for column in self._columns))
        if not self._controls:
            return truths
        return map(self._agrees, map(value_of, self._controls), truths)


def _language(name: str) -> Definition:
    from fzn_backend.checker.languages import Languages  # many models have none

    return Languages().definitions[name]


def holds(constraint: Constraint, values: Sequence[int]) -> bool:
    """Whether a constraint is true when variable `i` has the value `values[i]`.

    >>> holds(Constraint("int_div", (0, 1, 2), (), 1), [-7, 2, -3])
    True
    """
    return all(_Batch([constraint]).verdicts(values))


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

    def _check_length(self, values: Ints) -> None:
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
    def _batches(self) -> list[_Batch]:
        groups = defaultdict(list)
        for predicate, run in groupby(self._model.constraints, attrgetter("predicate")):
            if predicate in SHORT_SIGNATURES:
                for constraint in run:
                    groups[predicate, len(constraint.arguments)].append(constraint)
            else:
                groups[predicate, 0] += run
        return list(map(_Batch, groups.values()))
