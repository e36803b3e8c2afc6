"""The predicates that are diagrams, and how their parameters reach the builders."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from decision_diagrams import Mdd, ValueSet, from_dfa, from_edges, from_nfa, from_table

_Domains = Sequence[ValueSet]
_Ints = Sequence[int]
_Sets = Sequence[ValueSet]


class Form(NamedTuple):
    """A predicate whose arguments are a word, the builder's parameters and perhaps a total."""

    builder: Callable[..., Mdd]
    has_total: bool = False

    def parameters(self, arguments: Sequence[Any]) -> Sequence[Any]:
        return arguments[1:-1] if self.has_total else arguments[1:]


def _regular(
    domains: _Domains, _: int, first: int, last: int, table: _Ints, start: int, accepting: ValueSet
) -> Mdd:
    return from_dfa(table, start, accepting, domains, symbols=range(first, last + 1))


def _regular_nfa(
    domains: _Domains, _: int, first: int, last: int, table: _Sets, start: int, accepting: ValueSet
) -> Mdd:
    return from_nfa(table, start, accepting, domains, symbols=range(first, last + 1))


def _cost_regular(
    domains: _Domains, _: int, last: int, table: _Ints, start: int, accepting: ValueSet, cost: _Ints
) -> Mdd:
    return from_dfa(table, start, accepting, domains, symbols=range(1, last + 1), costs=cost)


def _table(domains: _Domains, rows: _Ints) -> Mdd:
    return from_table(rows, domains)


def _mdd(domains: _Domains, levels: _Ints, sources: _Ints, labels: _Sets, targets: _Ints) -> Mdd:
    return from_edges(levels, sources, labels, targets, domains)


def _cost_mdd(
    domains: _Domains, levels: _Ints, sources: _Ints, labels: _Sets, costs: _Ints, targets: _Ints
) -> Mdd:
    return from_edges(levels, sources, labels, targets, domains, costs=costs)


FORMS = {
    "mddsat_regular": Form(_regular),
    "mddsat_regular_nfa": Form(_regular_nfa),
    "mddsat_table_int": Form(_table),
    "mddsat_table_bool": Form(_table),
    "mddsat_mdd": Form(_mdd),
    "mddsat_mdd_nondet": Form(_mdd),
    "mddsat_cost_mdd": Form(_cost_mdd, has_total=True),
    "mddsat_cost_regular": Form(_cost_regular, has_total=True),
}
