"""Testing whole solutions."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from itertools import starmap
from operator import eq, le

from decision_diagrams import ValueSet
from fzn_backend.checker.builtins import BUILTINS, CONNECTIVES, Definition, Ints
from fzn_backend.checker.languages import Languages
from fzn_backend.errors import WrongSolutionError
from fzn_backend.model import Constraint, Model
from fzn_backend.signatures import SIGNATURES, base_name


class _Batch:
    """Calls of one predicate with equally many arguments, which C-level loops can run through."""

    def __init__(self, constraints: Sequence[Constraint], languages: Languages) -> None:
        self.constraints = constraints
        predicate, arguments = constraints[0].predicate, constraints[0].arguments
        base = base_name(predicate)
        self._definition: Definition = BUILTINS.get(base) or languages.definitions[base]
        self._agrees = le if predicate.endswith("_imp") else eq
        is_full_connective = base in CONNECTIVES and len(arguments) == len(SIGNATURES[base])
        if base != predicate or is_full_connective:
            self._arguments = [constraint.arguments[:-1] for constraint in constraints]
            self._controls = [constraint.arguments[-1] for constraint in constraints]
        else:
            self._arguments = [constraint.arguments for constraint in constraints]
            self._controls = []

    def verdicts(self, values: Ints) -> Iterable[bool]:
        truths = starmap(partial(self._definition, values), self._arguments)
        if not self._controls:
            return truths
        return map(self._agrees, map(values.__getitem__, self._controls), truths)


def holds(constraint: Constraint, values: Sequence[int]) -> bool:
    """Whether a constraint is true when variable `i` has the value `values[i]`.

    >>> holds(Constraint("int_div", (0, 1, 2), (), 1), [-7, 2, -3])
    True
    """
    return all(_Batch([constraint], Languages()).verdicts(values))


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
        for constraint in self._model.constraints:
            groups[constraint.predicate, len(constraint.arguments)].append(constraint)
        languages = Languages()
        return [_Batch(constraints, languages) for constraints in groups.values()]
