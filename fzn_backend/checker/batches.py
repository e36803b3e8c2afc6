"""Testing all calls of one predicate at once."""

from collections.abc import Iterable, Sequence
from itertools import repeat
from operator import attrgetter, eq, itemgetter, le

from fzn_backend.checker.columns import BY_COLUMNS, Ints, Test
from fzn_backend.model import Constraint
from fzn_backend.signatures import SIGNATURES, base_name

# These are defined without their last argument, the truth value.
_CONNECTIVES = ("bool_and", "bool_or", "bool_xor", "array_bool_and", "array_bool_or")
_ARGUMENTS = attrgetter("arguments")


class Batch:
    """Calls of one predicate with equally many arguments, in columns for C-level loops."""

    def __init__(self, constraints: Sequence[Constraint]) -> None:
        self.constraints = constraints
        predicate, arity = constraints[0].predicate, len(constraints[0].arguments)
        base = base_name(predicate)
        rows = list(map(_ARGUMENTS, constraints))
        columns = [list(map(itemgetter(position), rows)) for position in range(arity)]
        is_full_connective = base in _CONNECTIVES and arity == len(SIGNATURES[base])
        self._controls = columns.pop() if base != predicate or is_full_connective else []
        self._agrees = le if predicate.endswith("_imp") else eq
        self._test = BY_COLUMNS[base](*columns) if base in BY_COLUMNS else _by_calls(base, columns)

    def verdicts(self, values: Ints) -> Iterable[bool]:
        if not self._controls:
            return self._test(values)
        return map(self._agrees, map(values.__getitem__, self._controls), self._test(values))


def _by_calls(name: str, columns: Sequence[Sequence[object]]) -> Test:
    from fzn_backend.checker.builtins import BUILTINS  # many models need none of these

    if (definition := BUILTINS.get(name)) is None:
        from fzn_backend.checker.languages import Languages

        definition = Languages().definitions[name]
    return lambda values: map(definition, repeat(values), *columns)
