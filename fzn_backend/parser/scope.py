"""The declared names and the variables, and what a word of the file means as each kind."""

from typing import Any

from cp_solver.errors import InputError
from decision_diagrams import ValueSet
from decision_diagrams.text_files import quoted
from fzn_backend.model import Variable
from fzn_backend.parser.expressions import Call, Expression, FloatSet, Opaque
from fzn_backend.signatures import Kind

ELEMENT_KINDS = {
    Kind.INT_ARRAY: Kind.INT,
    Kind.BOOL_ARRAY: Kind.BOOL,
    Kind.SET_ARRAY: Kind.SET,
    Kind.VAR_INT_ARRAY: Kind.VAR_INT,
    Kind.VAR_BOOL_ARRAY: Kind.VAR_BOOL,
}
ARRAY_KINDS = {element: array for array, element in ELEMENT_KINDS.items()}

# A parameter may stand wherever a variable may.
PARAMETER_KINDS = {
    Kind.VAR_INT: Kind.INT,
    Kind.VAR_BOOL: Kind.BOOL,
    Kind.VAR_INT_ARRAY: Kind.INT_ARRAY,
    Kind.VAR_BOOL_ARRAY: Kind.BOOL_ARRAY,
}


class KindError(Exception):
    """An expression is not of the kind wanted. The text says what it is."""


class Scope:
    def __init__(self) -> None:
        self.line = 1
        """Where the current item starts."""
        self.variables: list[Variable] = []
        self.types = {"false": "bool", "true": "bool"}
        """The FlatZinc type of each declared name."""
        self.values: dict[Kind, dict[str, Any]] = {kind: {} for kind in Kind}
        """What a name stands for."""
        self.floats: dict[str, Expression] = {}
        """The value of each float parameter or array of them, as it was written."""
        self._constants: dict[tuple[int, bool], int] = {}
        self._sets: dict[ValueSet, ValueSet] = {}
        self.values[Kind.BOOL].update(false=0, true=1)

    def declare(self, name: str, type_name: str) -> None:
        if name in self.types:
            cause = f"the name {quoted(name)} is already in use; choose another."
            raise InputError(self.line, cause)
        self.types[name] = type_name

    def check_defined(self, name: str) -> None:
        if name not in self.types:
            cause = f"{quoted(name)} is not defined; declare it before it is used."
            raise InputError(self.line, cause)

    def define(self, name: str, kind: Kind, value: object) -> None:
        self.declare(name, kind.value)
        self.values[kind][name] = value
        if kind in ELEMENT_KINDS and not value:
            # MiniZinc shares equal arrays, and an empty one has no element type.
            for other in ELEMENT_KINDS:
                self.values[other][name] = ()

    def add_variable(self, name: str, domain: ValueSet | None, is_boolean: bool) -> int:
        self.variables.append(Variable(name, domain, is_boolean, self.line))
        return len(self.variables) - 1

    def constant(self, value: int, is_boolean: bool) -> int:
        """The one nameless variable that has this value."""
        index = self._constants.get((value, is_boolean))
        if index is None:
            index = self.add_variable("", ValueSet.interval(value, value), is_boolean)
            self._constants[value, is_boolean] = index
        return index

    def shared(self, values: ValueSet) -> ValueSet:
        return self._sets.setdefault(values, values)

    def resolve(self, expression: Expression, kind: Kind) -> Any:
        """The expression as an argument of a `Constraint`. Raises `KindError`."""
        if isinstance(expression, str):
            return self.look_up(expression, kind)
        if isinstance(expression, int) and kind is Kind.INT:
            return expression
        if isinstance(expression, int) and kind is Kind.VAR_INT:
            return self.constant(expression, False)
        if isinstance(expression, ValueSet) and kind is Kind.SET:
            return self.shared(expression)
        if isinstance(expression, list) and kind in ELEMENT_KINDS:
            return self._resolve_elements(expression, ELEMENT_KINDS[kind])
        raise KindError(describe(expression))

    def look_up(self, name: str, kind: Kind) -> Any:
        known = self.values[kind]
        if name in known:
            return known[name]
        self.check_defined(name)
        if kind not in PARAMETER_KINDS or name not in self.values[PARAMETER_KINDS[kind]]:
            raise KindError(f"{quoted(name)}, of type {self.types[name]}")
        known[name] = self._as_variables(self.values[PARAMETER_KINDS[kind]][name], kind)
        return known[name]

    def _as_variables(self, parameter: Any, kind: Kind) -> int | tuple[int, ...]:
        is_boolean = kind in (Kind.VAR_BOOL, Kind.VAR_BOOL_ARRAY)
        if kind in ELEMENT_KINDS:
            return tuple([self.constant(value, is_boolean) for value in parameter])
        return self.constant(parameter, is_boolean)

    def _resolve_elements(self, elements: list[Expression], kind: Kind) -> tuple[Any, ...]:
        try:
            return tuple([self.resolve(element, kind) for element in elements])
        except KindError as found:
            raise KindError(f"an array that holds {found}") from None


def describe(expression: Expression) -> str:
    if isinstance(expression, Opaque):
        return "a string"
    if isinstance(expression, FloatSet):
        return "a set of floats"
    if isinstance(expression, Call):
        return f"a call of {quoted(expression.name)}"
    if isinstance(expression, ValueSet):
        return "a set"
    if isinstance(expression, list):
        return "an array"
    return f"the {'integer' if isinstance(expression, int) else 'float'} {expression}"
