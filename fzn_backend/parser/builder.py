"""The meaning of declarations and constraints, whichever route has read them."""

from collections.abc import Sequence
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING, Any

from cp_solver.errors import InputError
from decision_diagrams import ValueSet
from decision_diagrams.text_files import quoted
from fzn_backend.model import Constraint, Output
from fzn_backend.parser.expressions import Call, Expression
from fzn_backend.parser.scope import ELEMENT_KINDS, KindError, Scope
from fzn_backend.signatures import SHORT_SIGNATURES, SIGNATURES, Kind, Signature

if TYPE_CHECKING:
    from fzn_backend.parser.validation import Validator

BOOLEAN_DOMAIN = ValueSet.interval(0, 1)
_BOOLEAN_KINDS = (Kind.BOOL, Kind.VAR_BOOL, Kind.BOOL_ARRAY, Kind.VAR_BOOL_ARRAY)
_VARIABLE_KINDS = {
    Kind.INT: Kind.VAR_INT,
    Kind.BOOL: Kind.VAR_BOOL,
    Kind.INT_ARRAY: Kind.VAR_INT_ARRAY,
    Kind.BOOL_ARRAY: Kind.VAR_BOOL_ARRAY,
}


class Builder:
    """The parts of a model that have been read so far."""

    def __init__(self) -> None:
        self.scope = Scope()
        self.scope.shared(BOOLEAN_DOMAIN)  # lowering is quick where equal domains are one object
        self.constraints: list[Constraint] = []
        self.outputs: list[Output] = []

    @cached_property
    def validator(self) -> "Validator":
        from fzn_backend.parser.validation import Validator

        return Validator()

    def error(self, cause: str) -> InputError:
        return InputError(self.scope.line, cause)

    def resolve(self, expression: Expression, kind: Kind, place: str) -> Any:
        try:
            return self.scope.resolve(expression, kind)
        except KindError as found:
            raise self.error(f"{place} must be of type {kind.value}, but is {found}.") from None

    def narrow(self, name: str, index: int, domain: ValueSet) -> int:
        """Confine a variable to the domain of its alias, and return the variable to use."""
        scope = self.scope
        variable = scope.variables[index]
        common = scope.shared(domain if variable.domain is None else variable.domain & domain)
        if common == variable.domain:
            return index
        if not variable.name:  # a constant is shared, so the contradiction needs its own variable
            return scope.add_variable(name, common, variable.is_boolean)
        scope.variables[index] = variable._replace(domain=common)
        return index

    def check_length(self, name: str, length: int | None, value: Sequence[object]) -> None:
        if length is not None and len(value) != length:
            cause = f"{quoted(name)} is declared with {length} elements, but has {len(value)}."
            raise self.error(cause)

    def is_output(self, annotations: Sequence[str | Call]) -> bool:
        if "output_var" in annotations or "output_array" in annotations:
            return True
        return _output_array(annotations) is not None

    def add_output(self, name: str, kind: Kind, annotations: Sequence[str | Call]) -> None:
        """Record a declared name as an output if its annotations say so."""
        if not self.is_output(annotations):
            return
        value = self.resolve(name, _VARIABLE_KINDS.get(kind, kind), "an output")
        if kind in (Kind.SET, Kind.SET_ARRAY):
            raise self.error(f"the set {quoted(name)} cannot be an output; remove the annotation.")
        variables, length = (value, len(value)) if kind in ELEMENT_KINDS else ((value,), None)
        dimensions = self.output_dimensions(name, length, annotations)
        self.outputs.append(Output(name, variables, kind in _BOOLEAN_KINDS, dimensions))

    def output_dimensions(
        self, name: str, length: int | None, annotations: Sequence[str | Call]
    ) -> tuple[tuple[int, int], ...] | None:
        """Of an output, which is an array if it has a length."""
        shape = _output_array(annotations)
        if length is not None and shape is not None:
            return self._dimensions(name, shape, length)
        if length is None and "output_var" in annotations:
            return None
        wanted = "output_var" if length is None else "output_array([1..n])"
        raise self.error(f"{quoted(name)} has the wrong output annotation; use `{wanted}`.")

    def add_constraint(self, call: Call, annotations: Sequence[str | Call]) -> None:
        signature = self._signature(call)
        arguments = tuple(
            self.resolve(argument, kind, f"argument {position} of `{call.name}`")
            for position, (argument, kind) in enumerate(
                zip(call.arguments, signature, strict=True), 1
            )
        )
        names = tuple(note for note in annotations if isinstance(note, str))
        constraint = Constraint(call.name, arguments, names, self.scope.line)
        self.validator.validate(constraint)
        self.constraints.append(constraint)

    def misfit(self, call: Call, types: Sequence[str] | None) -> InputError:
        """For a call of an unknown predicate, or one that does not fit the types of a known one."""
        if types is None:
            cure = "compile the model with `minizinc --solver mddsat`"
            return self.error(f"unknown constraint {quoted(call.name)}: {cure}.")
        return self.error(
            f"`{call.name}` takes {len(types)} argument{'s' * (len(types) > 1)} "
            f"({', '.join(types)}), but has {len(call.arguments)}."
        )

    def _signature(self, call: Call) -> Signature:
        if call.name not in SIGNATURES:
            raise self.misfit(call, None)
        full = SIGNATURES[call.name]
        for signature in (full, SHORT_SIGNATURES.get(call.name, full)):
            if len(signature) == len(call.arguments):
                return signature
        raise self.misfit(call, [kind.value for kind in full])

    def _dimensions(self, name: str, shape: Call, length: int) -> tuple[tuple[int, int], ...]:
        place = f"the `output_array` of {quoted(name)}"
        if len(shape.arguments) != 1:
            raise self.error(f"{place} takes one array of ranges, as in `output_array([1..n])`.")
        index_sets = self.resolve(shape.arguments[0], Kind.SET_ARRAY, place)
        if not index_sets or any(len(index_set.ranges) > 1 for index_set in index_sets):
            raise self.error(f"{place} takes one array of ranges, as in `output_array([1..n])`.")
        size = prod(index_set.size for index_set in index_sets)
        if size != length:
            raise self.error(f"the ranges in {place} do not fit its {length} elements.")
        return tuple(index_set.ranges[0] if index_set else (1, 0) for index_set in index_sets)


def _output_array(annotations: Sequence[str | Call]) -> Call | None:
    calls = (note for note in annotations if isinstance(note, Call))
    return next((call for call in calls if call.name == "output_array"), None)
