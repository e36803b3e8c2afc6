"""The grammar of FlatZinc items."""

from typing import TYPE_CHECKING, Any, NamedTuple

from decision_diagrams import ValueSet
from decision_diagrams.text_files import quoted
from fzn_backend.model import Goal
from fzn_backend.parser.builder import BOOLEAN_DOMAIN, Builder
from fzn_backend.parser.expressions import (
    Call,
    Expression,
    FloatSet,
    parse_annotations,
    parse_expression,
    parse_list,
)
from fzn_backend.parser.scope import ARRAY_KINDS
from fzn_backend.parser.tokens import Tokens, is_name
from fzn_backend.signatures import Kind

if TYPE_CHECKING:
    from fzn_backend.parser.float_items import FloatItems

_DECLARATION_STARTS = ("var", "array", "int", "bool", "float", "set")


class _Type(NamedTuple):
    """The type of a scalar, or of an array's elements."""

    name: str  # as in FlatZinc, with `int` or `float` for a domain
    domain: ValueSet | None = None
    float_domain: FloatSet | None = None


class Items:
    """Reads one item at a time into a builder."""

    def __init__(self, tokens: Tokens, builder: Builder) -> None:
        self._tokens = tokens
        self._builder = builder
        self._scope = builder.scope
        self.goal: Goal | None = None
        self.warnings: list[tuple[int, str]] = []
        self.floats: FloatItems | None = None

    def read_item(self) -> None:
        tokens = self._tokens
        first = tokens.peek()
        self._scope.line = tokens.line
        if self.goal is not None:
            raise tokens.unexpected(first, "the end of the file after the solve item")
        if tokens.accept("constraint"):
            self._constraint()
        elif tokens.accept("solve"):
            self._solve()
        elif tokens.accept("predicate"):
            self._skip_predicate()
        elif first in _DECLARATION_STARTS:
            self._declaration()
        else:
            raise tokens.unexpected(first, "a FlatZinc declaration, constraint or solve item")

    def _floats(self) -> "FloatItems":
        if self.floats is None:
            from fzn_backend.parser.float_items import FloatItems

            self.floats = FloatItems(self._builder)
        return self.floats

    def _skip_predicate(self) -> None:
        tokens = self._tokens
        tokens.take_name()
        tokens.expect("(")
        while not tokens.accept(")"):
            if tokens.take() == ";":
                raise tokens.unexpected(";", "`)`")
        parse_annotations(tokens)
        tokens.expect(";")

    def _constraint(self) -> None:
        tokens = self._tokens
        name = tokens.take_name()
        tokens.expect("(")
        call = Call(name, parse_list(tokens, ")"))
        annotations = parse_annotations(tokens)
        tokens.expect(";")
        if "float" in name:
            self._floats().add_constraint(call)
        else:
            self._builder.add_constraint(call, annotations)

    def _solve(self) -> None:
        tokens, line = self._tokens, self._scope.line
        annotations = parse_annotations(tokens)
        sense = tokens.take()
        if sense not in ("satisfy", "minimize", "maximize"):
            raise tokens.unexpected(sense, "`satisfy`, `minimize` or `maximize`")
        objective = None if sense == "satisfy" else self._objective(parse_expression(tokens))
        tokens.expect(";")
        self.goal = Goal(
            "satisfy" if objective is None else "minimize" if sense == "minimize" else "maximize",
            objective,
            (),
            None,
            (),
            line,
        )
        if annotations:
            from fzn_backend.parser.search_annotations import SearchAnnotations

            search = SearchAnnotations(self._scope, annotations)
            self.warnings += [(line, warning) for warning in search.warnings]
            self.goal = self.goal._replace(
                branchings=tuple(search.branchings),
                restarts=search.restarts,
                warm_start=tuple(search.warm_start),
                relaxations=tuple(search.relaxations),
            )

    def _objective(self, expression: Expression) -> int:
        type_name = self._scope.types.get(expression) if isinstance(expression, str) else None
        if isinstance(expression, float) or type_name in ("float", "var float"):
            self._floats().set_objective(expression)
            return self._scope.constant(0, False)  # until the floats are scaled
        kind = Kind.VAR_BOOL if type_name in ("bool", "var bool") else Kind.VAR_INT
        objective: int = self._builder.resolve(expression, kind, "the objective")
        return objective

    def _declaration(self) -> None:
        tokens = self._tokens
        length = self._array_length() if tokens.accept("array") else None
        element = self._type()
        tokens.expect(":")
        name = tokens.take_name()
        annotations = parse_annotations(tokens)
        value = parse_expression(tokens) if tokens.accept("=") else None
        tokens.expect(";")
        if length == 0 and element.name.startswith("var"):
            # An empty array of sets or floats has no variable for MiniZinc to replace or refuse.
            element = element if element.name == "var bool" else _Type("var int")
        self._refuse_unsupported(name, element)
        if value is None and (length is not None or not element.name.startswith("var")):
            raise self._builder.error(f"{quoted(name)} has no value; give it one after `=`.")
        if element.name == "var float" or (
            element.name == "float" and self._builder.is_output(annotations)
        ):
            self._floats().declare(name, element.float_domain, length, annotations, value)
            return
        if "float" in element.name:
            self._float_parameter(name, element, length, value)
            return
        kind = Kind(element.name) if length is None else ARRAY_KINDS[Kind(element.name)]
        self._scope.define(name, kind, self._value(name, kind, element.domain, length, value))
        self._builder.add_output(name, kind, annotations)

    def _value(
        self,
        name: str,
        kind: Kind,
        domain: ValueSet | None,
        length: int | None,
        expression: "Expression | None",
    ) -> Any:
        builder = self._builder
        if expression is None:
            is_boolean = kind is Kind.VAR_BOOL
            domain = BOOLEAN_DOMAIN if is_boolean else domain
            return self._scope.add_variable(name, domain, is_boolean)
        value = builder.resolve(expression, kind, f"the value of {quoted(name)}")
        builder.check_length(name, length, value)
        if domain is None:
            return value
        if length is None:
            return builder.narrow(name, value, domain)
        return tuple([builder.narrow(name, index, domain) for index in value])

    def _float_parameter(
        self, name: str, element: _Type, length: int | None, value: "Expression | None"
    ) -> None:
        """It is only read where it is used, so a model with no other floats stays quick."""
        for word in value if isinstance(value, list) else [value]:
            if isinstance(word, str):
                self._scope.check_defined(word)
        self._scope.declare(name, element.name if length is None else f"array of {element.name}")
        if isinstance(value, list):
            self._builder.check_length(name, length, value)
        if value is not None:
            self._scope.floats[name] = value

    def _refuse_unsupported(self, name: str, element: _Type) -> None:
        if element.name.startswith("var set"):
            raise self._builder.error(
                f"{quoted(name)} is a set variable. Compile the model with "
                "`minizinc --solver mddsat`, which turns sets into Booleans."
            )

    def _array_length(self) -> int:
        tokens = self._tokens
        tokens.expect("[")
        first = tokens.peek()
        indices = parse_expression(tokens)
        if not isinstance(indices, ValueSet) or indices != ValueSet.interval(1, indices.size):
            raise tokens.unexpected(first, "an index set `1..n`")
        tokens.expect("]")
        tokens.expect("of")
        return indices.size

    def _type(self) -> _Type:
        tokens = self._tokens
        prefix = "var " if tokens.accept("var") else ""
        if tokens.accept("set"):
            tokens.expect("of")
            prefix += "set of "
        first = tokens.peek()
        if first in ("int", "float") or (first == "bool" and "set" not in prefix):
            return _Type(prefix + tokens.take())
        domain = None if is_name(first) or "var" not in prefix else parse_expression(tokens)
        if isinstance(domain, ValueSet):
            return _Type(prefix + "int", self._scope.shared(domain))
        if isinstance(domain, FloatSet):
            return _Type(prefix + "float", float_domain=domain)
        raise tokens.unexpected(first, "a type")
