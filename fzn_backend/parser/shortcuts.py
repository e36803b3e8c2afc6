"""What the scanner in `kernel/` sees of a `Builder`.

The scanner fills these lists and tables itself, and calls a method for whatever is rare in a file.
It knows a `Kind` by its position.
"""

from collections.abc import Sequence
from typing import Any

from decision_diagrams import ValueSet
from fzn_backend.model import Constraint, Variable
from fzn_backend.parser.builder import BOOLEAN_DOMAIN, Builder
from fzn_backend.parser.expressions import Call
from fzn_backend.parser.scope import PARAMETER_KINDS
from fzn_backend.signatures import SIGNATURES, Kind

_KINDS = list(Kind)


class Shortcuts:
    constraint_type, variable_type, boolean_domain = Constraint, Variable, BOOLEAN_DOMAIN

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._scope = scope = builder.scope
        self.variables, self.constraints = scope.variables, builder.constraints
        self.types = scope.types
        self.type_names = [kind.value for kind in _KINDS]
        self.values = [scope.values[kind] for kind in _KINDS]

    def form(self, predicate: str) -> tuple[list[int], bool, bool] | None:
        """The kinds of its arguments, whether it is a sum, and whether it needs `validate`."""
        if predicate not in SIGNATURES:
            return None
        from fzn_backend.parser.validation import has_rule, is_linear

        kinds, is_sum = list(map(_KINDS.index, SIGNATURES[predicate])), is_linear(predicate)
        return kinds, is_sum, has_rule(predicate) and not is_sum

    def validate(self, constraint: Constraint) -> None:
        self._builder.validator.validate(constraint)

    def value_set(self, ranges: Sequence[tuple[int, int]]) -> ValueSet:
        return self._scope.shared(ValueSet.from_ranges(ranges))

    def constant(self, line: int, value: int) -> int:
        self._scope.line = line
        return self._scope.constant(value, False)

    def parameter_as_variable(self, line: int, name: str, kind: int) -> Any:
        """None unless the name is a parameter's that may stand for this kind."""
        parameter = PARAMETER_KINDS.get(_KINDS[kind])
        if parameter is None or name not in self._scope.values[parameter]:
            return None
        self._scope.line = line
        return self._scope.look_up(name, _KINDS[kind])

    def narrow(self, line: int, name: str, index: int, domain: ValueSet) -> int:
        self._scope.line = line
        return self._builder.narrow(name, index, domain)

    def add_output(
        self, line: int, name: str, kind: int, notes: Sequence[str], shape: Sequence[Any] | None
    ) -> None:
        self._scope.line = line
        calls = [] if shape is None else [Call("output_array", [list(shape)])]
        self._builder.add_output(name, _KINDS[kind], [*notes, *calls])
