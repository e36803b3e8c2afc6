"""The annotations of the solve item. They are advice, so what cannot be followed is a warning."""

from collections.abc import Sequence
from math import inf
from typing import Any, Literal

from cp_solver.directions import Branching, Priority, Relaxation, Restarts
from decision_diagrams.text_files import quoted
from fzn_backend.parser.expressions import Call, Expression
from fzn_backend.parser.scope import KindError, Scope
from fzn_backend.signatures import Kind

# The first of each stands in for an unknown choice.
_VARIABLE_CHOICES = (
    *("input_order", "first_fail", "anti_first_fail", "smallest", "largest", "occurrence"),
    *("most_constrained", "max_regret", "dom_w_deg", "impact"),
)
_VALUE_CHOICES = (
    *("indomain_min", "indomain", "indomain_max", "indomain_middle", "indomain_median"),
    *("indomain_random", "indomain_split", "indomain_reverse_split", "indomain_split_random"),
    *("indomain_interval", "outdomain_min", "outdomain_max", "outdomain_median"),
    "outdomain_random",
)
_SCALED_RESTARTS: dict[str, Literal["constant", "linear", "luby"]] = {
    "restart_constant": "constant",
    "restart_linear": "linear",
    "restart_luby": "luby",
}


class SearchAnnotations:
    """What the annotations ask for, flattened in their order."""

    def __init__(self, scope: Scope, annotations: Sequence[str | Call]) -> None:
        self._scope = scope
        self.branchings: list[Branching | Priority] = []
        self.restarts: Restarts | None = None
        self.warm_start: list[tuple[int, int]] = []
        self.relaxations: list[Relaxation] = []
        self._warnings: dict[str, str] = {}  # by the name of what is ignored
        for annotation in annotations:
            self._follow(annotation)

    @property
    def warnings(self) -> list[str]:
        """One for each name that is ignored, however often it stands."""
        return list(self._warnings.values())

    def _ignore(self, name: str, what: str) -> None:
        self._warnings.setdefault(name, f"ignoring {what}.")

    def _follow(self, annotation: Expression) -> None:
        call = Call(annotation, []) if isinstance(annotation, str) else annotation
        if not isinstance(call, Call):
            self._ignore("", "a value that stands in place of a search annotation")
            return
        try:
            self._follow_call(call)
        except KindError as found:
            name = call.name.removeprefix("mddsat_")
            self._ignore(name, f"{quoted(name)}, which cannot take {found}")

    def _follow_call(self, call: Call) -> None:
        match call.name, call.arguments:
            case "seq_search" | "warm_start_array", [list(parts)]:
                for part in parts:
                    self._follow(part)
            case "int_search" | "bool_search", [variables, str(variable), str(value), *rest]:
                self._branch(variables, variable, value)
                self._explore(rest)
            case "priority_search", [selectors, list(searches), str(variable), *rest]:
                self._prioritise(selectors, searches, variable)
                self._explore(rest)
            case "warm_start" | "mddsat_warm_start", [variables, values]:
                self._warm_start(variables, values)
            case "relax_and_reconstruct", [variables, percentage, *first] if len(first) <= 1:
                self._relax(variables, percentage, first)
            case "restart_none", []:
                self.restarts = Restarts("none")
            case "restart_geometric", [base, scale]:
                self.restarts = Restarts("geometric", self._scale(scale), self._base(base))
            case name, [scale] if name in _SCALED_RESTARTS:
                self.restarts = Restarts(_SCALED_RESTARTS[name], self._scale(scale))
            case name, _:
                self._ignore(name, f"the unsupported annotation {quoted(name)}")

    def _branch(self, variables: Expression, variable_choice: str, value_choice: str) -> None:
        self.branchings.append(
            Branching(
                self._either(variables, Kind.VAR_INT_ARRAY, Kind.VAR_BOOL_ARRAY),
                self._choice(variable_choice, _VARIABLE_CHOICES),
                self._choice(value_choice, _VALUE_CHOICES),
            )
        )

    def _prioritise(
        self, selectors: Expression, searches: Sequence[Expression], variable_choice: str
    ) -> None:
        indices = self._either(selectors, Kind.VAR_INT_ARRAY, Kind.VAR_BOOL_ARRAY)
        if len(indices) != len(searches):
            raise KindError("arrays of different lengths")
        choice, parts = self._choice(variable_choice, _VARIABLE_CHOICES), []
        start = len(self.branchings)
        for search in searches:
            self._follow(search)
            parts.append(tuple(self.branchings[start:]))
            del self.branchings[start:]
        self.branchings.append(Priority(indices, tuple(parts), choice))

    def _explore(self, strategies: Sequence[Expression]) -> None:
        for strategy in strategies:
            name = strategy.name if isinstance(strategy, Call) else strategy
            if isinstance(name, str) and name != "complete":
                self._ignore(name, f"the exploration {quoted(name)}; using `complete`")

    def _warm_start(self, variables: Expression, values: Expression) -> None:
        indices = self._either(variables, Kind.VAR_INT_ARRAY, Kind.VAR_BOOL_ARRAY)
        if isinstance(values, str) and values not in self._scope.types:
            raise KindError(f"{quoted(values)}, a name that is not defined")  # by MiniZinc 2.10
        hints = self._either(values, Kind.INT_ARRAY, Kind.BOOL_ARRAY)
        if len(indices) != len(hints):
            raise KindError("arrays of different lengths")
        self.warm_start += zip(indices, hints, strict=True)

    def _relax(self, variables: Expression, kept: Expression, first: Sequence[Expression]) -> None:
        indices = self._either(variables, Kind.VAR_INT_ARRAY, Kind.VAR_BOOL_ARRAY)
        percentage = self._scope.resolve(kept, Kind.INT)
        if not 0 <= percentage <= 100:
            raise KindError("a percentage outside 0..100")
        if first and first[0] != []:
            self._warm_start(variables, first[0])
        self.relaxations.append(Relaxation(indices, percentage))

    def _either(self, array: Expression, integers: Kind, booleans: Kind) -> Any:
        try:
            return self._scope.resolve(array, booleans)
        except KindError:
            return self._scope.resolve(array, integers)

    def _choice(self, name: str, known: Sequence[str]) -> str:
        if name in known:
            return name
        self._ignore(name, f"the unknown choice {quoted(name)}; using `{known[0]}`")
        return known[0]

    def _scale(self, expression: Expression) -> int:
        scale: int = self._scope.resolve(expression, Kind.INT)
        if scale < 1:
            raise KindError("a scale below 1")
        return scale

    def _base(self, expression: Expression) -> float:
        base = self._scope.floats.get(expression) if isinstance(expression, str) else expression
        if not isinstance(base, int | float) or not 1 <= base < inf:
            raise KindError("a base other than a number from 1 up")
        return float(base)
