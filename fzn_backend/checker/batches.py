"""Testing all calls of one predicate at once."""

from collections.abc import Iterable, Sequence
from itertools import repeat
from operator import attrgetter, eq, itemgetter, le

from fzn_backend.checker.builtins import BUILTINS, COMPARISONS, CONNECTIVES, Definition, Ints
from fzn_backend.model import Constraint
from fzn_backend.signatures import SIGNATURES, base_name

_ARGUMENTS = attrgetter("arguments")


class Batch:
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
