"""FlatZinc constraints in a notation close to MiniZinc's, with helper variables written out.

A text is first made with holes, each of which holds the numbers of some variables. Texts that
differ only in their holes are one rule on different variables, and can share one hole.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

from cp_solver.atoms import ONE
from decision_diagrams import ValueSet
from fzn_backend.explaining.cells import Cells, listed, set_text
from fzn_backend.explaining.definitions import (
    ARRAY_KINDS,
    SCALAR_KINDS,
    domains_of,
    result_of,
    variables_of,
)
from fzn_backend.explaining.shortfall import Count
from fzn_backend.explaining.statements import Statements
from fzn_backend.model import Constraint
from fzn_backend.signatures import SIGNATURES, Kind, base_name

_HOLE = re.compile(r"@([\d,]*)@")
_NEVER = "never holds"
_DEEPEST = 6  # a helper below so many others is shown by its name
_MOST_ELEMENTS = 6
_MOST_IN_ORDER = 3  # a hole does not show the order of its variables
_FEWEST_IN_A_SUM = 3

_OPERATORS = {
    "int_eq": "=",
    "int_ne": "!=",
    "int_le": "<=",
    "int_lt": "<",
    "int_ge": ">=",
    "int_gt": ">",
    "bool_eq": "<->",
    "bool_le": "->",
    "bool_lt": "<",
    "bool_not": "xor",
    "bool_xor": "xor",
    "bool_and": "/\\",
    "bool_or": "\\/",
    "set_in": "in",
    "int_plus": "+",
    "int_times": "*",
}
_OPPOSITES = {"int_eq_reif": "int_ne", "int_ne_reif": "int_eq", "int_le_reif": "int_gt"}
_SUMS = {"int_lin_eq": "=", "int_lin_ne": "!=", "int_lin_le": "<=", "bool_lin_le": "<="}
_COUNTS = {"mddsat_count_at_least": ">=", "mddsat_count_at_most": "<=", "mddsat_count_eq": "="}
_MIRRORED = {"int_eq": "=", "int_ne": "!=", "int_le": ">=", "int_lt": ">"}
_ON_ENUMS = {*_MIRRORED, *_COUNTS, "int_ge", "int_gt", "set_in"}
_DIVISIONS = {"int_div": "div", "int_mod": "mod", "int_pow": "^", "int_pow_fixed": "^"}
_WITH_PRESENCES = ("mddsat_cumulative", "mddsat_disjunctive", "mddsat_diffn")
_NAMES = {"array_bool_and": "forall", "array_bool_or": "exists", "array_bool_xor": "xorall"}


class Notation:
    def __init__(self, statements: Statements, cells: Cells) -> None:
        model = self._model = statements.model
        self._definitions = statements.definitions
        self._domains = domains_of(model)
        self._uses = Counter(x for each in model.constraints for x in variables_of(each))
        self._helpers: dict[tuple[int, int], str] = {}  # as written at each depth
        self.cells = cells

    def text(self, index: int) -> str:
        """A constraint, such as `count(roster[1..25,6] = 2) >= 11`."""
        return self._filled(self._constraint(self._model.constraints[index]))

    def form(self, index: int) -> tuple[Any, ...]:
        """What two constraints share if they are one rule on different variables."""
        constraint = self._model.constraints[index]
        has_tables = constraint.predicate.startswith("mddsat_")
        pairs = zip(SIGNATURES[constraint.predicate], constraint.arguments, strict=False)
        tables = [x for kind, x in pairs if has_tables and kind not in SCALAR_KINDS + ARRAY_KINDS]
        return _HOLE.sub("@", self._constraint(constraint)), *tables

    def count(self, count: Count) -> str:
        terms = self._array(count.variables, 0)
        is_plain = count.values == ONE and all(map(self._is_truth, count.variables))
        within = _within(terms, count.values, self.cells.members(count.variables))
        return self._filled(f"count({terms if is_plain else within})")

    def total(self, terms: Iterable[tuple[int, int]]) -> str:
        return self._filled(self._sum(terms, 0))

    def _filled(self, text: str) -> str:
        return _HOLE.sub(lambda hole: self.cells.text(list(map(int, hole[1].split(",")))), text)

    def _constraint(self, constraint: Constraint) -> str:
        predicate, arguments, _, _ = constraint
        result = result_of(constraint, self._domains)
        if predicate.endswith("_imp"):
            body = self._call(base_name(predicate), arguments[:-1], 0)
            return f"{self._operand(arguments[-1], 0)} -> ({body})"
        if result is None or (predicate == "int_lin_eq" and not self._is_private(result)):
            return self._call(predicate, arguments, 0)
        value, domain = self._value(constraint, result, 0), self._domains[result]
        if self._model.variables[result].is_boolean and domain.size == 1:
            if not domain.min and (opposite := _OPPOSITES.get(predicate)):
                return self._call(opposite, arguments[:-1], 0)
            return value if domain.min else f"not ({value})"
        if self._model.variables[result].is_boolean:
            return f"{self._operand(result, 0)} <-> ({value})"
        if self._is_private(result):
            return _within(value, domain)
        return f"{value} = {self._term(result, 0)}"

    def _is_private(self, variable: int) -> bool:
        """Whether one constraint alone knows the variable, so that only its domain matters."""
        is_bounded = self._model.variables[variable].domain is not None
        return is_bounded and self._uses[variable] == 1 and not self.cells.is_own(variable)

    def _value(self, constraint: Constraint, result: int, depth: int) -> str:
        """The expression that the constraint makes its result equal."""
        predicate, arguments, _, _ = constraint
        if predicate == "bool2int":
            return self._term(arguments[0], depth)
        if predicate == "bool_not":
            return f"not {self._operand(arguments[0], depth)}"
        if predicate == "int_lin_eq":
            weights, variables, constant = arguments
            sign = weights[variables.index(result)]
            terms = [(-sign * w, x) for w, x in zip(weights, variables, strict=True) if x != result]
            return self._sum(terms, depth, sign * constant)
        if predicate == "bool_lin_eq":
            return self._sum(zip(*arguments[:2], strict=True), depth)
        return self._call(base_name(predicate), arguments[:-1], depth)

    def _call(self, name: str, arguments: Sequence[Any], depth: int) -> str:
        """A relation, or a function without its result."""
        if name in _SUMS:
            return self._comparison(_SUMS[name], *arguments, depth=depth)
        if name == "int_le" and not any(self._model.variables[x].name for x in arguments):
            left, right = (self._domains[x].min for x in arguments)
            if left > right:
                return _NEVER
        if name == "bool_clause":
            return self._clause(*arguments, depth=depth)
        is_infix = name in _OPERATORS or name in _DIVISIONS
        words = [
            self._argument(kind, argument, depth, is_infix)
            for kind, argument in zip(SIGNATURES[name], arguments, strict=False)
        ]
        if name == "set_in" and arguments[1].size == 1:
            return _within(words[0], arguments[1], self.cells.members(arguments[:1]))
        if name in _ON_ENUMS:
            self._name_members(name, arguments, words)
        if name in _OPERATORS:
            is_mirrored = name in _MIRRORED and not self._model.variables[arguments[0]].name
            if is_mirrored:  # the constant goes on the right
                return f"{words[1]} {_MIRRORED[name]} {words[0]}"
            return f" {_OPERATORS[name]} ".join(words)
        if name in _DIVISIONS:
            return f"{words[0]} {_DIVISIONS[name]} {words[1]} = {words[2]}"
        if name in _COUNTS:
            return f" {_COUNTS[name]} ".join([f"count({words[0]} = {words[1]})", *words[2:]])
        if "regular" in name:  # the automaton is a table of numbers, which tells a reader nothing
            words[1:] = [f"{words[1]} states", *words[-1:] * ("cost" in name)]
        if name in _WITH_PRESENCES:
            words[-1:] = [f"present: {words[-1]}"] * any(
                self._domains[b].min == 0 for b in arguments[-1]
            )
        if name.endswith("circuit"):  # the number of the first node is the array's own affair
            del words[1:]
        if name.endswith("_element"):
            return f"element({words[0]}, {words[1]})"
        shown = _NAMES.get(name) or re.sub(r"^(mddsat|int)_|_(int|bool)$", "", name)
        return f"{shown}({', '.join(words)})"

    def _name_members(self, name: str, arguments: Sequence[Any], words: list[str]) -> None:
        """A constant that is compared with variables of an enum is one of its members."""
        if name == "set_in":
            words[1] = _set(arguments[1], self.cells.members(arguments[:1]))
            return
        members = self.cells.members(arguments[0] if name in _COUNTS else arguments[:2])
        for place in (1,) if name in _COUNTS else (0, 1):
            if not self._model.variables[arguments[place]].name:
                words[place] = set_text(self._domains[arguments[place]], members)

    def _argument(self, kind: Kind, argument: Any, depth: int, is_operand: bool) -> str:
        if kind in SCALAR_KINDS:
            return self._operand(argument, depth) if is_operand else self._term(argument, depth)
        if kind in ARRAY_KINDS:
            if len(argument) > _MOST_IN_ORDER:
                return self._array(argument, depth)
            return f"[{', '.join(self._term(variable, depth) for variable in argument)}]"
        if kind is Kind.SET:
            return _set(argument)
        if not isinstance(argument, tuple):
            return str(argument)
        if len(argument) > _MOST_ELEMENTS:
            return "[...]"
        return f"[{','.join(map(_set if kind is Kind.SET_ARRAY else str, argument))}]"

    def _comparison(
        self, relation: str, weights: Sequence[int], xs: Sequence[int], limit: int, *, depth: int
    ) -> str:
        if not xs and not {"=": limit == 0, "!=": limit != 0, "<=": limit >= 0}[relation]:
            return _NEVER
        if sorted(weights) == [-1, 1]:
            left, right = xs if weights[0] == 1 else reversed(xs)
            return (
                f"{self._operand(left, depth)} {relation} {self._sum([(1, right)], depth, limit)}"
            )
        sign = -1 if weights and max(weights) < 0 else 1
        total = self._sum(zip([sign * weight for weight in weights], xs, strict=True), depth)
        return f"{total} {relation if sign > 0 else relation.replace('<', '>')} {sign * limit}"

    def _sum(self, terms: Iterable[tuple[int, int]], depth: int, constant: int = 0) -> str:
        alike: dict[tuple[int, str], list[int]] = {}
        for weight, variable in terms:
            alike.setdefault((weight, _HOLE.sub("@", self._term(variable, depth))), []).append(
                variable
            )
        parts: list[tuple[int, str]] = []
        for (weight, _), variables in alike.items():
            if len(variables) < _FEWEST_IN_A_SUM:
                parts += [(weight, self._operand(variable, depth)) for variable in variables]
            else:
                verb = "count" if self._is_truth(variables[0]) else "sum"
                parts.append((weight, f"{verb}({self._array(variables, depth)})"))
        words = [
            f"{'-' if weight < 0 else '+'} {f'{abs(weight)}*' * (abs(weight) != 1)}{text}"
            for weight, text in sorted(parts, key=lambda part: part[0] < 0)
            if weight
        ]
        words += [f"{'-' if constant < 0 else '+'} {abs(constant)}"] * bool(constant or not words)
        return listed(words, 2 * _MOST_ELEMENTS, " ").removeprefix("+ ")

    def _clause(self, positive: Sequence[int], negative: Sequence[int], *, depth: int) -> str:
        words = [self._operand(variable, depth) for variable in positive]
        words += [f"not {self._operand(variable, depth)}" for variable in negative]
        if len(words) >= _FEWEST_IN_A_SUM and not (positive and negative):
            terms = self._array([*positive, *negative], depth)
            if not terms.startswith("[") or len(words) > _MOST_ELEMENTS:
                return f"exists({terms})" if positive else f"not forall({terms})"
        return listed(words, _MOST_ELEMENTS, " \\/ ") or _NEVER

    def _array(self, variables: Sequence[int], depth: int) -> str:
        """Terms of one form with one hole each share it, and so do the constants among them."""
        terms = [self._term(variable, depth) for variable in variables]
        fixed = {x for x in variables if not self._model.variables[x].name}
        pairs = list(zip(variables, terms, strict=True))
        forms = {_HOLE.sub("@", term) for variable, term in pairs if variable not in fixed}
        if len(forms) != 1 or (form := forms.pop()).count("@") != 1:
            return f"[{listed(terms, _MOST_ELEMENTS)}]"
        holes = [str(x) if x in fixed else _HOLE.findall(term)[0] for x, term in pairs]
        return form.replace("@", f"@{','.join(holes)}@")

    def _term(self, variable: int, depth: int) -> str:
        name, _, is_boolean, _ = self._model.variables[variable]
        if not name:
            value = self._domains[variable].min
            return str(bool(value)).lower() if is_boolean else str(value)
        if variable not in self._definitions or depth >= _DEEPEST:
            return f"@{variable}@"
        if (variable, depth) not in self._helpers:
            definition = self._model.constraints[self._definitions[variable]]
            self._helpers[variable, depth] = self._value(definition, variable, depth + 1)
        return self._helpers[variable, depth]

    def _operand(self, variable: int, depth: int) -> str:
        term = self._term(variable, depth)
        return f"({term})" if _is_compound(term) else term

    def _is_truth(self, variable: int) -> bool:
        index = self._definitions.get(variable)
        is_cast = index is not None and self._model.constraints[index].predicate == "bool2int"
        return is_cast or self._model.variables[variable].is_boolean


def _is_compound(term: str) -> bool:
    """Whether it has a space outside all brackets, as it has around an operator."""
    depths = accumulate((character in "([{") - (character in ")]}") for character in term)
    return (" ", 0) in zip(term, depths, strict=True)


def _set(values: ValueSet, members: Sequence[str] = ()) -> str:
    text = set_text(values, members)
    return f"{{{text}}}" if values.size == 1 else text


def _within(text: str, values: ValueSet, members: Sequence[str] = ()) -> str:
    return f"{text} {'=' if values.size == 1 else 'in'} {set_text(values, members)}"
