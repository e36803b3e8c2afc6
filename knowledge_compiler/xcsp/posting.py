"""The constraints that both versions of XCSP have, posted to a network."""

from collections.abc import Sequence
from functools import cache
from math import prod

from decision_diagrams import ValueSet
from decision_diagrams.text_files import quoted
from knowledge_compiler.network import NetworkBuilder
from knowledge_compiler.variables import Variable
from knowledge_compiler.xcsp.decomposition import Decomposer, guards, is_linear
from knowledge_compiler.xcsp.document import Malformed
from knowledge_compiler.xcsp.expressions import (
    Expression,
    Reference,
    call,
    parts_of,
    references,
)
from knowledge_compiler.xcsp.integers import INTEGER, integer
from knowledge_compiler.xcsp.layers import Layers
from knowledge_compiler.xcsp.tabulation import evaluate, renumbered, satisfying_rows

# A table is domain consistent and needs no hidden variables. A sum needs none either.
_MOST_STEPS = 2**17  # tuples times occurrences of variables
_MOST_LINEAR_TUPLES = 2**12
_MOST_LINEAR_ARITY = 3


class Poster:
    def __init__(self) -> None:
        self.builder = NetworkBuilder()
        self.names: dict[str, Reference] = {}
        self._decomposer = Decomposer(self.builder)
        self._rows = cache(satisfying_rows)

    def declare(self, name: str, domain: ValueSet) -> None:
        if name in self.names:
            raise Malformed(f"the variable {quoted(name)} is declared twice")
        self.names[name] = Reference(self.builder.show(Variable(name, domain)))

    def operand(self, word: str) -> Expression:
        """A variable, an integer or a truth value."""
        if word in self.names:
            return self.names[word]
        if INTEGER.fullmatch(word):
            return integer(word)
        if word.lower() in ("false", "true"):
            return int(word.lower() == "true")
        raise Malformed(f"{quoted(word)} is not a declared variable")

    def require(self, expression: Expression) -> None:
        occurrences = list(references(expression))
        scope = tuple(dict.fromkeys(occurrences))
        domains = tuple(map(self.builder.domain, scope))
        most = _MOST_STEPS // max(1, len(occurrences))
        if is_linear(expression):
            most = _MOST_LINEAR_TUPLES if len(scope) <= _MOST_LINEAR_ARITY else 0
        if not scope:
            if not evaluate(expression, (), 1)[0]:
                self.builder.post("bool_clause", (), ())
        elif prod(domain.size for domain in domains) <= most:
            shape = renumbered(expression, {x: place for place, x in enumerate(scope)})
            self.builder.post("mddsat_table_int", scope, self._rows(shape, domains))
        elif (parts := parts_of(expression, "and"))[0] is not expression:
            for part in parts:
                self.require(part)
        else:
            self._decomposer.require(expression)

    def table(self, scope: Sequence[Expression], rows: tuple[int, ...], *, allows: bool) -> None:
        self._relate("mddsat_table_int", self._word(scope), rows, allows=allows)

    def diagram(self, scope: Sequence[Expression], layers: Layers, *, allows: bool = True) -> None:
        self._relate("mddsat_mdd_nondet", self._word(scope), *layers, allows=allows)

    def member(self, item: Expression, values: ValueSet, *, allows: bool) -> None:
        self._relate("set_in", self._variable(item), values, allows=allows)

    def all_different(self, items: Sequence[Expression]) -> None:
        self.builder.post("mddsat_all_different", tuple(map(self._variable, items)))

    def element(
        self, items: Sequence[Expression], index: Expression, first: int, value: Expression | None
    ) -> Expression:
        """The item at the index, which is `value` if that is given. Items count from `first`."""
        position = self._variable(index if first == 1 else call("add", index, 1 - first))
        word = self._word(items)
        if value is None:
            ranges = (pair for item in word for pair in self.builder.domain(item).ranges)
            value = Reference(self.builder.hidden(ValueSet.from_ranges(ranges)))
        self.builder.post("array_var_int_element", position, word, self._variable(value))
        return value

    def _relate(self, predicate: str, *arguments: object, allows: bool) -> None:
        if allows:
            self.builder.post(predicate, *arguments)
        else:
            self.builder.post(predicate + "_reif", *arguments, self.builder.constant(0))

    def _variable(self, item: Expression) -> int:
        for guard in guards(item):
            self.require(guard)
        return self._decomposer.value(item)

    def _word(self, scope: Sequence[Expression]) -> tuple[int, ...]:
        if not scope:
            raise Malformed("the list of variables is empty")
        return tuple(map(self._variable, scope))
